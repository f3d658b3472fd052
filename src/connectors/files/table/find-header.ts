import { countMatchingFields } from '../../../schema/rows/column-matching.js';
import type { RowSchema } from '../../../schema/row-schema.js';
import { trimSpaces, trimValue } from '../../../schema/values/trim.js';

type Cells = readonly string[];

const MAX_TITLE_ROWS = 100;

/** A `#` before a single word, as in `#id` or `#fff`, starts a name or a value. */
const COMMENT = /^#(#|\S*\s)/;
/** So many rows under a row of names are a table, and no titles. */
const MIN_TABLE_ROWS = 3;

export function isBlank(cell: string): boolean {
  return trimSpaces(cell) === '';
}

/** A number, a date, a time or an amount: something that is seldom a column's name. */
export function isValue(cell: string): boolean {
  return cell.length < 40 && /^[-+(\p{Sc} ]*[.,]?\d[\d\s.,:/'+\-eETZ]*[%)\p{Sc}]?$/u.test(trimValue(cell));
}

/** The number of cells up to the last one that is not blank. */
export function filledLengthOf(cells: Cells): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

/** The table's number of cells per row. Narrow rows count less, because titles and notes are narrow. */
export function usualWidth(rows: readonly Cells[]): number {
  const weights = new Map<number, number>();
  for (const { length } of rows) weights.set(length, (weights.get(length) ?? 0) + Math.min(length, 4));
  return [...weights].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

/** No values, or only years in order. */
export function looksLikeNames(cells: Cells): boolean {
  const values = cells.filter(isValue).map(Number);
  if (!values.every((year) => Number.isInteger(year) && year > 1800 && year < 2200)) return false;
  const steps = values.slice(1).map((year, index) => year - values[index]!);
  if (values.length < 3) return values.length === 0 || Math.abs(steps[0] ?? 0) === 1;
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

/**
 * The index of the header among a table's first rows, none of them blank. The rows before it are titles. When in
 * doubt it takes the earlier row, since a title read as data shows, and data passed over as a title does not.
 */
export function findHeader(rows: readonly Cells[], schema?: RowSchema): number {
  if (schema) {
    const counts = rows.slice(0, MAX_TITLE_ROWS).map((cells) => countMatchingFields(schema, cells));
    const best = Math.max(0, ...counts);
    const required = schema.fields.filter((field) => !field.optional).length;
    if (best > 0 && best * 2 >= required) return counts.indexOf(best);
  }
  const width = usualWidth(rows);
  const body = rows.filter((cells) => cells.length === width);
  const [filled, extent] = [typical(body.map(countFilled)), typical(body.map(filledLengthOf))];
  const isSparse = (cells: Cells) =>
    countFilled(cells) === 1
      ? filled > 2 || filledLengthOf(cells) < extent
      : countFilled(cells) * 2 <= filled && filledLengthOf(cells) < extent;
  const fits = (cells: Cells) =>
    filledLengthOf(cells) >= extent && filledLengthOf(cells) <= width && !COMMENT.test(cells[0]!);
  const found = rows.slice(0, MAX_TITLE_ROWS).findIndex((cells) => fits(cells) && !isSparse(cells));
  if (found <= 0) return headerUnderSettings(rows);

  const above = rows.slice(0, found);
  const earlier = above.findIndex((cells, at) => !isSparse(cells) && startsTable(cells, above.slice(at + 1)));
  if (earlier >= 0) return earlier;
  const isNames = looksLikeNames(rows[found]!);
  if (isNames && (above.every(isSparse) || standsOut(rows[found]!, rows.slice(found + 1)))) return found;
  const full = above.findLastIndex((cells) => !isSparse(cells));
  if (full >= 0) return full;
  // Names with a number among them, or else a header that leaves most columns unnamed.
  const padded = above.findLastIndex((cells) => cells.length === width);
  return padded < 0 || standsOut(rows[found]!, rows.slice(found + 1)) ? found : padded;
}

/** Of two tables in a file the first is read, even if the second is longer: its rows are then rejected, which shows. */
function startsTable(cells: Cells, below: readonly Cells[]): boolean {
  const body = below.slice(0, MIN_TABLE_ROWS).filter(({ length }) => length === cells.length);
  const isHeader = countFilled(cells) > 2 && !COMMENT.test(cells[0]!) && looksLikeNames(cells);
  return isHeader && body.length === MIN_TABLE_ROWS && standsOut(cells, body) && !body.some(looksLikeNames);
}

/** Instruments write lines like `Operator,Al` above their measurements, and those can be as wide as the table. */
function headerUnderSettings(rows: readonly Cells[]): number {
  const last = rows.findLastIndex((cells) => !cells.every(isValue));
  if (last < 2 || last >= MAX_TITLE_ROWS || rows.length - last - 1 <= last) return 0;
  const above = rows.slice(0, last);
  const areSettings = above.every((cells) => countFilled(cells) <= 2 && !isValue(cells[0]!));
  const isHeader = rows[last]!.length === 2 && rows[last]!.every((cell) => !isBlank(cell) && !isValue(cell));
  return areSettings && isHeader && above.some((cells) => cells.some(isValue)) ? last : 0;
}

function countFilled(cells: Cells): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

/** The count that the middle cell's row has, so that many short rows do not outweigh a few full ones. */
function typical(counts: number[]): number {
  let rest = counts.reduce((sum, count) => sum + count, 0) / 2;
  return counts.sort((a, b) => b - a).find((count) => (rest -= count) <= 0) ?? 0;
}

/** Has words over most of the columns that hold values. */
function standsOut(cells: Cells, below: readonly Cells[]): boolean {
  const sample = below.slice(0, 20);
  const over = cells.filter((_, index) => sample.filter((row) => isValue(row[index] ?? '')).length * 2 > sample.length);
  const words = over.filter((cell) => !isBlank(cell) && !isValue(cell));
  return over.length > 0 && (words.length * 2 >= over.length || (over.every(isValue) && looksLikeNames(over)));
}
