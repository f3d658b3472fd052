import type { Database } from './database.js';
import type { Sql } from './sql-text.js';

export interface ResultColumn {
  readonly name: string;
  /** For a type that compares otherwise than it sorts or prints: the expression to sort and compare in its place. */
  readonly sortBy?: (column: string) => string;
  /** For a type whose value must be cast to compare exactly. */
  readonly bind?: (value: unknown) => Sql;
  /** Sorting looks at only so many characters. */
  readonly sortLength?: number;
  /** Turns a value that is not null into what the driver would give by default, as TypeORM expects it. */
  readonly toDriverValue?: (value: unknown) => unknown;
}

/**
 * Nothing is rounded. A whole number is a number, or a bigint where a number would change it. Floats, booleans and
 * bytes are themselves. All else is text, as the database prints it.
 */
export interface Result {
  readonly columns: readonly ResultColumn[];
  readonly rows: unknown[][];
}

export interface Cursor {
  /** No rows at the end. */
  fetch(limit: number): Promise<Result>;
  close(): Promise<void>;
}

/** How a database is read, outside the transactions of runs. No setting of the driver is changed for other users. */
export interface Select {
  /** Whether an ascending order begins with the nulls. */
  readonly nullsFirst: boolean;
  /** @param isIndexOrder An index is known to have the rows in the query's order. */
  all(database: Database, sql: Sql, isIndexOrder?: boolean): Promise<Result>;
  /** Holds a connection and one snapshot until it is closed. */
  cursor(database: Database, sql: Sql): Promise<Cursor>;
}

export function wholeNumber(value: string | bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : BigInt(value);
}
