import { createReadStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { FatalError } from '../../../../core/errors.js';
import type { ItemWriter } from '../../../../core/writer.js';
import type { ColumnOptions } from '../../write/columns.js';
import type { OutputFileOptions } from '../../write/output-format.js';
import { outputEncoding } from '../../write/output-encoding.js';
import { spooledWriter } from '../../write/spooled-writer.js';
import { checkedText, escapeText, renderCell, type ColumnType } from './cell-writer.js';
import { CELL, writeWorkbook } from './workbook-writer.js';

/** Options of `xlsxWriter`. Each line of `header` and `footer` becomes a row of one cell. */
export interface XlsxWriterOptions<Item> extends Omit<OutputFileOptions<Item>, 'maxBytes'>, ColumnOptions<Item> {
  /** The name of the sheet. Default: `Sheet1`. */
  readonly sheet?: string;
  /** Whether a row of column names comes first. Default: true. */
  readonly headings?: boolean;
  /**
   * By heading, what a column's text stands for, such as `12.50` or `2020-03-04`. It becomes a cell of that type where
   * the cell holds it exactly. A `date` may have a time of day; a `timestamptz` has a time zone too, and is written
   * in UTC.
   */
  readonly columnTypes?: Readonly<Record<string, 'number' | 'boolean' | 'date' | 'timestamptz' | 'time' | undefined>>;
}

const MAX_ROWS = 1_048_576;
const MAX_ROWS_OF_TEXT = 100;
const MAX_SHEET_NAME_LENGTH = 31;

/**
 * Writes an Excel workbook. Numbers, booleans and dates (in UTC) keep their types, and text is never a formula.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { xlsxWriter } from 'chunkwise/files';
 * import { tableReader } from 'chunkwise/sql';
 *
 * job('export-products').step('export', (step) =>
 *   step
 *     .read(() => tableReader('product'))
 *     .write(() => xlsxWriter({ name: 'products.xlsx' })),
 * );
 * ```
 */
export function xlsxWriter<Item>(options: XlsxWriterOptions<Item> = {}): ItemWriter<Item> {
  const { sheet = 'Sheet1', headings: hasHeadings = true, header, footer } = options;
  if (!/^(?!')[^\\/?*[\]:\p{C}]+(?<!')$/u.test(sheet) || sheet.length > MAX_SHEET_NAME_LENGTH) {
    throw new FatalError(`"${sheet}" cannot name a sheet: use 1 to 31 characters, and none of \\ / ? * [ ] :`);
  }
  if ((options as OutputFileOptions<Item>).maxBytes !== undefined) {
    throw new FatalError('The size of a workbook is not known until it is packed. Use maxItems, not maxBytes.');
  }
  const textRows = (lines: readonly string[]) => {
    if (lines.length > MAX_ROWS_OF_TEXT) {
      throw new FatalError(`A header or footer has over ${MAX_ROWS_OF_TEXT} rows.`);
    }
    return lines.map((line) => `${CELL.text}${checkedText(line, null)}\n`).join('');
  };
  const columnTypes = new Map<string, ColumnType | undefined>(Object.entries(options.columnTypes ?? {}));

  return spooledWriter<Item>(
    {
      extension: 'xlsx',
      encoding: outputEncoding({}),
      settings: [],
      isTable: true,
      capacity: MAX_ROWS - 1 - (header || footer ? 2 * MAX_ROWS_OF_TEXT : 0),
      renderer({ list }) {
        const columns = list.map((column) => ({ ...column, type: columnTypes.get(column.heading) }));
        return (item) => {
          let cells = '';
          for (const { get, type, heading } of columns) {
            cells += `${renderCell(get(item), type, heading)}\t`;
          }
          return `${cells}\n`;
        };
      },
      head: (lines, headings) => textRows(lines) + (hasHeadings && headings.length > 0 ? headingRow(headings) : ''),
      tail: textRows,
      pack: (rowsPath, path) => writeWorkbook(() => createReadStream(rowsPath, 'utf8'), path, escapeText(sheet)),
    },
    options,
  );
}

/** A workbook with only a row of column names. */
export async function headingsWorkbook(headings: readonly string[]): Promise<Buffer> {
  const bytes = new PassThrough();
  const [workbook] = await Promise.all([buffer(bytes), writeWorkbook(() => [headingRow(headings)], bytes, 'Sheet1')]);
  return workbook;
}

function headingRow(headings: readonly string[]): string {
  return `${headings.map((text) => CELL.heading + checkedText(text, null)).join('\t')}\n`;
}
