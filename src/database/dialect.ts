import type { DataSource, EntityManager, EntityMetadata, QueryRunner } from 'typeorm';
import type { ConnectionSettings } from './connection-settings.js';
import type { DialectCatalog } from './dialect-catalog.js';
import type { DialectErrors } from './dialect-errors.js';
import type { DialectTransaction } from './dialect-transaction.js';
import type { DialectReader } from './reading.js';
import type { SqlSyntax } from './sql-syntax.js';
import type { Sql } from './sql-text.js';
import type { TableCopier } from './table-copier.js';
import type { Table, TableColumn, TableName } from './table.js';
import type { UndoSql } from './undo-sql.js';
import type { LossCheck } from './value-loss.js';

/** A transaction that may or may not hold a connection at the moment. */
export interface RunnerHolder {
  readonly openRunner: QueryRunner | undefined;
}

/**
 * Everything that differs between SQL databases. Each has a folder in `dialects/` and an entry in
 * `dialects/registry.ts`. A dialect has no name on purpose: code that needs to know which database it talks to needs a
 * new member here instead.
 */
export interface Dialect {
  readonly settings: ConnectionSettings;
  readonly syntax: SqlSyntax;
  readonly errors: DialectErrors;
  readonly reader: DialectReader;
  readonly catalog: DialectCatalog;
  readonly copier: TableCopier;
  readonly undoSql: UndoSql;
  /** An SQL expression for the database's clock, in milliseconds since 1970. */
  readonly now: string;
  /** Whether a timestamp column stores text as it is given, so that an offset from UTC in the text is kept. */
  readonly keepsTimestampOffsets: boolean;

  /** Makes a connected data source safe to use. It is idempotent. */
  prepare(dataSource: DataSource): Promise<void>;
  /** Throws if the connections are set up in a way that would damage the repository. */
  assertFitForRepository?(dataSource: DataSource): Promise<void>;
  /** After `prepare`, the name of the database's encoding, if that keeps its text columns from holding all of Unicode. */
  narrowEncodingOf?(dataSource: DataSource): string | undefined;

  /** Looks a table or a view up in the catalog. */
  describeTable(manager: EntityManager, table: TableName): Promise<Table | undefined>;
  /** Gives the check for values that the column would round or cut without an error, if there can be any. */
  lossCheckOf?(column: TableColumn): LossCheck | undefined;
  /** Gives the function, if the column needs one, that turns a value other than null into what the driver is given. */
  encoderOf?(column: TableColumn): ((value: unknown) => unknown) | undefined;
  /** For a column of money that is printed in a locale, gives the function that turns it into a plain decimal. */
  moneyDecoderOf?(column: TableColumn): ((value: unknown) => unknown) | undefined;
  /** The `schema` under which `describeTable` finds an entity's table. */
  schemaOfEntity(metadata: EntityMetadata): string | undefined;

  /** Makes the object that runs one transaction on the runner's connection. It has not begun yet. */
  createTransaction(runner: QueryRunner): DialectTransaction;
  /** Wraps the work of a transaction, for a dialect that must know which transaction its caller is inside. */
  runInTransactionScope?<T>(transaction: RunnerHolder, work: () => Promise<T>): Promise<T>;
  /** Ends the connections, of any process, whose open transactions carry the tag. */
  evict(dataSource: DataSource, tag: string): Promise<void>;
  /** Runs `work` in a transaction while no other process holds the lock of this name. Its DDL may commit early. */
  withLock<T>(runner: QueryRunner, name: string, work: () => Promise<T>): Promise<T>;
  /**
   * Runs UPDATE statements in the manager's transaction until one finds no row, and returns how many found theirs.
   * Each statement changes one row at most, and ends with its WHERE clause.
   */
  updateInChain(manager: EntityManager, statements: readonly Sql[]): Promise<number>;
}
