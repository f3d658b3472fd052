import { describeFieldErrors } from '../../core/errors.js';
import type { RejectedRecord } from '../../core/store.js';

const ERROR_COLUMN = 'error';
/** It makes spreadsheets open the file as UTF-8. */
const BYTE_ORDER_MARK = '\uFEFF';
const FORMULA = /^[=+\-@\t\r]/;
const PLAIN_NUMBER = /^[+-]?\d+([.,]\d+)?$/;

/** @param asRows Whether all are rows under one header. Otherwise each is shown by its place and its raw text. */
export async function* rejectsAsCsv(rejects: AsyncIterable<RejectedRecord>, asRows: boolean): AsyncIterable<string> {
  let needsHeader = asRows;
  yield BYTE_ORDER_MARK + (asRows ? '' : line(['step', 'file', 'line', 'raw', ERROR_COLUMN], ','));
  for await (const { step, file = '', line: number = '', raw = '', row, errors } of rejects) {
    const error = describeFieldErrors(errors);
    if (!asRows || !row) {
      yield line([step, file, String(number), raw, error], ',');
      continue;
    }
    // A corrected download that is rejected again has an error column already.
    const width = row.columns.length - (row.columns.at(-1) === ERROR_COLUMN ? 1 : 0);
    if (needsHeader) yield line([...row.columns.slice(0, width), ERROR_COLUMN], row.delimiter);
    needsHeader = false;
    const cells = Array.from({ length: width }, (_, index) => row.cells[index] ?? '');
    // Surplus cells follow the error, so that the row stays wrong until someone has looked at it.
    yield line([...cells, error, ...row.cells.slice(row.columns.length)], row.delimiter);
  }
}

function line(cells: readonly string[], delimiter: string): string {
  const written = cells.map((cell) => {
    const text = FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
    return /["\r\n,;\t]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${written.join(delimiter)}\r\n`;
}
