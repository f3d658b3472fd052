import { describeFieldErrors } from '../../core/errors.js';
import type { RejectedRecord } from '../../core/store.js';
import { encodeCsvCell, type CsvCellRules } from '../../schema/values/csv-quoting.js';

/** The column that a download of rejects adds to their own. */
export const ERROR_COLUMN = 'error';
/** It makes spreadsheets open the file as UTF-8. */
const BYTE_ORDER_MARK = '\uFEFF';
/** A spreadsheet may split the file at any of the common delimiters, so a cell with any of them is quoted. */
const ALWAYS_QUOTED = /["\r\n,;\t]/;
const PLAIN_NUMBER = /^[+-]?\d+([.,]\d+)?$/;

/** @param asRows Whether all are rows under one header. Otherwise each is shown by its location and its raw text. */
export async function* rejectsAsCsv(rejects: AsyncIterable<RejectedRecord>, asRows: boolean): AsyncIterable<string> {
  let needsHeader = asRows;
  yield BYTE_ORDER_MARK + (asRows ? '' : toCsvLine(['step', 'file', 'line', 'raw', ERROR_COLUMN], ','));
  for await (const { step, file = '', line: number = '', raw = '', row, errors } of rejects) {
    const error = describeFieldErrors(errors);
    if (!asRows || !row) {
      yield toCsvLine([step, file, String(number), raw, error], ',');
      continue;
    }
    // A corrected download that is rejected again has an error column already.
    const width = row.columns.length - (row.columns.at(-1) === ERROR_COLUMN ? 1 : 0);
    if (needsHeader) {
      yield toCsvLine([...row.columns.slice(0, width), ERROR_COLUMN], row.delimiter);
    }
    needsHeader = false;
    const cells = Array.from({ length: width }, (_, index) => row.cells[index] ?? '');
    // Surplus cells follow the error, so that the row stays wrong until someone has looked at it.
    yield toCsvLine([...cells, error, ...row.cells.slice(row.columns.length)], row.delimiter);
  }
}

/** A CSV file with only a header. */
export function headerAsCsv(columns: readonly string[], delimiter = ','): string {
  return BYTE_ORDER_MARK + toCsvLine(columns, delimiter);
}

function toCsvLine(cells: readonly string[], delimiter: string): string {
  const rules: CsvCellRules = {
    needsQuotes: (text) => ALWAYS_QUOTED.test(text) || text.includes(delimiter),
    escapeFormulas: true,
    signedNumber: PLAIN_NUMBER,
  };
  const written = cells.map((cell) => encodeCsvCell(cell, rules));
  return `${written.join(delimiter)}\r\n`;
}
