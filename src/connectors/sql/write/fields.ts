import type { Rows } from '../../../database/rows.js';
import type { Table, TableColumn } from '../../../database/table.js';

type Item = Record<string, unknown>;

/** The value by which an item asks for the column's default in a row that is already there. */
export const RESET_TO_DEFAULT = Symbol('default');

/** A column, and how an item gives its value. */
export interface Field {
  /** What the item calls it. */
  readonly name: string;
  readonly column: TableColumn;
  /** Gives `undefined` when the item has no value. */
  readonly get: (item: Item) => unknown;
  /** Where `get` itself cuts a time of day off, gives the value with it, so that the loss can be reported. */
  readonly getUncut?: (item: Item) => unknown;
  /** The writer fills it, so no message about a record names it. */
  readonly isHidden?: boolean;
}

/**
 * The database begins on the first slice while the others are made. A much longer array would also be born among V8's
 * large objects, and keep its values alive until a full collection.
 */
const VALUES_PER_SLICE = 8000;

/**
 * Gathers, in slices, the values of the fields that some item gives. Each slice overwrites the one before.
 * @param fallbackFor Says what an item's missing value becomes.
 */
export function* toRowSlices(
  table: Table,
  allFields: readonly Field[],
  items: readonly object[],
  fallbackFor: (column: TableColumn) => null | undefined,
  valuesPerSlice = VALUES_PER_SLICE,
): Generator<Rows> {
  const records = items as readonly Item[];
  const givenFields = allFields.filter(
    ({ column, get }) => fallbackFor(column) === null || records.some((item) => get(item) !== undefined),
  );
  const fields = givenFields.length > 0 ? givenFields : allFields.slice(0, 1);
  const columns = fields.map(({ column }) => column);
  const fallbacks = columns.map(fallbackFor);
  const rowsPerSlice = Math.ceil(valuesPerSlice / fields.length);
  const values = new Array<unknown>(Math.min(rowsPerSlice, records.length) * fields.length);
  for (let start = 0; start < records.length; start += rowsPerSlice) {
    const count = Math.min(rowsPerSlice, records.length - start);
    values.length = count * fields.length;
    fillSlice(values, records, start, fields, fallbacks);
    yield { table, columns, count, values };
  }
  // A long array may have moved to the old generation by now.
  values.fill(undefined);
}

/** Gathers the values of new rows. Null does the same as leaving out a column without a default, and keeps all rows alike. */
export function toInsertSlices(
  table: Table,
  fields: readonly Field[],
  items: readonly object[],
  valuesPerSlice?: number,
): Iterable<Rows> {
  const fallbackFor = ({ hasDefault }: TableColumn) => (hasDefault || table.isView ? undefined : null);
  return toRowSlices(table, fields, items, fallbackFor, valuesPerSlice);
}

/** Overwrites `values` with those of the items from `start` on. */
function fillSlice(
  values: unknown[],
  items: readonly Item[],
  start: number,
  fields: readonly Field[],
  fallbacks: unknown[],
) {
  let next = 0;
  for (let row = start; next < values.length; row++) {
    for (let column = 0; column < fields.length; column++) {
      const value = fields[column]!.get(items[row]!);
      values[next] = value === undefined ? fallbacks[column] : value;
      next++;
    }
  }
}
