import type { Table, TableColumn } from './table.js';

/** Rows on their way into a table. An `undefined` value leaves its column to the database. */
export interface Rows {
  readonly table: Table;
  readonly columns: readonly TableColumn[];
  readonly count: number;
  /** Row after row, one value for each column. */
  readonly values: readonly unknown[];
}

/** Slices, of which the next can be looked at before it is taken. */
export class SliceQueue {
  head: Rows | undefined;
  private readonly rest: Iterator<Rows, unknown>;

  constructor(slices: Iterable<Rows, unknown>) {
    this.rest = slices[Symbol.iterator]();
    this.advance();
  }

  advance(): void {
    const next = this.rest.next();
    this.head = next.done ? undefined : next.value;
  }
}

export function sliceRows(rows: Rows, start: number, end: number): Rows {
  const width = rows.columns.length;
  const count = Math.min(end, rows.count) - start;
  return count === rows.count ? rows : { ...rows, count, values: rows.values.slice(start * width, end * width) };
}

/** Cuts rows, keeping their order, into runs that have no `undefined`: each run has only the columns that it gives. */
export function* completeRuns(slices: Iterable<Rows>): Generator<Rows> {
  for (const rows of slices) yield* runsIn(rows);
}

function* runsIn(rows: Rows): Generator<Rows> {
  const { columns, values, count } = rows;
  if (!values.includes(undefined)) {
    yield rows;
    return;
  }
  const width = columns.length;
  const gives = (row: number, column: number) => values[row * width + column] !== undefined;
  for (let start = 0, end = 1; start < count; start = end++) {
    while (end < count && columns.every((_, column) => gives(start, column) === gives(end, column))) end++;
    yield {
      ...rows,
      columns: columns.filter((_, column) => gives(start, column)),
      count: end - start,
      values: values.slice(start * width, end * width).filter((value) => value !== undefined),
    };
  }
}
