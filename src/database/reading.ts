import type { DataSource } from 'typeorm';
import type { CopyCellType } from '../core/copy-rows.js';
import type { EncodedRow, RowEncoding } from '../core/encoded-row.js';
import type { Sql } from './sql-text.js';
import type { TableColumn } from './table.js';

/** A column of a query's result, with what a reader must know to sort and compare by it. */
export interface ResultColumn {
  readonly name: string;
  /** For a type that compares otherwise than it sorts or prints, gives the expression to use in the column's place. */
  readonly sortBy?: (column: string) => string;
  /** For a type whose value must be cast to compare exactly, gives the value with its cast. */
  readonly bind?: (value: unknown, column: string) => Sql;
  /** For a type of which IS NULL finds more than the nulls, gives the condition that finds only those. */
  readonly isNull?: (column: string) => string;
  /** The database can be made to sort by only so many characters of a value. */
  readonly sortLength?: number;
  /** Turns a value that is not null into what the driver would give by default, as TypeORM expects it. */
  readonly toDriverValue?: (value: unknown) => unknown;
  /** Turns a value that is not null into what a plain item holds, where that differs. */
  readonly toItemValue?: (value: unknown) => unknown;
  /** What the column's cells stand for in the rows of `selectEncoded`. Without it, they cannot be read in that way. */
  readonly copyType?: CopyCellType;
}

/**
 * The rows of a query, with nothing rounded. A whole number is a number, or a bigint where a number would change it.
 * Floats, booleans and bytes are themselves. All else is text, as the database prints it.
 */
export interface QueryResult {
  readonly columns: readonly ResultColumn[];
  readonly rows: unknown[][];
  /** Whether the last rows were left out, because `maxBytes` had been reached. */
  readonly isTruncated?: boolean;
}

/** Rows that have not been decoded. */
export interface EncodedPage<Item> {
  readonly rows: EncodedRow<Item>[];
  /** Whether the last rows were left out, because `maxBytes` had been reached. */
  readonly isTruncated: boolean;
}

/** What is known about a query that fetches a page of a longer result. */
export interface PageOptions {
  /** The columns of the result, as an earlier query gave them. */
  readonly columns?: readonly ResultColumn[];
  /** How many characters of each value the database must sort by. */
  readonly keyLength?: number;
  /** Values are printed as the server is set up to, if it `hasServerStyles`. */
  readonly keepsServerStyles?: boolean;
}

/** An open query whose rows are fetched in portions. */
export interface Cursor {
  /** Gives fewer rows than `limit` if they take about `maxBytes` of memory, and none once all have been fetched. */
  fetch(limit: number, maxBytes?: number): Promise<QueryResult>;
  close(): Promise<void>;
}

/** Reads a database, outside the transactions of runs. It changes no setting of the driver for other users. */
export interface DialectReader {
  /** Whether an ascending order begins with the nulls. */
  readonly sortsNullsFirst: boolean;
  /** Whether a server can be set up to print values otherwise than the reader gives them. */
  readonly hasServerStyles?: boolean;
  /** Whether any column can hold a value of any type. */
  readonly hasLooseTypes?: boolean;
  /** How many characters of a column with a `sortLength` the database sorts by, unless `keyLength` asks for more. */
  readonly sortedCharacters?: number;
  /**
   * @param isIndexOrder An index is known to have the rows in the query's order.
   * @param maxBytes Once the rows take about this much memory, the rest are left out.
   */
  selectAll(
    dataSource: DataSource,
    sql: Sql,
    isIndexOrder?: boolean,
    maxBytes?: number,
    page?: PageOptions,
  ): Promise<QueryResult>;
  /** Like `selectAll`, but gives the rows as `core/copy-rows.ts` describes. The query must hold no SQL of a user's. */
  selectEncoded?<Item>(
    dataSource: DataSource,
    sql: Sql,
    isIndexOrder: boolean | undefined,
    maxBytes: number,
    encoding: RowEncoding<Item>,
  ): Promise<EncodedPage<Item>>;
  /** For a column of bits that is read as bytes, gives the function that turns them into a number. */
  bitDecoderOf?(column: TableColumn): ((value: unknown) => unknown) | undefined;
  /** Adds to a column of the query what only a further look shows of how it must be sorted and compared. */
  describeKey?(dataSource: DataSource, query: Sql, column: ResultColumn): Promise<ResultColumn>;
  /**
   * The cursor holds a connection and one snapshot until it is closed.
   * @param keepsServerStyles Dates and intervals are printed as the server is set up to, if it `hasServerStyles`.
   */
  openCursor(dataSource: DataSource, sql: Sql, keepsServerStyles?: boolean): Promise<Cursor>;
}

/** Gives a number where that is exact, and otherwise a bigint. */
export function toWholeNumber(value: string | bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : BigInt(value);
}

/** Replaces each value of one column that is not null by what `parse` makes of its text. */
export function parseColumn(rows: unknown[][], index: number, parse: (text: string) => unknown): void {
  for (const row of rows) {
    if (row[index] !== null) {
      row[index] = parse(row[index] as string);
    }
  }
}
