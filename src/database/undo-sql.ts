import type { Rows } from './rows.js';
import { doubleQuoted } from './sql-syntax.js';
import type { Sql } from './sql-text.js';
import type { Table, TableColumn } from './table.js';
import type { BulkWriter } from './writing.js';

/** The column of a journal table that numbers its rows in the order of their recording. */
export const ENTRY_ID = 'chunkwise_id';
/** The column in which an undo notes what it has done about a row. It is null until then. */
export const OUTCOME = 'chunkwise_outcome';

/** What differs between databases in recording rows and taking them back. The values never leave the database. */
export interface UndoSql {
  /** Ends a SELECT so that it locks the rows that it finds. */
  readonly lockClause: string;
  /** Creates, unless it is there, a table with `ENTRY_ID`, `OUTCOME`, the columns, and an index on the key. */
  createJournal(name: string, table: Table, columns: readonly TableColumn[], key: readonly string[]): string[];
  /** An expression that is equal for two rows only if their values are the very same. Its text needs no escapes. */
  fingerprint(alias: string, columns: readonly TableColumn[]): string;
  /** Deletes the rows whose keys a query gives. The query may read the same table. */
  deleteByKeys<Value>(tableSql: string, key: readonly string[], query: Sql<Value>): Sql<Value>;
  /** Deletes so many of the rows that meet a condition, which names the table as `tableSql` does. */
  deleteSome(tableSql: string, condition: string, count: number): string;
  /** Copies columns from the rows of `source`, which has the alias `b`, to those of a table, which has the alias `t`. */
  updateFrom(tableSql: string, source: string, columns: readonly string[], condition: string): string;
  /**
   * Inserts rows that bring no key to find them by, and copies them, as they were stored, to a journal table.
   * @param columnList The recorded columns, as SQL.
   */
  insertAndRecord(writer: BulkWriter, rows: Rows, journal: string, columnList: string): Promise<void>;
}

/** `UndoSql.deleteByKeys` in standard SQL. */
export function deleteWhereIn<Value>(tableSql: string, key: readonly string[], query: Sql<Value>): Sql<Value> {
  return [`DELETE FROM ${tableSql} WHERE (${key.map(doubleQuoted).join(', ')}) IN (`, ...query, ')'];
}

/** `UndoSql.updateFrom`, for the databases that have UPDATE … FROM. */
export function updateWithFrom(
  tableSql: string,
  source: string,
  columns: readonly string[],
  condition: string,
): string {
  const assignments = columns.map(doubleQuoted).map((name) => `${name} = b.${name}`);
  return `UPDATE ${tableSql} AS t SET ${assignments.join(', ')} FROM ${source} AS b WHERE ${condition}`;
}
