/// <reference lib="es2024.string" />
import {
  createAsciiTable,
  MAX_NUMBER_BYTES,
  writeNumber,
  writePlainText,
  writeQuotedText,
} from '../../../../core/utf8.js';
import { FORMULA_START_CHARACTERS } from '../../../../schema/values/csv-quoting.js';
import type { Column } from '../../write/columns.js';
import { cellText } from '../../write/value-text.js';

const APOSTROPHE = 39;
const SPACE = 32;
const QUOTE = 34;
/** Within quotes, only a quote is special: it is written twice. */
const DOUBLED_QUOTES = new Uint8Array(0x80).fill(QUOTE, QUOTE, QUOTE + 1);
const FORMULA_STARTS = createAsciiTable(FORMULA_START_CHARACTERS);
/** The room for a line end, and for the quotes of a row that has one empty cell. */
const ENDING_BYTES = 4;
const MAX_ROW_BYTES_ESTIMATE = 1024;

/** Writes rows straight to UTF-8, which takes a third less time than joining and encoding their text, and makes no garbage. */
export class CsvBytes {
  private readonly special: Uint8Array;
  private readonly delimiter: number;
  /** The bytes that a row took last time, from which the next buffer is sized. */
  private rowBytes = 64;

  /** This class leaves cells unquoted where it can, and needs a delimiter of one byte that is not a digit. */
  static supports(delimiter: string, quoteAll: boolean): boolean {
    return !quoteAll && /^[\t -/:-~]$/.test(delimiter);
  }

  /** @param numbersAreSafe No number holds the delimiter. */
  constructor(
    delimiter: string,
    private readonly lineEnd: string,
    private readonly lossless: boolean,
    private readonly numbersAreSafe: boolean,
  ) {
    this.special = createAsciiTable(`"\r\n${delimiter}`);
    this.delimiter = delimiter.charCodeAt(0);
  }

  /**
   * Returns undefined when a cell has half of a surrogate pair.
   * @param encodeCell Gives a text that is not plain its quotes and its guard against formulas.
   */
  encode<Item>(items: readonly Item[], columns: readonly Column<Item>[], encodeCell: (text: string) => string) {
    const { special, delimiter, lineEnd, lossless, numbersAreSafe } = this;
    let bytes = Buffer.allocUnsafe(items.length * this.rowBytes + ENDING_BYTES);
    let size = 0;
    for (let row = 0; row < items.length; row++) {
      const rowStart = size;
      for (let index = 0; index < columns.length; index++) {
        const column = columns[index]!;
        const value = column.get(items[row]!);
        const isBareNumber = typeof value === 'number' && numbersAreSafe;
        const text = isBareNumber ? '' : cellText(value, column.heading);
        // Three bytes for each character are enough for a doubled quote too. A text has no use for `MAX_NUMBER_BYTES`,
        // which leaves room for its quotes and its formula guard.
        const neededBytes = size + 1 + text.length * 3 + MAX_NUMBER_BYTES + ENDING_BYTES;
        if (neededBytes > bytes.length) {
          bytes = Buffer.concat([bytes.subarray(0, size)], neededBytes + size);
        }
        if (index > 0) {
          bytes[size] = delimiter;
          size++;
        }
        if (isBareNumber) {
          size = writeNumber(value, bytes, size);
        } else if (text !== '') {
          const first = text.charCodeAt(0);
          const mayBeFormula = first < 0x80 && FORMULA_STARTS[first] === 1 && typeof value !== 'number';
          const mayBeAmbiguous = lossless && (first <= SPACE || first === APOSTROPHE || first >= 0x80);
          const end = mayBeFormula || mayBeAmbiguous ? -1 : writeShortCell(text, bytes, size, special);
          if (end < 0 && !text.isWellFormed()) {
            return undefined;
          }
          size = end < 0 ? size + bytes.write(encodeCell(text), size) : end;
        } else if (lossless && value !== null && value !== undefined) {
          size += bytes.write('""', size);
        }
      }
      // Readers skip an empty line, so a row of one empty cell is quoted.
      if (size === rowStart && !lossless) {
        size += bytes.write('""', size);
      }
      for (let index = 0; index < lineEnd.length; index++) {
        bytes[size] = lineEnd.charCodeAt(index);
        size++;
      }
    }
    this.rowBytes = Math.min(Math.ceil((size * 1.1) / items.length) + ENDING_BYTES, MAX_ROW_BYTES_ESTIMATE);
    return bytes.subarray(0, size);
  }
}

/** The second way succeeds only where the first failed at a special character, so no cell gets needless quotes. */
function writeShortCell(text: string, bytes: Buffer, start: number, special: Uint8Array): number {
  const end = writePlainText(text, bytes, start, special);
  return end < 0 ? writeQuotedText(text, bytes, start, DOUBLED_QUOTES) : end;
}
