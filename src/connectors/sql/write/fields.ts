import type { Rows } from '../../../database/rows.js';
import type { Table, TableColumn } from '../../../database/table.js';

type Item = Record<string, unknown>;

/** A column, and how an item gives its value. */
export interface Field {
  /** What the item calls it. */
  readonly name: string;
  readonly column: TableColumn;
  /** `undefined` when the item has no value. */
  readonly get: (item: Item) => unknown;
  /** Filled by the writer, so no message about a record names it. */
  readonly hidden?: boolean;
}

/**
 * The database begins on the first slice while the others are made. A much longer array would also be born among V8's
 * large objects, and keep its values alive until a full collection.
 */
const VALUES_PER_SLICE = 8000;

/**
 * The values of the fields that some item gives, in slices. Each slice overwrites the one before.
 * @param absent What an item's missing value becomes.
 */
export function* rowsOf(
  table: Table,
  all: readonly Field[],
  items: readonly object[],
  absent: (column: TableColumn) => null | undefined,
): Generator<Rows> {
  const records = items as readonly Item[];
  const given = all.filter(
    ({ column, get }) => absent(column) === null || records.some((item) => get(item) !== undefined),
  );
  const fields = given.length > 0 ? given : all.slice(0, 1);
  const columns = fields.map(({ column }) => column);
  const fallbacks = columns.map(absent);
  const step = Math.ceil(VALUES_PER_SLICE / fields.length);
  const values = new Array<unknown>(Math.min(step, records.length) * fields.length);
  for (let start = 0; start < records.length; start += step) {
    const count = Math.min(step, records.length - start);
    values.length = count * fields.length;
    fill(values, records, start, fields, fallbacks);
    yield { table, columns, count, values };
  }
}

function fill(
  values: unknown[],
  items: readonly Item[],
  start: number,
  fields: readonly Field[],
  fallbacks: unknown[],
) {
  for (let row = start, next = 0; next < values.length; row++) {
    for (let column = 0; column < fields.length; column++) {
      const value = fields[column]!.get(items[row]!);
      values[next++] = value === undefined ? fallbacks[column] : value;
    }
  }
}
