import { createHash } from 'node:crypto';
import { FatalError } from '../../../core/errors.js';
import type { Table } from '../../../database/table.js';
import type { Database } from '../../../database/database.js';
import type { ResultColumn } from '../../../database/reading.js';
import type { Sql } from '../../../database/sql-text.js';
import { recordMaker } from '../../../schema/records/column-order.js';
import { decodeKey, type KeyValue } from './key-values.js';

/** A column to sort by: its name, or its name and a direction. */
export type SortKey<Name extends string = string> = Name | readonly [Name, 'asc' | 'desc'];

/** The rows with `column` from one value up to, but without, another. With no `from` it also holds the nulls. */
export type KeyRange = { readonly column: string; readonly from?: KeyValue; readonly below?: KeyValue };

/** What all SQL readers take. */
export interface SqlReadOptions<Name extends string = string> {
  /** Read in pages, by this key. Nulls come where the database puts them. */
  readonly orderBy?: Name | readonly SortKey<Name>[];
  /** Reads one partition, as made by `keyRanges`. */
  readonly range?: KeyRange;
  /** Reads the next chunk while this one is written. Only for steps that do not change what they read. */
  readonly readAhead?: boolean;
}

/** One column of the order in which rows are read. */
export interface SortColumn {
  readonly name: string;
  readonly descending: boolean;
  readonly nullable: boolean;
}

/** Which rows a reader reads, in what order, and what it makes of them. */
export interface Selection<Item> {
  readonly database: Database;
  /** Names the source in messages. */
  readonly label: string;
  readonly query: Sql;
  /** Empty when there is no key to page by. */
  readonly order: readonly SortColumn[];
  /** No two rows have the same values in `order`. */
  readonly isUnique: boolean;
  /** `order` is that of a unique index. */
  readonly isIndexed?: boolean;
  /**
   * The items' properties, if each holds the column at its place unchanged, and the query has no SQL of a user's, whose
   * literals might mean something else under the settings of `selectEncoded`.
   */
  readonly plainColumns?: readonly string[];
  readonly itemMaker: (columns: readonly ResultColumn[]) => (row: unknown[]) => Item;
}

/** Checks `orderBy`, and brings its forms into one. Each column counts as nullable until the catalog says otherwise. */
export function sortColumns(orderBy: SqlReadOptions['orderBy'] = []): SortColumn[] {
  const keys = typeof orderBy === 'string' ? [orderBy] : orderBy;
  return keys.map((key) => {
    const [name, direction] = typeof key === 'string' ? [key, 'asc'] : key;
    if (direction !== 'asc' && direction !== 'desc') {
      throw new FatalError(`orderBy: "${name}" must go with 'asc' or 'desc'.`);
    }
    return { name, descending: direction === 'desc', nullable: true };
  });
}

/** Adds to an order what makes it unique: the primary key, or else a unique index without nulls. */
export function completeOrder(
  table: Table,
  order: readonly SortColumn[],
): Pick<Selection<never>, 'order' | 'isUnique' | 'isIndexed'> {
  const isNullable = (name: string) => table.columns.find((column) => column.name === name)?.nullable ?? true;
  const keys = [table.primaryKey, ...table.uniqueKeys.values()];
  const keysWithoutNulls = keys.filter((names) => names.length > 0 && !names.some(isNullable));
  const missingFromOrder = (names: readonly string[]) =>
    names.filter((name) => !order.some((each) => each.name === name));
  const key = keysWithoutNulls.find((names) => missingFromOrder(names).length === 0) ?? keysWithoutNulls[0];
  // The same direction throughout lets an index be read backwards.
  const descending = order.at(-1)?.descending ?? false;
  const fullOrder = [...order, ...missingFromOrder(key ?? table.primaryKey).map((name) => ({ name, descending }))];
  const isIndexed = fullOrder.every(
    (column, index) => column.name === key?.[index] && column.descending === descending,
  );
  return {
    // A table that inherits may also have dropped a NOT NULL.
    order: fullOrder.map((column) => ({ ...column, nullable: isNullable(column.name) || Boolean(table.isInherited) })),
    isUnique: key !== undefined && !table.isInherited && !isLoose(table, key),
    isIndexed,
  };
}

function isLoose({ looseKeys = [] }: Table, key: readonly string[]): boolean {
  return looseKeys.some((names) => names.length === key.length && names.every((name) => key.includes(name)));
}

/** Builds the condition that the rows of a range meet. */
export function rangeCondition(database: Database, { column, from, below }: KeyRange): Sql {
  const name = database.dialect.syntax.quote(column);
  const upperBound = below === undefined ? ['1 = 1'] : [`${name} < `, { value: decodeKey(below) }];
  return from === undefined
    ? ['(', ...upperBound, ` OR ${name} IS NULL)`]
    : [`${name} >= `, { value: decodeKey(from) }, ' AND ', ...upperBound];
}

/** Limits a query to a range, if there is one. */
export function withinRange(database: Database, query: Sql, range: KeyRange | undefined): Sql {
  return range ? ['SELECT * FROM (', ...query, ') whole WHERE ', ...rangeCondition(database, range)] : query;
}

/** Makes plain objects of the first `count` columns. */
export function plainObjectMaker<Item>(
  columns: readonly ResultColumn[],
  count = columns.length,
): (row: unknown[]) => Item {
  const names = columns.slice(0, count).map(({ name }) => name);
  const repeatedName = names.find((name, index) => names.indexOf(name) !== index);
  if (repeatedName !== undefined) {
    throw new FatalError(`The query has two columns named "${repeatedName}". Rename one with AS.`);
  }
  return recordMaker<unknown>(names) as (row: unknown[]) => Item;
}

/** Hashes a JSON value to eight characters. The hashes are stored, so the method must not change. */
export function shortHash(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 8);
}
