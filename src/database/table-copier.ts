import type { EntityManager } from 'typeorm';
import type { Sql } from './sql-text.js';
import type { Table } from './table.js';

/** Makes the copies of tables that a check writes to. */
export interface TableCopier {
  /**
   * Creates a table with the columns, defaults, CHECK constraints and unique indexes of another, but without its rows,
   * foreign keys and triggers. It numbers new rows by itself, above the ids of the original. Throws a `FatalError` if
   * that cannot be done.
   */
  createCopy(manager: EntityManager, table: Table, copyName: string): Promise<void>;
  /** Names the rules of the table that a copy cannot enforce, such as "triggers". */
  listUncopiedRules(manager: EntityManager, table: Table): Promise<string[]>;
  /** Builds an INSERT of a query's rows that leaves out those whose keys are taken. The query has a WHERE clause. */
  insertMissing<Value>(tableWithColumns: string, query: Sql<Value>): Sql<Value>;
}

/** What `listUncopiedRules` calls unique indexes that `Table.uniqueKeys` leaves out. */
export const IRREGULAR_INDEXES = 'partial or expression indexes, against the rows that are there';

/** `TableCopier.insertMissing`, for the databases that have ON CONFLICT. */
export function insertOnConflictDoNothing<Value>(tableWithColumns: string, query: Sql<Value>): Sql<Value> {
  return [`INSERT INTO ${tableWithColumns} `, ...query, ' ON CONFLICT DO NOTHING'];
}

/** Lists the columns that can be written, for SQL. */
export function writableColumnsOf({ columns }: Table, quote: (name: string) => string): string {
  const writable = columns.filter(({ computed }) => !computed);
  return writable.map(({ name }) => quote(name)).join(', ');
}
