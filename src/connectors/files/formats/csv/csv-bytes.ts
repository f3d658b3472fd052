/// <reference lib="es2024.string" />
import { asciiSet, COUNT_BYTES, isCount, writeCount, writePlainText } from '../../../../core/utf8.js';
import type { Column } from '../../write/columns.js';
import { cellText } from '../../write/value-text.js';

const FORMULA_STARTS = asciiSet('=+-@\t');
/** A line end, and the quotes of a row that has one empty cell. */
const ENDING_BYTES = 4;

/** Writes rows straight to UTF-8, which takes a third less time than joining and encoding their text, and makes no garbage. */
export class CsvBytes {
  private readonly special: Uint8Array;
  private readonly delimiter: number;
  /** What a row took last time, from which the next buffer is sized. */
  private rowBytes = 64;

  /** It knows only cells that go without quotes, between single bytes that no count holds. */
  static suits(delimiter: string, quoteAll: boolean): boolean {
    return !quoteAll && /^[\t -/:-~]$/.test(delimiter);
  }

  constructor(
    delimiter: string,
    private readonly lineEnd: string,
  ) {
    this.special = asciiSet(`"\r\n${delimiter}`);
    this.delimiter = delimiter.charCodeAt(0);
  }

  /**
   * Undefined when a cell has half of a surrogate pair.
   * @param cell Gives any other text its quotes and its guard against formulas.
   */
  encode<Item>(items: readonly Item[], columns: readonly Column<Item>[], cell: (text: string) => string) {
    const { special, delimiter, lineEnd } = this;
    let bytes = Buffer.allocUnsafe(items.length * this.rowBytes + ENDING_BYTES);
    let size = 0;
    for (let row = 0; row < items.length; row++) {
      const rowStart = size;
      for (let index = 0; index < columns.length; index++) {
        const column = columns[index]!;
        const value = column.get(items[row]!);
        const text = typeof value === 'string' ? value : isCount(value) ? '' : cellText(value, column.heading);
        // Three bytes to a character also hold a doubled quote. The count's room holds the quotes and the guard.
        const room = size + 1 + text.length * 3 + COUNT_BYTES + ENDING_BYTES;
        if (room > bytes.length) bytes = Buffer.concat([bytes.subarray(0, size)], room + size);
        if (index > 0) bytes[size++] = delimiter;
        if (isCount(value)) size = writeCount(value, bytes, size);
        else if (text !== '') {
          const first = text.charCodeAt(0);
          const mayBeFormula = first < 0x80 && FORMULA_STARTS[first] === 1 && typeof value !== 'number';
          const end = mayBeFormula ? -1 : writePlainText(text, bytes, size, special);
          if (end < 0 && !text.isWellFormed()) return undefined;
          size = end < 0 ? size + bytes.write(cell(text), size) : end;
        }
      }
      // Readers pass over an empty line.
      if (size === rowStart) size += bytes.write('""', size);
      for (let index = 0; index < lineEnd.length; index++) bytes[size++] = lineEnd.charCodeAt(index);
    }
    this.rowBytes = Math.min(Math.ceil((size * 1.1) / items.length) + ENDING_BYTES, 1024);
    return bytes.subarray(0, size);
  }
}
