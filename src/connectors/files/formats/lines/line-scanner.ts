import { InvalidRecordError, type RecordError } from '../../../../core/errors.js';
import type { RecordOptions, ScanContext, ScannedRecord, Scanner } from '../../read/scanning-reader.js';

/** How much of a line that is over the limit is kept for its reject. */
const EXCERPT_LENGTH = 1000;

/** Options of every reader of lines. */
export interface LineOptions extends RecordOptions {
  /** How many lines at the top of the file are not records. */
  readonly skipLines?: number;
  /** Lines that begin with this text, or match this pattern, are not records. */
  readonly comment?: string | RegExp;
}

/** `dropping` is true inside a line that is over the limit and has been rejected. */
export type LineState = { readonly dropping: boolean };

/** Turns the text of a line into an item or an error. `line` is its number. */
export type LineParser<Item> = (
  text: string,
  line: number,
  encoding: string,
) => Pick<ScannedRecord<Item>, 'item' | 'row'>;

/** Makes a record of each line. */
export class LineScanner<Item> implements Scanner<Item, LineState> {
  /** Where the last line begins in the window. */
  lastLineStart = 0;
  private dropping: boolean;

  constructor(
    private readonly context: ScanContext,
    saved: LineState | undefined,
    private readonly options: LineOptions & { readonly keepBlankLines?: boolean },
    private readonly parse: LineParser<Item>,
  ) {
    this.dropping = saved?.dropping ?? false;
  }

  state(): LineState {
    return { dropping: this.dropping };
  }

  next(): ScannedRecord<Item> | undefined {
    const { cursor, maxLength } = this.context;
    for (;;) {
      const { line } = cursor;
      this.lastLineStart = cursor.index;
      const isSkipped = this.dropping || line <= (this.options.skipLines ?? 0);
      let raw = cursor.takeLine();
      if (raw === undefined && !isSkipped && cursor.pending <= maxLength) {
        return undefined;
      }
      this.dropping = raw === undefined;
      if (raw === undefined) {
        // The line is skipped or too long, so its text is dropped piece by piece instead of being held.
        raw = cursor.text.slice(cursor.index);
        cursor.index = cursor.text.length;
        if (isSkipped) {
          return undefined;
        }
      }
      if (isSkipped) {
        continue;
      }
      if (raw.length > maxLength) {
        return { item: recordTooLongError(maxLength), line, raw: excerpt(raw, maxLength) };
      }
      if (this.isBlankOrComment(raw)) {
        continue;
      }
      const { item, row } = this.parse(raw, line, this.context.encoding);
      return { item, line, raw, row };
    }
  }

  private isBlankOrComment(line: string): boolean {
    const { comment, keepBlankLines } = this.options;
    // DOS programs end a file with Ctrl-Z.
    if (!keepBlankLines && (line === '\x1a' || line.trim() === '')) {
      return true;
    }
    if (!comment) {
      return false;
    }
    return typeof comment === 'string' ? line.startsWith(comment) : line.search(comment) >= 0;
  }
}

/** The error of a record that exceeds `maxRecordLength`. */
export function recordTooLongError(maxLength: number): RecordError {
  return new InvalidRecordError(`is over the limit of ${maxLength} characters. Correct it, or split it`);
}

/** The start of a record that is too long to keep, cut so that no surrogate pair is split. */
export function excerpt(line: string, maxLength: number): string {
  return line.slice(0, Math.min(EXCERPT_LENGTH, maxLength)).replace(/[\ud800-\udbff]$/, '');
}
