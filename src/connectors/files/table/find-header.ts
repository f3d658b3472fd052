import { countMatchingFields } from '../../../schema/rows/column-matching.js';
import type { RowSchema } from '../../../schema/row-schema.js';
import { trimSpaces, trimValue } from '../../../schema/values/trim.js';

type Cells = readonly string[];

const MAX_TITLE_ROWS = 100;

/** Matches a comment line. A `#` before a single word, as in `#id` or `#fff`, starts a name or a value instead. */
const COMMENT = /^#(#|\S*\s)/;
/** This many rows under a row of names are a table, and not titles. */
const MIN_TABLE_ROWS = 3;
const MAX_VALUE_LENGTH = 40;
/** Rows with at least this many cells weigh the same in `usualWidth`. */
const FULL_WEIGHT_WIDTH = 4;
/** How many rows are looked at to tell whether a column holds values. */
const VALUE_SAMPLE_ROWS = 20;

/** Tells whether a cell has nothing but spaces. */
export function isBlank(cell: string): boolean {
  return trimSpaces(cell) === '';
}

/** Tells whether a row is a comment line. */
export function isComment(cells: Cells): boolean {
  return COMMENT.test(cells[0] ?? '');
}

/** Tells whether a row is a label and its value, such as `Author:,Al`. */
export function isLabelLine(cells: Cells): boolean {
  const [first, ...others] = cells.filter((cell) => !isBlank(cell)).map((cell) => /[:=]$/.test(cell.trimEnd()));
  return first === true && !others[0];
}

/** Tells whether a cell is a number, a date, a time or an amount, which is seldom a column's name. */
export function isValue(cell: string): boolean {
  return (
    cell.length < MAX_VALUE_LENGTH && /^[-+(\p{Sc} ]*[.,]?\d[\d\s.,:/'+\-eETZ]*[%)\p{Sc}]?$/u.test(trimValue(cell))
  );
}

/** Counts the cells up to the last one that is not blank. */
export function filledLengthOf(cells: Cells): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

/** Returns the table's number of cells per row. Narrow rows count less, because titles and notes are narrow. */
export function usualWidth(rows: readonly Cells[]): number {
  const weights = new Map<number, number>();
  for (const { length } of rows) {
    weights.set(length, (weights.get(length) ?? 0) + Math.min(length, FULL_WEIGHT_WIDTH));
  }
  let bestWidth = 0;
  let bestWeight = 0;
  for (const [width, weight] of weights) {
    if (weight > bestWeight) {
      bestWidth = width;
      bestWeight = weight;
    }
  }
  return bestWidth;
}

/** Tells whether a row could be a header: it has no values, or only years in order. */
export function looksLikeNames(cells: Cells): boolean {
  const values = cells.filter(isValue).map(Number);
  if (!values.every(isYear)) {
    return false;
  }
  const steps = values.slice(1).map((year, index) => year - values[index]!);
  if (values.length < 3) {
    return values.length === 0 || Math.abs(steps[0] ?? 0) === 1;
  }
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

function isYear(value: number): boolean {
  return Number.isInteger(value) && value > 1800 && value < 2200;
}

/**
 * Returns the index of the header among a table's first rows, none of which is blank. The rows before it are titles.
 * When in doubt it takes the earlier row, since a title that is read as data gets noticed, and skipped data does not.
 */
export function findHeader(rows: readonly Cells[], schema?: RowSchema): number {
  const headerByNames = schema ? findHeaderByFieldNames(rows, schema) : undefined;
  return headerByNames ?? findHeaderByShape(rows);
}

/** Finds the row that names the most fields, if it names at least half as many as are required. */
function findHeaderByFieldNames(rows: readonly Cells[], schema: RowSchema): number | undefined {
  const matchCounts = rows.slice(0, MAX_TITLE_ROWS).map((cells) => countMatchingFields(schema, cells));
  const bestCount = Math.max(0, ...matchCounts);
  const requiredCount = schema.fields.filter((field) => !field.optional).length;
  return bestCount > 0 && bestCount * 2 >= requiredCount ? matchCounts.indexOf(bestCount) : undefined;
}

/** Finds the first row that is as full as the table's rows, and then checks whether a row above it is the header. */
function findHeaderByShape(rows: readonly Cells[]): number {
  const width = usualWidth(rows);
  const body = rows.filter((cells) => cells.length === width);
  const usualFilledCount = weightedMedian(body.map(countFilled));
  const usualFilledLength = weightedMedian(body.map(filledLengthOf));
  const isSparse = (cells: Cells) => {
    const endsEarly = filledLengthOf(cells) < usualFilledLength;
    if (countFilled(cells) === 1) {
      return usualFilledCount > 2 || endsEarly;
    }
    return countFilled(cells) * 2 <= usualFilledCount && endsEarly;
  };
  const fitsTable = (cells: Cells) =>
    filledLengthOf(cells) >= usualFilledLength && filledLengthOf(cells) <= width && !isComment(cells);
  const firstFullRow = rows.slice(0, MAX_TITLE_ROWS).findIndex((cells) => fitsTable(cells) && !isSparse(cells));
  if (firstFullRow <= 0) {
    return findHeaderUnderSettings(rows);
  }

  const above = rows.slice(0, firstFullRow);
  const earlierTable = above.findIndex(
    (cells, index) => !isSparse(cells) && startsTable(cells, above.slice(index + 1)),
  );
  if (earlierTable >= 0) {
    return earlierTable;
  }
  const labelsValues = labelsValueColumns(rows[firstFullRow]!, rows.slice(firstFullRow + 1));
  if (looksLikeNames(rows[firstFullRow]!) && (above.every(isSparse) || labelsValues)) {
    return firstFullRow;
  }
  const lastDenseRow = above.findLastIndex((cells) => !isSparse(cells));
  if (lastDenseRow >= 0) {
    return lastDenseRow;
  }
  // Either the full row has names with a number among them, or the header is above it and leaves most columns unnamed.
  const lastPaddedRow = above.findLastIndex((cells) => cells.length === width);
  return lastPaddedRow < 0 || labelsValues ? firstFullRow : lastPaddedRow;
}

/**
 * Tells whether a row is the header of a table of its own. Of two tables in a file the first is read, even if the
 * second is longer, because the rows of the second are then rejected, which gets noticed.
 */
function startsTable(cells: Cells, below: readonly Cells[]): boolean {
  const body = below.slice(0, MIN_TABLE_ROWS).filter(({ length }) => length === cells.length);
  const isHeader = countFilled(cells) > 2 && !isComment(cells) && looksLikeNames(cells);
  return isHeader && body.length === MIN_TABLE_ROWS && labelsValueColumns(cells, body) && !body.some(looksLikeNames);
}

/**
 * Finds the header under lines like `Operator,Al`, which instruments write above their measurements, and which can be
 * as wide as the table. Returns 0 when there are no such lines.
 */
function findHeaderUnderSettings(rows: readonly Cells[]): number {
  const lastTextRow = rows.findLastIndex((cells) => !cells.every(isValue));
  const measurementCount = rows.length - lastTextRow - 1;
  if (lastTextRow < 2 || lastTextRow >= MAX_TITLE_ROWS || measurementCount <= lastTextRow) {
    return 0;
  }
  const above = rows.slice(0, lastTextRow);
  const candidate = rows[lastTextRow]!;
  const areSettings = above.every((cells) => countFilled(cells) <= 2 && !isValue(cells[0]!));
  const isHeader = candidate.length === 2 && candidate.every((cell) => !isBlank(cell) && !isValue(cell));
  return areSettings && isHeader && above.some((cells) => cells.some(isValue)) ? lastTextRow : 0;
}

/** Counts the cells that are not blank. */
export function countFilled(cells: Cells): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

/** Returns the median of cell counts, each weighted by itself, so that many short rows do not outweigh a few full ones. */
function weightedMedian(counts: readonly number[]): number {
  let remaining = counts.reduce((sum, count) => sum + count, 0) / 2;
  for (const count of [...counts].sort((a, b) => b - a)) {
    remaining -= count;
    if (remaining <= 0) {
      return count;
    }
  }
  return 0;
}

/** Tells whether a row has words, or years in order, over most of the columns that hold values below it. */
export function labelsValueColumns(cells: Cells, below: readonly Cells[]): boolean {
  const sample = below.slice(0, VALUE_SAMPLE_ROWS);
  const holdsValues = (column: number) => sample.filter((row) => isValue(row[column] ?? '')).length * 2 > sample.length;
  const labels = cells.filter((_, column) => holdsValues(column));
  if (labels.length === 0) {
    return false;
  }
  const words = labels.filter((cell) => !isBlank(cell) && !isValue(cell));
  return words.length * 2 >= labels.length || (labels.every(isValue) && looksLikeNames(labels));
}
