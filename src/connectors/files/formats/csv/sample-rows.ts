import { isBlank } from '../../table/find-header.js';
import { Tokenizer, type Dialect, type TextWindow } from './tokenizer.js';

const SAMPLE_ROWS = 300;

export interface SampleRow {
  readonly cells: readonly string[];
  readonly line: number;
  /** Where the row starts in the text. */
  readonly start: number;
  readonly flawed: boolean;
  /** A blank row stands above it. */
  readonly isAfterBlankRow: boolean;
}

/** The first rows that are not blank. A flawed row is split at every delimiter. */
export function sampleRows({ text, ended, index, line }: TextWindow, dialect: Dialect): SampleRow[] {
  const tokenizer = new Tokenizer({ text, ended, index, line }, dialect);
  const rows: SampleRow[] = [];
  for (let cells, isAfterBlankRow = false; rows.length < SAMPLE_ROWS && (cells = tokenizer.next());) {
    const { start, end, flaw } = tokenizer;
    if (flaw) cells = text.slice(start, end).split(dialect.delimiter, 1000);
    const isGap = !flaw && cells.every(isBlank);
    if (!isGap)
      rows.push({ cells: [...cells], line: tokenizer.line, start, flawed: flaw !== undefined, isAfterBlankRow });
    isAfterBlankRow = isGap;
  }
  return rows;
}
