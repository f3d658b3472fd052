import type { RejectedRecord } from '../core/store.js';

type Row = NonNullable<RejectedRecord['row']>;

/** What the rejected rows of one table have in common. It is stored once for each instance. */
export type RejectHeader = Pick<Row, 'columns' | 'delimiter'>;

/**
 * A reject as it is stored. A table row has `cellCount`, and its header is found by the `layout` column. A reject of
 * the first release has its whole `row` instead.
 */
export interface StoredReject extends RejectedRecord {
  readonly cellCount?: number;
  /** The cells up to the last that is not empty. They are left out if `splitCells` makes them from `raw`. */
  readonly cells?: readonly string[];
}

/**
 * The most characters kept of a record's text. It is far above any real row, and below MySQL's smallest usual packet.
 */
const MAX_RAW_LENGTH = 256 * 1024;

/** Separates a reject from its header. A text that is too long is cut, with an error that says so. */
export function packReject(reject: RejectedRecord): { stored: StoredReject; header?: RejectHeader } {
  const { row, raw = '', errors } = reject;
  if (raw.length > MAX_RAW_LENGTH) {
    const message = `only the first ${MAX_RAW_LENGTH} of its ${raw.length} characters are shown; the input has it whole`;
    const cut = { raw: raw.slice(0, MAX_RAW_LENGTH), errors: [...errors, { field: null, message }] };
    return { stored: { ...withoutRow(reject, row ? 0 : undefined), ...cut }, header: row };
  }
  if (!row) {
    return { stored: withoutRow(reject) };
  }
  const cellsOfRaw = splitCells(raw, row.delimiter);
  const isGivenByRaw = row.cells.every((cell, index) => cell === (cellsOfRaw[index] ?? ''));
  const cells = isGivenByRaw ? undefined : row.cells.slice(0, row.cells.findLastIndex((cell) => cell !== '') + 1);
  return { stored: withoutRow(reject, row.cells.length, cells), header: row };
}

/** The members are listed, because spreading an object that has a getter takes longer than all else that is done to it. */
function withoutRow(reject: RejectedRecord, cellCount?: number, cells?: readonly string[]): StoredReject {
  const { step, phase, kind, errors, file, line, raw, uncommitted, correctedBy } = reject;
  return { step, phase, kind, errors, file, line, raw, uncommitted, correctedBy, cellCount, cells };
}

/** Reverses `packReject`. */
export function unpackReject({ cellCount, cells, ...record }: StoredReject, header?: RejectHeader): RejectedRecord {
  if (cellCount === undefined || !header) {
    return record;
  }
  const { columns, delimiter } = header;
  const known = cells ?? splitCells(record.raw ?? '', delimiter);
  const allCells = Array.from({ length: cellCount }, (_, index) => known[index] ?? '');
  return { ...record, row: { columns, cells: allCells, delimiter } };
}

/**
 * Splits plain CSV with double quotes. Stored rejects depend on what this returns for any text, so it must never
 * change, and the reader's tokenizer cannot stand in for it.
 */
function splitCells(raw: string, delimiter: string): string[] {
  const pieces = raw.split(delimiter);
  if (!raw.includes('"')) {
    return pieces;
  }
  const cells: string[] = [];
  for (let index = 0; index < pieces.length; index++) {
    let cell = pieces[index]!;
    if (cell.startsWith('"')) {
      let isOpen = hasOddQuotes(cell);
      while (isOpen && index + 1 < pieces.length) {
        index++;
        cell += delimiter + pieces[index]!;
        isOpen = !hasOddQuotes(pieces[index]!);
      }
      cell = cell.slice(1, -1).replaceAll('""', '"');
    }
    cells.push(cell);
  }
  return cells;
}

function hasOddQuotes(text: string): boolean {
  let isOdd = false;
  for (let index = text.indexOf('"'); index >= 0; index = text.indexOf('"', index + 1)) {
    isOdd = !isOdd;
  }
  return isOdd;
}
