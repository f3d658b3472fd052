import { countLineEnds, type TextCursor } from '../../text/text-cursor.js';
import { delimiterNamed, type CsvOptions } from './csv-options.js';
import { MAX_RECORD_LENGTH } from './tokenizer.js';

const SAMPLE_LENGTH = 32 * 1024;
const SAMPLE_ROWS = 20;

/**
 * Skips a `sep=;` line, the lines to skip and blank rows, and leaves a sample of the table in the window.
 * Returns the delimiter if the options or the file name one, and the number of lines skipped before the blank rows.
 */
export async function skipPreamble(cursor: TextCursor, options: CsvOptions) {
  await cursor.fill();
  // A program that does not know the byte-order mark keeps it as text, and may put another before it.
  while (cursor.text[cursor.index] === '\ufeff') {
    cursor.index++;
  }
  const declared = /^\ufeff*"?sep=([^\r\n])"?[,;\t ]*(?:[\r\n]|$)/i.exec(cursor.text)?.[1];
  const delimiter = delimiterNamed(options.delimiter ?? declared ?? '');
  await cursor.skipLines(Math.max(options.skipLines ?? 0, declared ? 1 : 0));
  const skippedCount = cursor.line - 1;
  const maxLength = Math.max(MAX_RECORD_LENGTH, options.maxRecordLength ?? 0);
  let hasReadMore = true;
  while (hasReadMore) {
    skipBlankRows(cursor, ` \t\r\n${delimiter ?? ',;'}`);
    if (!isSampleTooShort(cursor, maxLength)) {
      break;
    }
    hasReadMore = await cursor.fill();
  }
  return { delimiter, skippedCount };
}

function skipBlankRows(cursor: TextCursor, filler: string): void {
  const { text } = cursor;
  let lineStart = cursor.index;
  for (let position = lineStart; position < text.length && filler.includes(text[position]!); position++) {
    if (text[position] === '\n' || text[position] === '\r') {
      lineStart = position + 1;
    }
  }
  cursor.advance(lineStart);
}

/** Tells whether the window is too short to detect the dialect from. Line breaks inside quotes are not counted. */
function isSampleTooShort({ text, index, pending }: TextCursor, maxLength: number): boolean {
  if (pending < SAMPLE_LENGTH) {
    return true;
  }
  if (pending > maxLength) {
    return false;
  }
  const unquoted = text.slice(index).replace(/"[^"]*"?/g, '');
  return countLineEnds(unquoted, 0, unquoted.length) < SAMPLE_ROWS;
}
