import { describeFieldErrors } from '../../core/errors.js';
import type { RejectedRecord } from '../../core/store.js';
import type { InputEntity } from '../../repository/entities/input.entity.js';
import { encodeCsvCell, type CsvCellRules } from '../../schema/values/csv-quoting.js';
import { findQuotedEmptyCells, QUOTED_EMPTY } from '../../schema/values/quoted-empty-cells.js';

/** The column that a download of rejects adds to their own. */
export const ERROR_COLUMN = 'error';
/** It makes spreadsheets open the file as UTF-8. */
const BYTE_ORDER_MARK = '\uFEFF';
/** A spreadsheet may split the file at any of the common delimiters, so a cell with any of them is quoted. */
const ALWAYS_QUOTED = /["\r\n,;\t]/;
const PLAIN_NUMBER = /^[+-]?\d+([.,]\d+)?$/;

/** Whether a reader has taken data from a column that is named as the one that a download adds. */
export function usesErrorColumn(inputs: readonly InputEntity[]): boolean {
  return inputs.some(({ description }) => description !== null && Object.hasOwn(description.mapping, ERROR_COLUMN));
}

/**
 * Whether the last column is the one that a download has added.
 * @param hasOwnErrorColumn See `usesErrorColumn`. The first column of that name is then the file's own.
 */
export function endsInAddedColumn(columns: readonly string[], hasOwnErrorColumn: boolean): boolean {
  return columns.at(-1) === ERROR_COLUMN && (!hasOwnErrorColumn || columns.indexOf(ERROR_COLUMN) < columns.length - 1);
}

/** @param asRows Whether all are rows under one header. Otherwise each is shown by its location and its raw text. */
export async function* rejectsAsCsv(
  rejects: AsyncIterable<RejectedRecord>,
  asRows: boolean,
  hasOwnErrorColumn: boolean,
): AsyncIterable<string> {
  let needsHeader = asRows;
  yield BYTE_ORDER_MARK + (asRows ? '' : toCsvLine(['step', 'file', 'line', 'raw', ERROR_COLUMN], ','));
  for await (const { step, file = '', line: number = '', raw = '', row, errors } of rejects) {
    const error = describeFieldErrors(errors);
    if (!asRows || !row) {
      yield toCsvLine([step, file, String(number), raw, error], ',');
      continue;
    }
    // A corrected download that is rejected again has an error column already.
    const width = row.columns.length - (endsInAddedColumn(row.columns, hasOwnErrorColumn) ? 1 : 0);
    if (needsHeader) {
      yield toCsvLine([...row.columns.slice(0, width), ERROR_COLUMN], row.delimiter);
    }
    needsHeader = false;
    const cells = Array.from({ length: width }, (_, index) => row.cells[index] ?? '');
    // Surplus cells follow the error, so that the row stays wrong until someone has looked at it.
    const surplus = row.cells.slice(row.columns.length);
    yield toCsvLine([...cells, error, ...surplus], row.delimiter, findQuotedEmptyCells(raw, row));
  }
}

/** A CSV file with only a header. */
export function headerAsCsv(columns: readonly string[], delimiter = ','): string {
  return BYTE_ORDER_MARK + toCsvLine(columns, delimiter);
}

function toCsvLine(cells: readonly string[], delimiter: string, quotedEmptyCells?: ReadonlySet<number>): string {
  const rules: CsvCellRules = {
    needsQuotes: (text) => ALWAYS_QUOTED.test(text) || text.includes(delimiter),
    escapeFormulas: true,
    signedNumber: PLAIN_NUMBER,
  };
  const written = cells.map((cell, index) =>
    cell === '' && quotedEmptyCells?.has(index) ? QUOTED_EMPTY : encodeCsvCell(cell, rules),
  );
  return `${written.join(delimiter)}\r\n`;
}
