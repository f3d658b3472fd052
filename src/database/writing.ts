import type { EntityManager, QueryRunner } from 'typeorm';
import type { Table, TableName } from './table.js';
import type { DriverError } from './dialect.js';
import type { Sql } from './sql-text.js';
import type { Rows } from './rows.js';

/** Why the database refused a row, and in which columns. */
export interface Violation {
  readonly rule: 'unique' | 'required' | 'other';
  readonly columns: readonly string[];
}

/** How a database takes many rows. Statements go to the driver, on the connection of the runner's transaction. */
export interface Bulk {
  quote(this: void, name: string): string;
  describe(manager: EntityManager, table: TableName): Promise<Table | undefined>;
  /** All slices have the same table and columns. One is valid only until the next is taken. */
  insert(runner: QueryRunner, slices: Iterable<Rows>): Promise<void>;
  /** Inserts, or changes the row that has the same `key`. No value is `undefined`. Of two rows, the later wins. */
  upsert(runner: QueryRunner, rows: Rows, change: Upsert): Promise<void>;
  /** Runs a statement once for each item, in order. Resolves to the rows that each run matched. */
  each<Item>(runner: QueryRunner, statement: Sql<(item: Item) => unknown>, items: readonly Item[]): Promise<number[]>;
  /** The type of a column for any text, which compares by code point. */
  textType(use: 'key' | 'value'): string;
  /** The index of the row that `insert` failed at, where that is known. */
  refusedRow(error: DriverError): number | undefined;
  explain(error: DriverError, table: Table): Violation | undefined;
}

export interface Upsert {
  readonly key: readonly string[];
  /** The columns that take the new row's value. */
  readonly columns: readonly string[];
  /** Further assignments, as SQL. */
  readonly also: readonly string[];
}

/** The clause of an upsert in PostgreSQL and SQLite. */
export function onConflict({ key, columns, also }: Upsert, quote: Bulk['quote']): string {
  const changes = [...columns.map(quote).map((name) => `${name} = excluded.${name}`), ...also];
  const action = changes.length > 0 ? `UPDATE SET ${changes.join(', ')}` : 'NOTHING';
  return ` ON CONFLICT (${key.map(quote).join(', ')}) DO ${action}`;
}
