import { isBlank } from '../../table/find-header.js';
import { Tokenizer, type Dialect, type TextWindow } from './tokenizer.js';

const SAMPLE_ROWS = 300;
const MAX_MALFORMED_CELLS = 1000;

/** One of the first rows of a file, from which its layout is detected. */
export interface SampleRow {
  readonly cells: readonly string[];
  readonly line: number;
  readonly lineCount: number;
  /** Where the row starts and ends in the text. */
  readonly start: number;
  readonly end: number;
  readonly isMalformed: boolean;
  /** A blank row stands above it. */
  readonly isAfterBlankRow: boolean;
}

/** Returns the first rows that are not blank. A malformed row is split at every delimiter. */
export function sampleRows({ text, ended, index, line }: TextWindow, dialect: Dialect): SampleRow[] {
  const window = { text, ended, index, line };
  const tokenizer = new Tokenizer(window, dialect);
  const rows: SampleRow[] = [];
  let isAfterBlankRow = false;
  while (rows.length < SAMPLE_ROWS) {
    const tokenized = tokenizer.next();
    if (!tokenized) {
      break;
    }
    const { start, end } = tokenizer;
    const isMalformed = tokenizer.flaw !== undefined;
    const cells = isMalformed ? text.slice(start, end).split(dialect.delimiter, MAX_MALFORMED_CELLS) : [...tokenized];
    const isBlankRow = !isMalformed && cells.every(isBlank);
    if (!isBlankRow) {
      rows.push({
        cells,
        line: tokenizer.line,
        lineCount: window.line - tokenizer.line,
        start,
        end,
        isMalformed,
        isAfterBlankRow,
      });
    }
    isAfterBlankRow = isBlankRow;
  }
  return rows;
}
