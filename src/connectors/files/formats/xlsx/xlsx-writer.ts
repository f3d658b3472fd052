import { FatalError } from '../../../../core/errors.js';
import type { ItemWriter } from '../../../../core/writer.js';
import type { ColumnOptions } from '../../write/columns.js';
import type { OutputFileOptions } from '../../write/output-format.js';
import { outputEncoding } from '../../write/output-encoding.js';
import { spooledWriter } from '../../write/spooled-writer.js';
import { cellText, invalidValue } from '../../write/value-text.js';
import { columnLetters } from './column-letters.js';
import { ROW_NUMBER_PLACEHOLDER, STYLE, writeWorkbook } from './workbook-writer.js';

/** Options of `xlsxWriter`. Each line of `header` and `footer` becomes a row of one cell. */
export interface XlsxWriterOptions<Item> extends Omit<OutputFileOptions<Item>, 'maxBytes'>, ColumnOptions<Item> {
  /** The name of the sheet. Default: `Sheet1`. */
  readonly sheet?: string;
  /** Whether a row of column names comes first. Default: true. */
  readonly headings?: boolean;
}

const MAX_ROWS = 1_048_576;
const MAX_ROWS_OF_TEXT = 100;
const MAX_CELL_LENGTH = 32_767;
const MAX_SHEET_NAME_LENGTH = 31;
const DAY = 86_400_000;
const DAY_ZERO = Date.UTC(1899, 11, 30);
/** Spreadsheets disagree on the days before, because Excel counts a 29 February 1900. */
const FIRST_DATE = Date.UTC(1900, 2, 1);
const END_OF_DATES = Date.UTC(10_000, 0, 1);

/** Writes an Excel workbook. Numbers, booleans and dates (in UTC) keep their types, and text is never a formula. */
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
    return lines.map((line) => `${renderTextCell('A', line, null)}\n`).join('');
  };
  const headingRow = (headings: readonly string[]) =>
    `${headings.map((text, index) => renderTextCell(columnLetters(index), text, null, ` s="${STYLE.heading}"`)).join('')}\n`;

  return spooledWriter<Item>(
    {
      extension: 'xlsx',
      encoding: outputEncoding({}),
      settings: [],
      isTable: true,
      capacity: MAX_ROWS - 1 - (header || footer ? 2 * MAX_ROWS_OF_TEXT : 0),
      renderer({ list }) {
        const columns = list.map((column, index) => ({ ...column, letters: columnLetters(index) }));
        return (item) => {
          let cells = '';
          for (const { letters, get, heading } of columns) {
            cells += renderCell(letters, get(item), heading);
          }
          return `${cells}\n`;
        };
      },
      head: (lines, headings) => textRows(lines) + (hasHeadings && headings.length > 0 ? headingRow(headings) : ''),
      tail: textRows,
      pack: (rowsPath, path) => writeWorkbook(rowsPath, path, escapeText(sheet)),
    },
    options,
  );
}

/** The XML of a cell. A value keeps its type if a spreadsheet can hold it, and is otherwise written as text. */
function renderCell(letters: string, value: unknown, field: string): string {
  if (value === null || value === undefined) {
    return '';
  }
  const typedCell = (attribute: string, content: number | bigint) =>
    `<c r="${letters}${ROW_NUMBER_PLACEHOLDER}"${attribute}><v>${content}</v></c>`;
  if (typeof value === 'boolean') {
    return typedCell(' t="b"', Number(value));
  }
  // A spreadsheet keeps 15 digits, so longer whole numbers go in as text.
  if (typeof value === 'bigint' || (typeof value === 'number' && Number.isSafeInteger(value))) {
    if (value > -1e15 && value < 1e15) {
      return typedCell('', value);
    }
  } else if (typeof value === 'number' && Number.isFinite(value)) {
    return typedCell('', value);
  } else if (value instanceof Date && value.getTime() >= FIRST_DATE && value.getTime() < END_OF_DATES) {
    const days = (value.getTime() - DAY_ZERO) / DAY;
    return typedCell(` s="${Number.isInteger(days) ? STYLE.date : STYLE.time}"`, days);
  }
  return renderTextCell(letters, cellText(value, field), field);
}

function renderTextCell(letters: string, text: string, field: string | null, style = ''): string {
  if (text.length > MAX_CELL_LENGTH) {
    throw invalidValue(field, `is ${text.length} characters long, but a cell holds ${MAX_CELL_LENGTH}`);
  }
  const space = /\s/.test(text) ? ' xml:space="preserve"' : '';
  return `<c r="${letters}${ROW_NUMBER_PLACEHOLDER}"${style} t="inlineStr"><is><t${space}>${escapeText(text)}</t></is></c>`;
}

/** What XML cannot hold is spelt `_x0000_` in a workbook, so text that looks like that is escaped too. */
function escapeText(text: string): string {
  return text.replace(/[&<>"]|[^ -\ufffd]|_(?=x[\da-f]{1,4}(?![ -\ufffd])|x[\da-f]{1,4}_)/gi, (character) => {
    const code = character.charCodeAt(0);
    if ('&<>"\t\n\r'.includes(character)) {
      return `&#${code};`;
    }
    return `_x${code.toString(16).toUpperCase().padStart(4, '0')}_`;
  });
}
