import { MAX_COLUMNS } from '../../../../schema/records/column-names.js';
import { rangeText, type CellRange } from './sheet-outline.js';

/** Tells which cells a merge covers, while a sheet's rows are read from top to bottom. */
export class MergedCells {
  /** For each column, the first and last row that its latest merge covers. The cell with the value is not covered. */
  private readonly firstRows = new Int32Array(MAX_COLUMNS);
  private readonly lastRows = new Int32Array(MAX_COLUMNS).fill(-1);
  private next = 0;
  private row = 0;
  private tallest: CellRange | undefined;

  /** `ranges` are sorted by their top rows. */
  constructor(private readonly ranges: readonly CellRange[]) {}

  moveTo(row: number): void {
    this.row = row;
    for (; this.next < this.ranges.length && this.ranges[this.next]!.top <= row; this.next++) {
      const range = this.ranges[this.next]!;
      if (range.bottom >= row) {
        this.enter(range);
      }
    }
  }

  covers(column: number): boolean {
    return this.row <= this.lastRows[column]! && this.row >= this.firstRows[column]!;
  }

  /** The address of a merge that reaches down into the row, if there is one. */
  get rangeFromAbove(): string | undefined {
    const { tallest, row } = this;
    return tallest && tallest.top < row && row <= tallest.bottom ? rangeText(tallest) : undefined;
  }

  private enter(range: CellRange): void {
    const { top, bottom, left, right } = range;
    this.firstRows.fill(top, left, right + 1);
    this.firstRows[left] = top + 1;
    this.lastRows.fill(bottom, left, right + 1);
    if (bottom > (this.tallest?.bottom ?? 0)) {
      this.tallest = range;
    }
  }
}
