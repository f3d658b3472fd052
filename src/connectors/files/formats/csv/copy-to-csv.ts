import { isUtf8 } from 'node:buffer';
import { type CopyCellType, unescapeCopyCell } from '../../../../core/copy-rows.js';
import type { EncodedRow } from '../../../../core/encoded-row.js';
import { FORMULA_START_CHARACTERS } from '../../../../schema/values/csv-quoting.js';

const TAB = 9;
const SPACE = 32;
const QUOTE = 34;
const APOSTROPHE = 39;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NINE = 57;
const LETTER_N = 78;
const BACKSLASH = 92;
const LETTER_T = 116;
/** The first byte of a byte-order mark, which needs quotes. Few other characters begin with it. */
const MARK_START = 0xef;
const TRUE = Buffer.from('true');
const FALSE = Buffer.from('false');
/** A float of so few characters is printed alike by PostgreSQL and JavaScript, unless it has an exponent or is -0. */
const MAX_PLAIN_FLOAT_BYTES = 15;
/** The most that a cell grows by beside its doubled quotes: from `1e+20` to its 21 digits. */
const MAX_CELL_GROWTH = 24;

/**
 * Turns rows of PostgreSQL's COPY into the bytes that the CSV writer makes of their items. Only plain cells are copied
 * here. Any other is decoded and goes through the writer's own `encodeCell`, so the rules stay in one place.
 */
export class CopyToCsv {
  private readonly delimiter: number;
  /** Has a 1 for each byte at which the copying of a cell stops. */
  private readonly stops = new Uint8Array(256);
  /** Has a 1 for each first byte of a text that may need a guard against formulas, or quotes for being blank. */
  private readonly doubtfulStarts = new Uint8Array(256);
  private output = Buffer.alloc(0);
  private size = 0;

  /** No number or boolean holds one of these delimiters. */
  static supports(delimiter: string): boolean {
    return /^[,;|\t]$/.test(delimiter);
  }

  constructor(
    delimiter: string,
    private readonly lineEnd: string,
    private readonly lossless: boolean,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
    for (const byte of [TAB, QUOTE, BACKSLASH, MARK_START, this.delimiter]) {
      this.stops[byte] = 1;
    }
    for (const byte of Buffer.from(FORMULA_START_CHARACTERS)) {
      this.doubtfulStarts[byte] = 1;
    }
    if (lossless) {
      this.doubtfulStarts.fill(1, 0, SPACE + 1).fill(1, 0x80);
      this.doubtfulStarts[APOSTROPHE] = 1;
    }
  }

  /** Writes a cell for each of `types`. Returns undefined if a row is not UTF-8. */
  encode(rows: readonly EncodedRow[], types: readonly CopyCellType[], encodeCell: (text: string) => string) {
    const inputBytes = rows.reduce((sum, { start, end }) => sum + end - start, 0);
    this.output = Buffer.allocUnsafe(Math.ceil(inputBytes * 1.25));
    this.size = 0;
    for (const row of rows) {
      this.writeRow(row, types, encodeCell);
    }
    const bytes = this.output.subarray(0, this.size);
    this.output = Buffer.alloc(0);
    return isUtf8(bytes) ? bytes : undefined;
  }

  private writeRow(row: EncodedRow, types: readonly CopyCellType[], encodeCell: (text: string) => string): void {
    const { bytes, end } = row;
    const { stops, delimiter, lineEnd } = this;
    this.reserve(2 * (end - row.start) + (types.length + 1) * MAX_CELL_GROWTH);
    const { output } = this;
    const rowStart = this.size;
    let size = rowStart;
    let at = row.start;
    for (let index = 0; index < types.length; index++) {
      if (index > 0) {
        output[size] = delimiter;
        size++;
      }
      // Most cells are plain, so each is copied while it is scanned, and written again if it turns out not to be.
      const from = at;
      const cellStart = size;
      while (at < end && stops[bytes[at]!] === 0) {
        output[size] = bytes[at]!;
        size++;
        at++;
      }
      const type = types[index]!;
      const isCopied = at === end || bytes[at] === TAB;
      if (!isCopied || !this.isPlain(type, bytes, from, at)) {
        while (at < end && bytes[at] !== TAB) {
          at++;
        }
        this.size = cellStart;
        this.writeOtherCell(type, bytes, from, at, encodeCell);
        size = this.size;
      }
      at++;
    }
    // Readers skip an empty line, so a row of one empty cell is quoted.
    if (size === rowStart && !this.lossless) {
      size += output.write('""', size);
    }
    for (let index = 0; index < lineEnd.length; index++) {
      output[size + index] = lineEnd.charCodeAt(index);
    }
    this.size = size + lineEnd.length;
  }

  /** Whether a cell that has no special byte can stay as it is. */
  private isPlain(type: CopyCellType, bytes: Uint8Array, from: number, to: number): boolean {
    switch (type) {
      case 'integer':
        return true;
      case 'boolean':
        return false;
      case 'float': {
        const mayBeNegativeZero = bytes[from] === MINUS && to - from === 2;
        return to - from <= MAX_PLAIN_FLOAT_BYTES && !mayBeNegativeZero && isDecimal(bytes, from, to);
      }
      case 'text':
        return from === to ? !this.lossless : this.doubtfulStarts[bytes[from]!] === 0 || isDecimal(bytes, from, to);
    }
  }

  private writeOtherCell(
    type: CopyCellType,
    bytes: Uint8Array,
    from: number,
    to: number,
    encodeCell: (text: string) => string,
  ): void {
    const isNull = to - from === 2 && bytes[from] === BACKSLASH && bytes[from + 1] === LETTER_N;
    if (isNull) {
      return;
    }
    if (type === 'boolean') {
      return this.writeWord(bytes[from] === LETTER_T ? TRUE : FALSE);
    }
    const needsOnlyQuotes = type === 'text' && from < to && this.doubtfulStarts[bytes[from]!] === 0;
    if (needsOnlyQuotes && this.tryWriteQuoted(bytes, from, to)) {
      return;
    }
    const text = unescapeCopyCell(Buffer.from(bytes.buffer, bytes.byteOffset + from, to - from).toString())!;
    this.size += this.output.write(type === 'float' ? String(Number(text)) : encodeCell(text), this.size);
  }

  /** Writes a cell in quotes. It gives up at a byte that does not show by itself whether the cell needs them. */
  private tryWriteQuoted(bytes: Uint8Array, from: number, to: number): boolean {
    const { output } = this;
    output[this.size] = QUOTE;
    let size = this.size + 1;
    for (let at = from; at < to; at++) {
      const byte = bytes[at]!;
      if (byte === BACKSLASH || byte === MARK_START) {
        return false;
      }
      output[size] = byte;
      size++;
      if (byte === QUOTE) {
        output[size] = QUOTE;
        size++;
      }
    }
    output[size] = QUOTE;
    this.size = size + 1;
    return true;
  }

  private writeWord(word: Buffer): void {
    for (let index = 0; index < word.length; index++) {
      this.output[this.size + index] = word[index]!;
    }
    this.size += word.length;
  }

  private reserve(byteCount: number): void {
    if (this.size + byteCount > this.output.length) {
      this.output = Buffer.concat([this.output.subarray(0, this.size)], Math.ceil(this.size * 1.25) + byteCount);
    }
  }
}

/** Whether the bytes are digits and points, after a minus at most. */
function isDecimal(bytes: Uint8Array, from: number, to: number): boolean {
  for (let at = bytes[from] === MINUS ? from + 1 : from; at < to; at++) {
    const byte = bytes[at]!;
    if ((byte < ZERO || byte > NINE) && byte !== POINT) {
      return false;
    }
  }
  return true;
}
