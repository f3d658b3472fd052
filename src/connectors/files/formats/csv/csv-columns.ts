import { FatalError } from '../../../../core/errors.js';
import { listNames, quoteForMessage, uniqueNames } from '../../../../schema/records/column-names.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { classifyColumn } from '../../table/another-table.js';
import { filledLengthOf, isBlank, isValue, usualWidth } from '../../table/find-header.js';
import { isRejectsHeader, warnIfHeaderMayBeRecord, defaultColumnNames } from '../../table/table-guesses.js';
import { columnList, type CsvOptions } from './csv-options.js';
import type { SampleRow } from './sample-rows.js';

type Warn = (message: string) => void;

/** When this share of the rows has one width, that is how the file is written. */
const CONSISTENT_SHARE = 0.8;

/** How a file's rows fit under its columns. */
export interface RowShape {
  /** The number of cells in a row. It differs from that of the columns when only one of them ends in a delimiter. */
  readonly width: number;
  /** Rows leave out their empty last cells. */
  readonly isRagged: boolean;
  /** Tells the user what to do when every row has a cell more than there are columns. */
  readonly missingNameAdvice?: string;
  /** Tells whether a row that is wider than the others only has delimiters after its last cell. */
  readonly hasOnlyTrailingDelimiters?: (cells: readonly string[]) => boolean;
}

/** Returns the names of the columns: those of the `columns` option, those of the header, or else default ones. */
export function nameColumns(
  header: string[] | undefined,
  body: SampleRow[],
  schema: RowSchema | undefined,
  options: CsvOptions,
  name: string,
  warn: Warn,
) {
  const given = columnList(options.columns);
  const width = usualWidth(body.map(({ cells }) => cells));
  if (!header) {
    return given ?? defaultColumnNames(width || (schema?.fields.length ?? 0), schema, warn);
  }
  if (isRejectsHeader(header, given)) {
    return header;
  }
  if (given && (given.length > Math.max(header.length, width) || given.length < filledLengthOf(header))) {
    const shown = listNames(header);
    throw new FatalError(`columns has ${given.length} names, but ${name} has ${header.length} columns: ${shown}.`);
  }
  if (options.header === undefined) {
    warnIfHeaderMayBeRecord(header, given, schema, warn);
  }
  return given ?? header;
}

/** Finds how many cells a row has. A row with another number of cells is rejected, unless that is plainly how the whole file is written. */
export function detectRowShape(columns: readonly string[], body: SampleRow[], warn: Warn): RowShape {
  const rows = body.map(({ cells }) => cells);
  const commonWidth = usualWidth(rows);
  const commonRows = rows.filter((cells) => cells.length === commonWidth && filledLengthOf(cells) <= columns.length);
  const differsOnlyByEmptyCells = commonWidth !== columns.length && commonWidth >= filledLengthOf(columns);
  const isConsistent =
    commonRows.length >= rows.length * CONSISTENT_SHARE && (commonRows.length > 1 || commonWidth < columns.length);
  if (differsOnlyByEmptyCells && isConsistent) {
    if (commonWidth > columns.length) {
      warn('rows have more cells than the header; those are empty, and were left out');
    }
    return { width: commonWidth, isRagged: false };
  }
  if (rows.length > 1 && rows.every((cells) => cells.length === columns.length + 1)) {
    // Which cell has no name is not for the reader to guess: a wrong guess would shift every value.
    const example = quoteForMessage(['row', ...uniqueNames(columns)].join(','));
    const missingNameAdvice =
      'the header may lack a name, as when R writes row names. ' +
      `If so, add it, or set columns to a name for each cell, such as ${example}`;
    warn(`the first rows all have one cell too many: ${missingNameAdvice}`);
    return { width: columns.length, isRagged: false, missingNameAdvice };
  }
  const shortRowCount = rows.filter((cells) => cells.length < columns.length && cells.length > 1).length;
  const isRagged = shortRowCount >= 3 && shortRowCount * 5 >= rows.length && rows.every((cells) => cells.at(-1) !== '');
  if (isRagged) {
    warn('many rows have fewer cells than the header; the missing last cells were read as empty');
  }
  return { width: columns.length, isRagged, hasOnlyTrailingDelimiters: trailingDelimiterTest(columns.length, rows) };
}

/**
 * An empty surplus cell may also be the empty last cell of a row that an unquoted delimiter has shifted. So it is
 * accepted only where such cells are the file's habit or the last column is never empty, and no cell looks shifted.
 */
function trailingDelimiterTest(
  width: number,
  rows: readonly (readonly string[])[],
): RowShape['hasOnlyTrailingDelimiters'] {
  const hasEmptySurplus = (cells: readonly string[]) => cells.length > width && filledLengthOf(cells) <= width;
  const exactRows = rows.filter((cells) => cells.length === width);
  const surplusCount = rows.filter(hasEmptySurplus).length;
  const isHabit = surplusCount > 1 && surplusCount >= exactRows.length;
  const isLastColumnFull = exactRows.length > 0 && exactRows.every((cells) => !isBlank(cells.at(-1)!));
  if (!isHabit && !isLastColumnFull) {
    return undefined;
  }
  const contents = Array.from({ length: width }, (_, column) => classifyColumn(exactRows, column));
  const isSpaced = exactRows.some((cells) => cells.some((cell) => cell.startsWith(' ')));
  const looksShifted = (cell: string, column: number) =>
    !isBlank(cell) && ((contents[column] === 'values' && !isValue(cell)) || (!isSpaced && cell.startsWith(' ')));
  return (cells) => hasEmptySurplus(cells) && !cells.some(looksShifted);
}
