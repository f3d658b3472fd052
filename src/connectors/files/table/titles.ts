import { FatalError } from '../../../core/errors.js';
import type { RowSchema } from '../../../schema/row-schema.js';
import { countMatchingFields } from '../../../schema/rows/column-matching.js';
import {
  countFilled,
  filledLengthOf,
  findHeader,
  isBlank,
  isComment,
  isLabelLine,
  isValue,
  labelsValueColumns,
  looksLikeNames,
} from './find-header.js';

type Cells = readonly string[];

/** One of a table's first rows that is not blank. */
export interface TableRow {
  readonly cells: Cells;
  readonly line: number;
  readonly isAfterBlankRow: boolean;
}

/** Fewer rows of a word and a value are more likely settings, such as `Year,2020`, than records. */
const MIN_TWO_COLUMN_RECORDS = 3;
const SAMPLE_ROWS = 20;

/**
 * Returns the index of the header, such that no row above it looks like a record. `findHeader` goes by the width of
 * the rows, and so is misled when notes or further columns begin halfway down.
 */
export function findHeaderAboveRecords(rows: readonly TableRow[], schema: RowSchema | undefined, name: string): number {
  const table = rows.map(({ cells }) => cells);
  const guess = findHeader(table, schema);
  if (schema && guess > 0 && namesFields(table[guess]!, schema)) {
    const first = table.findIndex(
      (cells, index) => index === guess || (index < guess - 1 && namesAllFields(cells, schema)),
    );
    refuseRecordsAbove(rows, first, name);
    return first;
  }
  const start = isLabelLine(table[guess] ?? []) ? findHeaderUnderLabels(table, guess) : guess;
  if (start === 0) {
    return 0;
  }
  const index = isSureHeader(table, start) ? start : findTopOfTable(rows, start);
  const earlierTable = rows.slice(0, index).findIndex((_, top) => startsEarlierTable(rows, top, index));
  return earlierTable < 0 ? index : earlierTable;
}

/** A line such as `Author:,Al` can be as wide as the table. Returns `guess` unless a sure header follows such lines. */
function findHeaderUnderLabels(table: readonly Cells[], guess: number): number {
  const next = table.findIndex((cells, index) => index > guess && countFilled(cells) > 1 && !isPlainlyTitle(cells));
  return next >= 0 && isSureHeader(table, next) ? next : guess;
}

function isSureHeader(table: readonly Cells[], index: number): boolean {
  const below = table.slice(index + 1, index + 1 + SAMPLE_ROWS);
  const firstCellsBelow = new Set(below.map(([first = '']) => first).filter((cell) => !isBlank(cell)));
  const isAmongRecords = table.slice(0, index).filter(([first = '']) => firstCellsBelow.has(first)).length > 1;
  return labelsValueColumns(table[index]!, below) && !resemblesRecord(table[index]!, below) && !isAmongRecords;
}

/** A record has values, or a cell that comes again below it. A row that comes again whole is a repeated header. */
function resemblesRecord(cells: Cells, below: readonly Cells[]): boolean {
  const sharesCell = (row: Cells) =>
    cells.some((cell, column) => !isBlank(cell) && cell === row[column]) && cells[0] !== row[0];
  return !looksLikeNames(cells) || below.some(sharesCell);
}

function namesFields(cells: Cells, schema: RowSchema): boolean {
  return countMatchingFields(schema, cells) >= Math.max(1, countRequired(schema) / 2);
}

function namesAllFields(cells: Cells, schema: RowSchema): boolean {
  return countMatchingFields(schema, cells) >= Math.max(2, countRequired(schema));
}

function countRequired(schema: RowSchema): number {
  return schema.fields.filter((field) => !field.optional).length;
}

/** Fails when records stand right above a header that is known by its names, as after sorting a file with its header. */
function refuseRecordsAbove(rows: readonly TableRow[], headerIndex: number, name: string): void {
  const header = rows[headerIndex]!;
  const below = rows.slice(headerIndex + 1, headerIndex + 1 + SAMPLE_ROWS).map(({ cells }) => cells);
  const width = filledLengthOf(header.cells);
  const minFilled = Math.max(3, Math.min(width, ...below.map(countFilled)));
  const isRecord = ({ cells }: TableRow) =>
    !isComment(cells) &&
    countFilled(cells) >= minFilled &&
    filledLengthOf(cells) <= width &&
    (below.length === 0 ? !looksLikeNames(cells) : hasValuesWhere(cells, below));
  const record = rows.slice(0, headerIndex).find(isRecord);
  if (record) {
    throw new FatalError(
      `${name}: line ${record.line} looks like a record, but is above the header on line ${header.line}. ` +
        `Move the header up, or set skipLines to ${header.line - 1} to leave out what is above it.`,
    );
  }
}

/** Tells whether a row has values, and only in columns where the records have values too. */
function hasValuesWhere(cells: Cells, records: readonly Cells[]): boolean {
  const holdsValues = (column: number) => records.some((record) => isValue(record[column] ?? ''));
  return cells.some(isValue) && cells.every((cell, column) => isBlank(cell) || isValue(cell) === holdsValues(column));
}

/** Goes up from a row that may itself be a record, to the first row that is not plainly a title. */
function findTopOfTable(rows: readonly TableRow[], guess: number): number {
  const body = rows.slice(guess, guess + SAMPLE_ROWS).map(({ cells }) => cells);
  const isGuessRecord = resemblesRecord(body[0]!, body.slice(1));
  const belongsToTable = ({ cells }: TableRow, index: number) => {
    if (isPlainlyTitle(cells)) {
      return false;
    }
    if (countFilled(cells) === 1) {
      return hasValuesWhere(cells, body);
    }
    if (isGuessRecord) {
      return true;
    }
    if (countFilled(cells) * 2 > countFilled(body[0]!) && !isLonePair(rows, index)) {
      return true;
    }
    // Narrow rows above a row of words are the table only if they are words too, and are many or lead straight to it.
    const between = rows.slice(index + 1, guess);
    const wordRowCount = between.filter((row) => countFilled(row.cells) > 1 && !row.cells.some(isValue)).length;
    const hasGap = rows.slice(index + 1, guess + 1).some((row) => row.isAfterBlankRow);
    return looksLikeNames(cells) && wordRowCount >= (hasGap ? 2 : 1);
  };
  const top = rows.slice(0, guess).findIndex(belongsToTable);
  if (top < 0) {
    return guess;
  }
  // The header of a single column of values is one word, which would pass for a title.
  return top > 0 && countFilled(rows[top]!.cells) === 1 ? top - 1 : top;
}

/** Two cells with a blank row under them, such as `Report,May`, are a title. */
function isLonePair(rows: readonly TableRow[], index: number): boolean {
  return countFilled(rows[index]!.cells) === 2 && rows[index + 1]!.isAfterBlankRow;
}

/** Tells whether a row is a comment, a label such as `Author:` with its value, or a sentence with commas in it. */
function isPlainlyTitle(cells: Cells): boolean {
  const filled = cells.filter((cell) => !isBlank(cell));
  const isSentence = filled.length > 1 && filled.slice(1).every((cell) => cell.startsWith(' '));
  return isComment(cells) || isSentence || isLabelLine(cells);
}

/** Tells whether a row is a header with records of its own, which end before the row at `end`. */
function startsEarlierTable(rows: readonly TableRow[], start: number, end: number): boolean {
  const { cells, isAfterBlankRow } = rows[start]!;
  const width = countFilled(cells);
  const isTableRow = (row: Cells) => countFilled(row) > 1 && !isPlainlyTitle(row);
  const isFirstOfBlock = start === 0 || isAfterBlankRow || !isTableRow(rows[start - 1]!.cells);
  if (!isFirstOfBlock || !isTableRow(cells) || !looksLikeNames(cells)) {
    return false;
  }
  const below = rows.slice(start + 1, end);
  const blockEnd = below.findIndex((row, index) => !isTableRow(row.cells) || (index > 0 && row.isAfterBlankRow));
  const body = below.slice(0, blockEnd < 0 ? undefined : blockEnd).map((row) => row.cells);
  if (body.length === 0) {
    return false;
  }
  if (width > 2) {
    const fullRows = body.filter((row) => countFilled(row) > 2);
    return fullRows.length > 1 || (fullRows.length === 1 && labelsValueColumns(cells, fullRows));
  }
  const holdsValues = (column: number) => body.every((row) => isValue(row[column] ?? ''));
  const firstColumn = cells.findIndex((cell) => !isBlank(cell));
  return holdsValues(firstColumn) || (body.length >= MIN_TWO_COLUMN_RECORDS && holdsValues(firstColumn + 1));
}
