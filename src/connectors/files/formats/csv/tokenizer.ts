import { MAX_COLUMNS } from '../../../../schema/records/column-names.js';
import { countLineEnds } from '../../text/text-cursor.js';
import { cutAtGaps, type Gap } from './aligned-columns.js';

/** The most characters in one record, unless an option says otherwise. */
export const MAX_RECORD_LENGTH = 8 * 1024 * 1024;

const LF = 10;
const CR = 13;
const SPACE = 32;
const BACKSLASH = 92;

/** How a file separates and quotes its cells. */
export interface Dialect {
  readonly delimiter: string;
  /** Empty when quotes are ordinary characters. */
  readonly quote: string;
  /** `\"` stands for a quote, as `""` does. */
  readonly backslash: boolean;
  /** Spaces may stand before an opening quote. */
  readonly padded: boolean;
  /** Quotes inside a quoted cell are not marked in any way, so only one at the end of a cell closes it. */
  readonly undoubled?: boolean;
  /** Where the lines are cut, if the columns are lined up with spaces. The delimiter is then only for writing rejects. */
  readonly gaps?: readonly Gap[];
}

/** The part of a `TextCursor` that is needed here. */
export interface TextWindow {
  readonly text: string;
  readonly ended: boolean;
  index: number;
  line: number;
}

/** Why a record is not well formed. */
export type Flaw = 'unclosed quote' | 'text after quote' | 'too many cells' | 'too long' | 'not aligned';

/**
 * Splits one window of text into RFC 4180 records. A record that is not well formed is cut at the end of its first
 * line, so that a stray quote cannot take the lines after it along. Make a new one when the window has moved.
 */
export class Tokenizer {
  /** Where the last record starts and ends in the text, without its line end, and the line that it starts on. */
  start = 0;
  end = 0;
  line = 0;
  flaw: Flaw | undefined;
  /** The indexes of the last record's cells that are written `""`, in order. */
  readonly quotedEmptyCells: number[] = [];

  private readonly text: string;
  private readonly quoteCode: number;
  private readonly hasCr: boolean;
  // The next position of each of these characters is kept, so that no stretch of text is searched twice.
  private nextDelimiter = -1;
  private nextLf = -1;
  private nextCr = -1;
  private firstLineEnd = 0;
  private searchedFrom = 0;
  private readonly cells: string[] = [];

  constructor(
    private readonly window: TextWindow,
    private readonly dialect: Dialect,
    private readonly maxLength = MAX_RECORD_LENGTH,
  ) {
    this.text = window.text;
    this.hasCr = window.text.includes('\r');
    this.quoteCode = dialect.quote ? dialect.quote.charCodeAt(0) : -1;
  }

  /**
   * Returns the next record's cells, or undefined when the window holds no whole record. With a `flaw` they mean nothing.
   * The next call overwrites the array.
   */
  next(maxCells = MAX_COLUMNS): string[] | undefined {
    const { text, window, quoteCode, cells } = this;
    const { delimiter, padded, gaps } = this.dialect;
    let position = window.index;
    if (position >= text.length) {
      return undefined;
    }
    let count = 0;
    let lineEnd = this.lineEndFrom(position);
    this.firstLineEnd = lineEnd;
    this.start = position;
    this.line = window.line;
    this.flaw = undefined;
    if (this.quotedEmptyCells.length > 0) {
      this.quotedEmptyCells.length = 0;
    }
    if (lineEnd === text.length && !window.ended) {
      return undefined;
    }
    if (gaps) {
      return this.takeAlignedLine(lineEnd, gaps);
    }
    for (;;) {
      const opening = padded ? this.skipSpaces(position) : position;
      if (opening < lineEnd && text.charCodeAt(opening) === quoteCode) {
        const closing = this.closingQuoteFrom(opening + 1);
        if (closing - this.start > this.maxLength) {
          return this.cutToFirstLine('unclosed quote');
        }
        if (closing === text.length) {
          return window.ended ? this.cutToFirstLine('unclosed quote') : this.resetSearch();
        }
        if (closing > lineEnd) {
          this.searchedFrom = closing;
          lineEnd = this.lineEndFrom(closing);
        }
        if (lineEnd - this.start > this.maxLength) {
          return this.cutToFirstLine('too long');
        }
        if (lineEnd === text.length && !window.ended) {
          return this.resetSearch();
        }
        if (closing === opening + 1) {
          this.quotedEmptyCells.push(count);
        }
        cells[count] = this.unescape(text.slice(opening + 1, closing));
        count++;
        position = this.skipSpaces(closing + 1);
        if (position === lineEnd) {
          break;
        }
        if (!text.startsWith(delimiter, position)) {
          return this.cutToFirstLine(closing > this.firstLineEnd ? 'unclosed quote' : 'text after quote');
        }
        position += delimiter.length;
      } else {
        if (this.nextDelimiter < position) {
          this.nextDelimiter = this.find(delimiter, position);
        }
        if (this.nextDelimiter >= lineEnd) {
          cells[count] = text.slice(position, lineEnd);
          count++;
          break;
        }
        cells[count] = text.slice(position, this.nextDelimiter);
        count++;
        position = this.nextDelimiter + delimiter.length;
      }
      if (count >= maxCells) {
        return this.cutToFirstLine(lineEnd > this.firstLineEnd ? 'unclosed quote' : 'too many cells');
      }
    }
    if (lineEnd - this.start > this.maxLength) {
      return this.cutToFirstLine('too long');
    }
    this.finishRecord(lineEnd);
    if (count !== cells.length) {
      cells.length = count;
    }
    return cells;
  }

  /** True when the last record has a line break inside quotes. */
  get spansLines(): boolean {
    return this.end > this.firstLineEnd;
  }

  /** Takes back all of the last record but its first line. */
  cutToFirstLine(flaw: Flaw): string[] {
    this.flaw = flaw;
    // Positions that were found from a later line may lie beyond nearer ones.
    if (this.searchedFrom > this.firstLineEnd) {
      this.resetSearch();
    }
    this.finishRecord(this.firstLineEnd);
    return [];
  }

  private takeAlignedLine(lineEnd: number, gaps: readonly Gap[]): string[] {
    if (lineEnd - this.start > this.maxLength) {
      return this.cutToFirstLine('too long');
    }
    this.finishRecord(lineEnd);
    return cutAtGaps(this.text.slice(this.start, lineEnd), gaps) ?? this.cutToFirstLine('not aligned');
  }

  /** Forgets the positions found so far, so that the record is searched again from its start. */
  private resetSearch(): undefined {
    this.nextDelimiter = -1;
    this.nextLf = -1;
    this.searchedFrom = -1;
    if (this.hasCr) {
      this.nextCr = -1;
    }
    return undefined;
  }

  /** Ends the record at `end`, and moves the window past its line end. */
  private finishRecord(end: number): void {
    const { text, window } = this;
    this.end = end;
    window.line = this.line + 1 + (this.spansLines ? countLineEnds(text, this.firstLineEnd, end) : 0);
    const isCrLf = end + 1 < text.length && text.charCodeAt(end) === CR && text.charCodeAt(end + 1) === LF;
    window.index = Math.min(text.length, end + (isCrLf ? 2 : 1));
  }

  /** Works like `indexOf`, but returns the length of the text when there is no match. */
  private find(what: string, from: number): number {
    const index = this.text.indexOf(what, from);
    return index < 0 ? this.text.length : index;
  }

  private lineEndFrom(from: number): number {
    if (this.nextLf < from) {
      this.nextLf = this.find('\n', from);
    }
    if (this.nextCr < from) {
      this.nextCr = this.find('\r', from);
    }
    return Math.min(this.nextLf, this.nextCr);
  }

  private skipSpaces(from: number): number {
    const { text } = this;
    while (from < text.length && text.charCodeAt(from) === SPACE && !text.startsWith(this.dialect.delimiter, from)) {
      from++;
    }
    return from;
  }

  /** Returns the length of the text when there is no closing quote. */
  private closingQuoteFrom(from: number): number {
    const { text, dialect } = this;
    for (
      let position = this.find(dialect.quote, from);
      position < text.length;
      position = this.find(dialect.quote, position + 1)
    ) {
      if (dialect.backslash && this.isEscaped(position)) {
        continue;
      }
      if (dialect.undoubled) {
        if (this.endsCell(position + 1)) {
          return position;
        }
      } else if (text.charCodeAt(position + 1) === this.quoteCode) {
        // A doubled quote is part of the cell.
        position++;
      } else {
        return position;
      }
    }
    return text.length;
  }

  private endsCell(position: number): boolean {
    return (
      position === this.text.length ||
      '\r\n'.includes(this.text[position]!) ||
      this.text.startsWith(this.dialect.delimiter, position)
    );
  }

  private isEscaped(position: number): boolean {
    let before = position;
    while (this.text.charCodeAt(before - 1) === BACKSLASH) {
      before--;
    }
    return (position - before) % 2 === 1;
  }

  private unescape(cell: string): string {
    const { quote, backslash, undoubled } = this.dialect;
    if (backslash) {
      return cell.replace(new RegExp(`\\\\([\\\\${quote}])|${quote}(${quote})`, 'g'), '$1$2');
    }
    return undoubled ? cell : undoubleQuotes(cell, quote);
  }
}

/** Drops the second quote of each pair, in about half the time that `replaceAll` takes. The cell has no single ones. */
function undoubleQuotes(cell: string, quote: string): string {
  let text = '';
  let start = 0;
  for (let index = cell.indexOf(quote); index >= 0; index = cell.indexOf(quote, start)) {
    text += cell.slice(start, index + 1);
    start = index + 2;
  }
  return text + cell.slice(start);
}

/** Splits a record's raw text into cells. A record that is not well formed is split at every delimiter. */
export function cellsOf(raw: string, dialect: Dialect): string[] {
  const tokenizer = new Tokenizer({ text: raw, ended: true, index: 0, line: 1 }, dialect, Infinity);
  const cells = tokenizer.next();
  return cells && !tokenizer.flaw ? cells : raw.split(dialect.delimiter, MAX_COLUMNS);
}
