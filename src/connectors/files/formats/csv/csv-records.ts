import { MAX_COLUMNS } from '../../../../schema/records/column-names.js';
import { filledLengthOf, isBlank } from '../../table/find-header.js';
import { badBytesMessage, hasBadBytes } from '../../text/bad-bytes.js';
import type { TextCursor, TextPosition } from '../../text/text-cursor.js';
import type { TextFile } from '../../text/text-file.js';
import type { CsvLayout } from './csv-layout.js';
import type { CsvOptions } from './csv-options.js';
import { MAX_RECORD_LENGTH, Tokenizer, type Flaw } from './tokenizer.js';

/** How much of a record that is too long is kept for its reject. */
const SHOWN_LENGTH = 1000;
/** When a quoted cell has this many delimiters, each just where a record would have one, it is made of records. */
const CONCLUSIVE_DELIMITER_COUNT = 10;
const SPACE = 32;
const DELETE = 127;
const END_OF_FILE_MARK = '\x1a';

/** The records of a table, without its blank rows. `next` never waits; when it has nothing, await `more`. */
export class CsvRecords {
  /** The last record is `text.slice(start, end)`, and starts on `line`. */
  text = '';
  start = 0;
  end = 0;
  line = 0;
  /** Why the last record cannot be read. */
  problem: string | undefined;
  /** Is called with the lines of a quoted cell that may be several records between two stray quotes. */
  onPossibleStrayQuotes: ((first: number, last: number) => void) | undefined;
  /** Is called with the line of a row whose empty surplus cells were dropped. */
  onTrailingDelimiters: ((line: number) => void) | undefined;

  private tokenizer: Tokenizer;
  private readonly maxLength: number;
  private readonly maxCells: number;
  private hasSkippedLongLine = false;

  private constructor(
    readonly cursor: TextCursor,
    private readonly encoding: string,
    private readonly layout: CsvLayout,
    private readonly options: CsvOptions,
    private readonly endLine: number,
  ) {
    this.maxLength = options.maxRecordLength ?? MAX_RECORD_LENGTH;
    this.maxCells = Math.min(MAX_COLUMNS, layout.width * 2 + 100);
    this.tokenizer = new Tokenizer(cursor, layout.dialect, this.maxLength);
  }

  /** Reads from `from` up to the first record that starts on `endLine` or later. Close its cursor. */
  static async open(text: TextFile, layout: CsvLayout, options: CsvOptions, from: TextPosition, endLine = Infinity) {
    return new CsvRecords(await text.cursor(from), text.encoding, layout, options, endLine);
  }

  /** Returns the cells of the next record, one for each column, unless it has a `problem`. The next call overwrites them. */
  next(): string[] | undefined {
    if (this.hasSkippedLongLine) {
      this.hasSkippedLongLine = false;
      return [];
    }
    const { tokenizer, cursor } = this;
    while (cursor.line < this.endLine) {
      const cells = tokenizer.next(this.maxCells);
      if (cells === undefined) {
        break;
      }
      if (tokenizer.flaw === undefined) {
        if (isBlankRow(cells) && !this.isBlankRecord(cells)) {
          continue;
        }
        if (tokenizer.spansLines && this.enclosesOtherRecords(cells)) {
          tokenizer.cutToFirstLine('unclosed quote');
        }
      }
      this.text = cursor.text;
      this.start = tokenizer.start;
      this.end = tokenizer.flaw === 'too long' ? Math.min(tokenizer.end, this.start + SHOWN_LENGTH) : tokenizer.end;
      this.line = tokenizer.line;
      this.problem = tokenizer.flaw ? this.describeFlaw(tokenizer.flaw) : this.fitToColumns(cells);
      return cells;
    }
    return undefined;
  }

  /** The indexes of the last record's cells that are written `""`, in order. */
  get quotedEmptyCells(): readonly number[] {
    return this.tokenizer.quotedEmptyCells;
  }

  /** Reads more of the file. Returns false at its end. */
  async more(): Promise<boolean> {
    const { cursor } = this;
    if (cursor.line >= this.endLine || cursor.ended) {
      return false;
    }
    if (cursor.pending > this.maxLength && !/[\r\n]/.test(cursor.text.slice(cursor.index))) {
      this.text = cursor.text.slice(cursor.index, cursor.index + SHOWN_LENGTH);
      this.start = 0;
      this.end = this.text.length;
      this.line = cursor.line;
      this.problem = this.describeFlaw('too long');
      this.hasSkippedLongLine = true;
      await cursor.skipLines(1);
    } else {
      await cursor.fill();
    }
    this.tokenizer = new Tokenizer(cursor, this.layout.dialect, this.maxLength);
    return true;
  }

  /** Tells whether a row of blank cells is a record all the same. Quotes show that someone wrote a value. */
  private isBlankRecord(cells: readonly string[]): boolean {
    const { width, dialect } = this.layout;
    const raw = this.cursor.text.slice(this.tokenizer.start, this.tokenizer.end);
    if (cells.length !== width || raw === END_OF_FILE_MARK) {
      return false;
    }
    const { lossless = false, keepBlankRows = false } = this.options;
    const isQuoted = dialect.quote !== '' && raw.includes(dialect.quote);
    return keepBlankRows || (isQuoted && (lossless || width === 1));
  }

  /** Pads a row that may leave out its last cells. Returns the reason if the row does not fit the columns. */
  private fitToColumns(cells: string[]): string | undefined {
    const { columns, width, isRagged } = this.layout;
    if (this.cursor.damaged && cells.some(hasBadBytes)) {
      return badBytesMessage(this.encoding);
    }
    if (cells.length === width && width === columns.length) {
      return undefined;
    }
    if (this.layout.hasOnlyTrailingDelimiters?.(cells)) {
      cells.length = columns.length;
      this.onTrailingDelimiters?.(this.line);
      return undefined;
    }
    const isShort = isRagged && cells.length < width;
    const isFull = cells.length === columns.length && (cells.length > width || !isBlank(cells.at(-1)!));
    if (!isShort && !isFull && (cells.length !== width || filledLengthOf(cells) > columns.length)) {
      const count = `${cells.length} ${cells.length === 1 ? 'field' : 'fields'}`;
      return `has ${count}, but the file has ${columns.length} columns`;
    }
    while (cells.length < columns.length) {
      cells.push('');
    }
    return undefined;
  }

  /** Two stray quotes make one well-formed cell of the lines between them. Those lines still look like records. */
  private enclosesOtherRecords(cells: string[]): boolean {
    const { tokenizer, cursor } = this;
    const { width, dialect } = this.layout;
    const lines = cursor.text.slice(tokenizer.start, tokenizer.end).split(/[\r\n]+/);
    const widths = lines.map((line) => line.split(dialect.delimiter, width + 1).length);
    if (cells.length !== width) {
      return width > 1 && widths.filter((count) => count >= width).length * 2 > lines.length;
    }
    if (width < 3 || this.options.quote !== undefined || widths.some((count) => count !== width)) {
      return false;
    }
    if ((lines.length - 1) * (width - 1) >= CONCLUSIVE_DELIMITER_COUNT) {
      return true;
    }
    this.onPossibleStrayQuotes?.(tokenizer.line, cursor.line - 1);
    return false;
  }

  private describeFlaw(flaw: Flaw): string {
    const advice = 'Write a quote inside a quoted cell twice, or set quote to none';
    if (flaw === 'unclosed quote') {
      return `has a quote that is not closed where a cell ends. ${advice}`;
    }
    if (flaw === 'text after quote') {
      return `has text after a closing quote. ${advice}`;
    }
    if (flaw === 'not aligned') {
      return 'has text across the space between two columns';
    }
    if (flaw === 'too long') {
      return `is longer than the limit of ${this.maxLength} characters`;
    }
    return `has more than ${this.maxCells} fields, but the file has ${this.layout.columns.length} columns`;
  }
}

function isBlankRow(cells: readonly string[]): boolean {
  const first = cells[0]!;
  // Most rows start with a visible ASCII character, which is quick to test.
  if (first !== '' && first.charCodeAt(0) > SPACE && first.charCodeAt(0) < DELETE) {
    return false;
  }
  return cells.every((cell) => isBlank(cell) || cell === END_OF_FILE_MARK);
}
