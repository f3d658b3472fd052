import { MAX_COLUMNS } from '../../../../schema/column-names.js';
import { countLineEnds } from '../../text/text-cursor.js';

export const MAX_RECORD_LENGTH = 8 * 1024 * 1024;

const [SPACE, BACKSLASH, LF, CR] = [32, 92, 10, 13];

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
}

/** The part of a `TextCursor` that is needed here. */
export interface TextWindow {
  readonly text: string;
  readonly ended: boolean;
  index: number;
  line: number;
}

export type Flaw = 'unclosed quote' | 'text after quote' | 'too many cells' | 'too long';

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

  private readonly text: string;
  private readonly quoteCode: number;
  private readonly hasCr: boolean;
  // The next place of each character, kept so that no stretch of text is searched twice.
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
   * The next record's cells, or undefined when the window holds no whole record. With a `flaw` they mean nothing.
   * The next call overwrites the array.
   */
  next(maxCells = MAX_COLUMNS): string[] | undefined {
    const { text, window, quoteCode, cells } = this;
    const { delimiter, padded } = this.dialect;
    let at = window.index;
    if (at >= text.length) return undefined;
    let count = 0;
    let lineEnd = (this.firstLineEnd = this.lineEndFrom(at));
    this.start = at;
    this.line = window.line;
    this.flaw = undefined;
    if (lineEnd === text.length && !window.ended) return undefined;
    for (;;) {
      const opening = padded ? this.skipSpaces(at) : at;
      if (opening < lineEnd && text.charCodeAt(opening) === quoteCode) {
        const closing = this.closingQuoteFrom(opening + 1);
        if (closing - this.start > this.maxLength) return this.cut('unclosed quote');
        if (closing === text.length) return window.ended ? this.cut('unclosed quote') : this.rewind();
        if (closing > lineEnd) lineEnd = this.lineEndFrom((this.searchedFrom = closing));
        if (lineEnd - this.start > this.maxLength) return this.cut('too long');
        if (lineEnd === text.length && !window.ended) return this.rewind();
        cells[count++] = this.unescape(text.slice(opening + 1, closing));
        at = this.skipSpaces(closing + 1);
        if (at === lineEnd) break;
        if (!text.startsWith(delimiter, at)) {
          return this.cut(closing > this.firstLineEnd ? 'unclosed quote' : 'text after quote');
        }
        at += delimiter.length;
      } else {
        if (this.nextDelimiter < at) this.nextDelimiter = this.find(delimiter, at);
        if (this.nextDelimiter >= lineEnd) {
          cells[count++] = text.slice(at, lineEnd);
          break;
        }
        cells[count++] = text.slice(at, this.nextDelimiter);
        at = this.nextDelimiter + delimiter.length;
      }
      if (count >= maxCells) return this.cut(lineEnd > this.firstLineEnd ? 'unclosed quote' : 'too many cells');
    }
    if (lineEnd - this.start > this.maxLength) return this.cut('too long');
    this.finish(lineEnd);
    if (count !== cells.length) cells.length = count;
    return cells;
  }

  /** True when the last record has a line break inside quotes. */
  get spansLines(): boolean {
    return this.end > this.firstLineEnd;
  }

  /** Takes back all of the last record but its first line. */
  cut(flaw: Flaw): string[] {
    this.flaw = flaw;
    // Places found from a later line may have passed over nearer ones.
    if (this.searchedFrom > this.firstLineEnd) this.rewind();
    this.finish(this.firstLineEnd);
    return [];
  }

  private rewind(): undefined {
    this.nextDelimiter = this.nextLf = this.searchedFrom = -1;
    if (this.hasCr) this.nextCr = -1;
    return undefined;
  }

  private finish(end: number): void {
    const { text, window } = this;
    this.end = end;
    window.line = this.line + 1 + (this.spansLines ? countLineEnds(text, this.firstLineEnd, end) : 0);
    const isCrLf = end + 1 < text.length && text.charCodeAt(end) === CR && text.charCodeAt(end + 1) === LF;
    window.index = Math.min(text.length, end + (isCrLf ? 2 : 1));
  }

  private find(what: string, from: number): number {
    const index = this.text.indexOf(what, from);
    return index < 0 ? this.text.length : index;
  }

  private lineEndFrom(from: number): number {
    if (this.nextLf < from) this.nextLf = this.find('\n', from);
    if (this.nextCr < from) this.nextCr = this.find('\r', from);
    return Math.min(this.nextLf, this.nextCr);
  }

  private skipSpaces(from: number): number {
    const { text } = this;
    while (from < text.length && text.charCodeAt(from) === SPACE && !text.startsWith(this.dialect.delimiter, from))
      from++;
    return from;
  }

  /** The length of the text when there is none. */
  private closingQuoteFrom(from: number): number {
    const { text, dialect } = this;
    for (let at = this.find(dialect.quote, from); at < text.length; at = this.find(dialect.quote, at + 1)) {
      if (dialect.backslash && this.isEscaped(at)) continue;
      if (dialect.undoubled) {
        if (this.endsCell(at + 1)) return at;
      } else if (text.charCodeAt(at + 1) === this.quoteCode) at++;
      else return at;
    }
    return text.length;
  }

  private endsCell(at: number): boolean {
    return (
      at === this.text.length || '\r\n'.includes(this.text[at]!) || this.text.startsWith(this.dialect.delimiter, at)
    );
  }

  private isEscaped(at: number): boolean {
    let before = at;
    while (this.text.charCodeAt(before - 1) === BACKSLASH) before--;
    return (at - before) % 2 === 1;
  }

  private unescape(cell: string): string {
    const { quote, backslash, undoubled } = this.dialect;
    if (backslash) return cell.replace(new RegExp(`\\\\([\\\\${quote}])|${quote}(${quote})`, 'g'), '$1$2');
    return !undoubled && cell.includes(quote) ? cell.replaceAll(quote + quote, quote) : cell;
  }
}

/** The cells of a record's raw text. Of a flawed one, what stands between its delimiters. */
export function cellsOf(raw: string, dialect: Dialect): string[] {
  const tokenizer = new Tokenizer({ text: raw, ended: true, index: 0, line: 1 }, dialect, Infinity);
  const cells = tokenizer.next();
  return cells && !tokenizer.flaw ? cells : raw.split(dialect.delimiter, MAX_COLUMNS);
}
