import { EncodedRow } from './encoded-row.js';
import { RecordError } from './errors.js';
import { BadRecord } from './reader.js';

/** What a cell takes in memory beside its text: its place in an object, and the head of its string. */
export const BYTES_PER_CELL = 32;
/** What is kept for each record beside its cells, such as its position. */
const CELLS_PER_RECORD = 4;
/** An error with its stack, and later its reject, take as much memory as this many cells. */
const CELLS_PER_ERROR = 64;
const CELLS_PER_FIELD_ERROR = 8;
/** V8 keeps more properties than this in a hash table, where each takes twice the memory. */
const MAX_PLAIN_PROPERTIES = 128;
/** A group of groups of records is as deep as items are looked into. */
const MAX_DEPTH = 3;

/**
 * Estimates the memory that an entry takes beside its text, in cells. A record of 1,000 empty cells has 1 kB of text,
 * but takes fifty times as much. Nested values are not counted: a reader that makes them adds them to its bytes.
 */
export function estimateCells(entry: unknown, depth = 0): number {
  if (typeof entry !== 'object' || entry === null || ArrayBuffer.isView(entry) || depth > MAX_DEPTH) {
    return depth === 0 ? CELLS_PER_RECORD : 1;
  }
  if (entry instanceof BadRecord) {
    const fieldErrorCount = entry.error instanceof RecordError ? entry.error.errors.length : 0;
    return CELLS_PER_ERROR + fieldErrorCount * CELLS_PER_FIELD_ERROR;
  }
  if (Array.isArray(entry)) {
    return CELLS_PER_RECORD + entry.length * estimateCells(entry[0], depth + 1);
  }
  // An encoded row counts as its item would, so that a step commits at the same records either way.
  const propertyCount = entry instanceof EncodedRow ? entry.encoding.columns.length : Object.keys(entry).length;
  return CELLS_PER_RECORD + propertyCount * (propertyCount > MAX_PLAIN_PROPERTIES ? 2 : 1);
}

/** Estimates the cells of a batch. Records of one input are alike, so only the first good one is looked into. */
export function estimateBatchCells(entries: readonly unknown[]): number {
  let cells = 0;
  let cellsPerRecord: number | undefined;
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index];
    if (entry instanceof BadRecord || Array.isArray(entry)) {
      cells += estimateCells(entry);
    } else {
      cellsPerRecord ??= estimateCells(entry);
      cells += cellsPerRecord;
    }
  }
  return cells;
}
