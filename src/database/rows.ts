import type { Table, TableColumn } from './table.js';

/** Rows on their way into a table. An `undefined` value leaves its column to the database. */
export interface Rows {
  readonly table: Table;
  readonly columns: readonly TableColumn[];
  readonly count: number;
  /** The values of all rows in one flat list: row after row, one value for each column. */
  readonly values: readonly unknown[];
}

/** The rows from `start` up to, but without, `end`. */
export function sliceRows(rows: Rows, start: number, end: number): Rows {
  const width = rows.columns.length;
  const count = Math.min(end, rows.count) - start;
  if (count === rows.count) {
    return rows;
  }
  return { ...rows, count, values: rows.values.slice(start * width, end * width) };
}

/**
 * Splits rows, keeping their order, into groups of neighbours that give the same columns. Each group has only those
 * columns, and so no `undefined`.
 */
export function* groupByGivenColumns(slices: Iterable<Rows>): Generator<Rows> {
  for (const rows of slices) {
    yield* groupSlice(rows);
  }
}

function* groupSlice(rows: Rows): Generator<Rows> {
  const { columns, values, count } = rows;
  if (!values.includes(undefined)) {
    yield rows;
    return;
  }
  const width = columns.length;
  const isGiven = (row: number, column: number) => values[row * width + column] !== undefined;
  const giveSameColumns = (a: number, b: number) =>
    columns.every((_, column) => isGiven(a, column) === isGiven(b, column));
  let start = 0;
  while (start < count) {
    let end = start + 1;
    while (end < count && giveSameColumns(start, end)) {
      end++;
    }
    yield {
      ...rows,
      columns: columns.filter((_, column) => isGiven(start, column)),
      count: end - start,
      values: values.slice(start * width, end * width).filter((value) => value !== undefined),
    };
    start = end;
  }
}
