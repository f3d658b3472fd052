import { columnLetters, columnOf } from './column-letters.js';

/** The most merges, or ranges of hidden columns, on one sheet. They are kept in memory. */
export const MAX_RANGES = 500_000;

/** A rectangle of cells, with its ends. Rows count from 1 and columns from 0. */
export interface CellRange {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

/** What a sheet says about its cells outside of them. */
export interface SheetOutline {
  readonly merges: readonly CellRange[];
  /** The first and last column of each hidden range. */
  readonly hiddenColumns: readonly (readonly [number, number])[];
  /** The totals rows of the tables that the author has declared. */
  readonly totals: readonly CellRange[];
}

/** Reads a range such as `A2:B3`, and throws if it is none. */
export function parseRange(text: string): CellRange {
  const match = /^([A-Z]{1,3})(\d{1,9})(?::([A-Z]{1,3})(\d{1,9}))?$/i.exec(text.replaceAll('$', ''));
  if (!match) {
    throw new Error('a range of cells has no valid address');
  }
  const [, left = '', top, right = left, bottom = top] = match;
  return { top: Number(top), bottom: Number(bottom), left: columnOf(left), right: columnOf(right) };
}

export function rangeText({ top, bottom, left, right }: CellRange): string {
  return `${columnLetters(left)}${top}:${columnLetters(right)}${bottom}`;
}
