import { FatalError } from '../../../../core/errors.js';
import { firstRecordsOf } from '../../table/another-table.js';
import type { WithoutRow } from '../../../../schema/row-options.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { filledLengthOf, findHeader, isBlank } from '../../table/find-header.js';
import type { TableStart } from '../../table/later-headers.js';
import { countLinesAbove, NO_LINES_ABOVE, type LinesAbove } from '../../table/line-account.js';
import {
  isRejectsHeader,
  warnIfHeaderMayBeRecord,
  warnOfSkippedTitles,
  defaultColumnNames,
} from '../../table/table-guesses.js';
import { findHeaderAboveRecords, type TableRow } from '../../table/titles.js';
import { checkOptions, columnList } from '../csv/csv-options.js';
import type { OpenSheet } from './open-sheet.js';
import { SHEET_START, type SheetPosition, type SheetRow } from './sheet-rows.js';
import type { XlsxReaderOptions } from './xlsx-options.js';

const SAMPLE_ROWS = 300;
const SAMPLE_LENGTH = 4 * 1024 * 1024;

type Warn = (message: string) => void;

/** Where the table lies on a sheet. It follows from the first rows and the options alone, so it is never saved. */
export interface SheetLayout extends TableStart {
  /** None when the sheet is empty. */
  readonly columns: readonly string[];
  /** The number of empty columns to the left of the table. */
  readonly margin: number;
  /** The position before the first record. */
  readonly start: SheetPosition;
  readonly linesAbove: LinesAbove;
}

/**
 * Finds the header, the column names and the first record from the first rows of a sheet. `isEarlierRun` is for a
 * checkpoint without an account of rows: the rest of that sheet must be read under the header that its start was.
 */
export async function findSheetLayout(
  sheet: OpenSheet,
  schema: RowSchema | undefined,
  options: WithoutRow<XlsxReaderOptions>,
  name: string,
  warn: Warn,
  isEarlierRun: boolean,
): Promise<SheetLayout> {
  const { skipLines, header: hasHeader = true } = options;
  checkOptions({ skipLines });
  const { rows, before, ended } = await sampleRows(sheet, skipLines ?? 0);
  if (rows.length === 0) {
    return { columns: [], margin: 0, firstRecords: [], start: before, linesAbove: NO_LINES_ABOVE };
  }
  const allCells = toRectangle(rows).cells;
  const allRows = toTableRows(rows, allCells);
  let firstIndex = 0;
  if (skipLines === undefined && hasHeader) {
    firstIndex = isEarlierRun ? findHeader(allCells, schema) : findHeaderAboveRecords(allRows, schema, name);
  }
  const first = rows[firstIndex]!;
  const warnOfSheet: Warn = (message) => warn(`${name}: ${message}`);
  if (firstIndex > 0) {
    warnOfSkippedTitles(`row ${first.position.row}`, rows[0]!.cells, warnOfSheet);
  }
  const { cells, margin } = toRectangle(rows.slice(firstIndex));
  if (hasHeader && first.problem) {
    throw new FatalError(`${name}: a cell of the header ${first.problem.message}.`);
  }
  const columns = nameColumns(cells[0]!, schema, options, warnOfSheet);
  if (hasHeader && columns.length < filledLengthOf(cells[0]!)) {
    throw new FatalError(`columns has ${columns.length} names, but ${name} has ${filledLengthOf(cells[0]!)} columns.`);
  }
  if (hasHeader && cells.length === 1 && ended) {
    warnOfSheet('has a header and no records');
  }
  const table = toTableRows(rows.slice(firstIndex), cells);
  // Without a header, the blank rows between `before` and the first record are counted as that record is read.
  const linesAbove = hasHeader
    ? countLinesAbove(first.position.row, skipLines ?? 0, allRows.slice(0, firstIndex))
    : { ...NO_LINES_ABOVE, titles: before.row };
  if (!hasHeader) {
    return { columns, margin, firstRecords: firstRecordsOf(table), start: before, linesAbove };
  }
  return {
    columns,
    margin,
    header: cells[0],
    firstRecords: firstRecordsOf(table.slice(1)),
    start: first.position,
    linesAbove,
  };
}

function toTableRows(rows: readonly SheetRow[], cells: readonly string[][]): TableRow[] {
  return rows.map(({ position }, index) => ({
    cells: cells[index]!,
    line: position.row,
    isAfterBlankRow: index > 0 && position.row > rows[index - 1]!.position.row + 1,
  }));
}

/** The first rows below `skipRows`, the position before them, and whether the sheet ends with them. */
async function sampleRows(sheet: OpenSheet, skipRows: number) {
  const rows: SheetRow[] = [];
  let before = SHEET_START;
  for await (const batch of sheet.rows(SHEET_START)) {
    for (const row of batch) {
      if (row.position.row <= skipRows) {
        before = row.position;
        continue;
      }
      rows.push(row);
      if (rows.length === SAMPLE_ROWS || row.position.offset - before.offset > SAMPLE_LENGTH) {
        return { rows, before, ended: false };
      }
    }
  }
  return { rows, before, ended: true };
}

/** The rows as a spreadsheet program would save them in a CSV file, but without the empty columns on the left. */
function toRectangle(rows: readonly SheetRow[]): { cells: string[][]; margin: number } {
  const margin = Math.min(...rows.map(firstUsedColumn));
  const length = Math.max(1, ...rows.map(({ cells }) => filledLengthOf(cells) - margin));
  return { margin, cells: rows.map(({ cells }) => Array.from({ length }, (_, index) => cells[margin + index] ?? '')) };
}

/** The first column in which a row has a value or a problem. */
function firstUsedColumn({ cells, problem }: SheetRow): number {
  const firstFilled = cells.findIndex((cell) => !isBlank(cell));
  return Math.min(problem?.column ?? Infinity, firstFilled < 0 ? Infinity : firstFilled);
}

/** The names of the columns: those in the options, those in the first row, or default ones if there is no header. */
function nameColumns(
  first: readonly string[],
  schema: RowSchema | undefined,
  { columns, header }: WithoutRow<XlsxReaderOptions>,
  warn: Warn,
): readonly string[] {
  const given = columnList(columns);
  if (header === false) {
    return given ?? defaultColumnNames(Math.max(first.length, schema?.fields.length ?? 0), schema, warn);
  }
  if (isRejectsHeader(first, given)) {
    return first;
  }
  if (header === undefined) {
    warnIfHeaderMayBeRecord(first, given, schema, warn);
  }
  return given ?? first;
}
