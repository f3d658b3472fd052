import { BYTES_PER_CELL } from '../core/cell-count.js';

/** Keeps the rows of a result until they take about `maxBytes` of memory. It always has room for one. */
export class RowCollector {
  readonly rows: unknown[][] = [];
  /** Whether a row was offered when there was no room for it. */
  isTruncated = false;
  private bytes = 0;

  constructor(private readonly maxBytes = Infinity) {}

  get isFull(): boolean {
    return this.bytes > this.maxBytes;
  }

  /** Keeps the row if there is room, and otherwise drops it. */
  offer(row: unknown[]): void {
    if (this.isFull) {
      this.isTruncated = true;
    } else {
      this.add(row);
    }
  }

  add(row: unknown[]): void {
    this.rows.push(row);
    this.bytes += estimateRowBytes(row) + row.length * BYTES_PER_CELL;
  }
}

/** Estimates the bytes of a row's values. One that is neither text nor bytes counts as eight. */
export function estimateRowBytes(row: readonly unknown[]): number {
  let bytes = 0;
  for (let index = 0; index < row.length; index++) {
    const value = row[index];
    if (typeof value === 'string') {
      bytes += value.length + 1;
    } else {
      bytes += typeof value === 'object' && value instanceof Buffer ? value.length + 1 : 8;
    }
  }
  return bytes;
}
