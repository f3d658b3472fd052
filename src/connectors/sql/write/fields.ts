import { Pace } from '../../../database/bulk/pace.js';
import type { Rows } from '../../../database/bulk/rows.js';
import type { Table, TableColumn } from '../../../database/catalog/table.js';

/** A column, and how an item gives its value. */
export interface Field {
  /** What the item calls it. */
  readonly name: string;
  readonly column: TableColumn;
  /** `undefined` when the item has no value. */
  readonly get: (item: Record<string, unknown>) => unknown;
  /** Filled by the writer, so no message about a record names it. */
  readonly hidden?: boolean;
}

/** The values of the fields that some item gives. `absent` is what an item's missing value becomes. */
export async function rowsOf(
  table: Table,
  all: readonly Field[],
  items: readonly object[],
  absent: (column: TableColumn) => null | undefined,
): Promise<Rows> {
  const records = items as readonly Record<string, unknown>[];
  const given = all.filter(
    ({ column, get }) => absent(column) === null || records.some((item) => get(item) !== undefined),
  );
  const fields = given.length > 0 ? given : all.slice(0, 1);
  const width = fields.length;
  const values = new Array<unknown>(records.length * width);
  const pace = new Pace();
  for (let column = 0; column < width; column++) {
    const { get } = fields[column]!;
    const fallback = absent(fields[column]!.column);
    for (let row = 0; row < records.length; row++) {
      const value = get(records[row]!);
      values[row * width + column] = value === undefined ? fallback : value;
    }
    if (pace.isDue) await pace.pause();
  }
  return { table, columns: fields.map(({ column }) => column), count: records.length, values };
}
