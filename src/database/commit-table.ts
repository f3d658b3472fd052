import { causesOf, FatalError } from '../core/errors.js';
import { escapeBeyondAscii } from '../core/json.js';
import { isInstanceOf } from '../core/realms.js';
import type { Database } from './database.js';
import { unwrapDriverError } from './driver-errors.js';
import { bindNamedParameters } from './sql-text.js';
import type { SqlTransaction } from './sql-transaction.js';

/*
 * The table that SQL writers and tasklets keep in a database other than the repository's. All SQL about it is here.
 * `CommitRecord` and `ReadJournal` give the rows their meaning, and retention deletes them.
 */

const TABLE = 'chunkwise_commit';
/** The length of a step's stream key. */
const STREAM_KEY_LENGTH = 32;

/** A row of the table. */
export interface CommitRow {
  /** Names the writer or tasklet. It must start with the stream key of its step, by which retention finds the row. */
  readonly stream: string;
  /** A random id of the one attempt that may commit for the stream. */
  readonly owner: string;
  /** Counts the stream's commits. */
  readonly serial: number;
  /** The state of the `CommitRecord`, as JSON. */
  readonly state: string;
}

/** Creates the table unless it is there. */
export async function createCommitTable(database: Database): Promise<void> {
  if (await database.findTable({ name: TABLE })) {
    return;
  }
  const create = database.exclusively(TABLE, (manager) => manager.query(createStatementFor(database)));
  await withGrantAdvice(database, create);
}

/** Whether anything has ever created the table in this database. */
export async function hasCommitTable(database: Database): Promise<boolean> {
  return (await database.findTable({ name: TABLE })) !== undefined;
}

/** Reads the committed state of a stream, if it has a row. */
export async function readCommitState(database: Database, stream: string): Promise<string | undefined> {
  const text = `SELECT state FROM ${TABLE} WHERE stream = :stream`;
  const sql = bindNamedParameters(text, { stream }, database.dialect.syntax);
  const { rows } = await withGrantAdvice(database, database.selectAll(sql));
  return rows[0]?.[0] as string | undefined;
}

/** Whether the stream's row still has this owner. */
export async function isCommitOwner(transaction: SqlTransaction, stream: string, owner: string): Promise<boolean> {
  const { manager } = await transaction.runner();
  const row: unknown = await manager
    .createQueryBuilder()
    .select('1')
    .from(TABLE, 'c')
    .where('stream = :stream AND owner = :owner', { stream, owner })
    .getRawOne();
  return Boolean(row);
}

/** Inserts a stream's first row. The database refuses it if the stream has one. */
export function insertCommitRow(transaction: SqlTransaction, row: CommitRow): Promise<number | undefined> {
  const columns = '(stream, owner, serial, state)';
  return execute(transaction, `INSERT INTO ${TABLE} ${columns} VALUES (:stream, :owner, :serial, :state)`, row);
}

/** Gives the row a new owner if its serial is unchanged, and returns the number of rows that matched. */
export function updateCommitOwner(
  transaction: SqlTransaction,
  row: Omit<CommitRow, 'state'>,
): Promise<number | undefined> {
  return execute(transaction, `UPDATE ${TABLE} SET owner = :owner WHERE stream = :stream AND serial = :serial`, row);
}

/** Stores the serial and the state if the owner is unchanged, and returns the number of rows that matched. */
export function updateCommitState(transaction: SqlTransaction, row: CommitRow): Promise<number | undefined> {
  const text = `UPDATE ${TABLE} SET serial = :serial, state = :state WHERE stream = :stream AND owner = :owner`;
  return execute(transaction, text, row);
}

export function deleteCommitRow(transaction: SqlTransaction, stream: string): Promise<number | undefined> {
  return execute(transaction, `DELETE FROM ${TABLE} WHERE stream = :stream`, { stream });
}

/** Deletes, in one statement, the rows of the steps that have these stream keys. */
export async function deleteCommitRows(database: Database, streamKeys: readonly string[]): Promise<void> {
  const condition = `SUBSTR(stream, 1, ${STREAM_KEY_LENGTH}) IN (:...streamKeys)`;
  const deletion = database.write((manager) =>
    manager.createQueryBuilder().delete().from(TABLE).where(condition, { streamKeys }).execute(),
  );
  await withGrantAdvice(database, deletion);
}

type TargetDatabase = SqlTransaction['database'];

function createStatementFor(database: TargetDatabase): string {
  const columns = [
    'stream varchar(100) PRIMARY KEY',
    'owner varchar(36) NOT NULL',
    'serial bigint NOT NULL',
    `state ${database.dialect.syntax.textType('value', database.dataSource)} NOT NULL`,
  ];
  return `CREATE TABLE IF NOT EXISTS ${TABLE} (${columns.join(', ')})`;
}

function execute(transaction: SqlTransaction, text: string, row: Partial<CommitRow>): Promise<number | undefined> {
  const { database } = transaction;
  const isNarrow = database.dialect.narrowEncodingOf?.(database.dataSource) !== undefined;
  const values = isNarrow && row.state !== undefined ? { ...row, state: escapeBeyondAscii(row.state) } : row;
  return withGrantAdvice(database, transaction.execute(text, values));
}

/** Users do not know of this table, so a refusal says what it is and what to grant. */
async function withGrantAdvice<T>(database: TargetDatabase, statement: Promise<T>): Promise<T> {
  try {
    return await statement;
  } catch (error) {
    const driverErrors = causesOf(error)
      .filter((cause) => isInstanceOf(cause, Error))
      .map(unwrapDriverError);
    const denial = driverErrors.find((cause) => database.dialect.errors.isPermissionDenied?.(cause));
    if (!denial) {
      throw error;
    }
    throw new FatalError(
      `To write to another database exactly once, Chunkwise keeps the table ${TABLE} there: ${denial.message}. ` +
        `Let its user create tables, or have an administrator run: ${createStatementFor(database)}; ` +
        `GRANT SELECT, INSERT, UPDATE, DELETE ON ${TABLE} TO <user>;`,
      { cause: error },
    );
  }
}
