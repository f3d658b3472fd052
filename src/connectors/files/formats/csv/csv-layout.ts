import { FatalError } from '../../../../core/errors.js';
import { firstRecordsOf } from '../../table/another-table.js';
import { MAX_COLUMNS } from '../../../../schema/column-names.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { findHeader } from '../../table/find-header.js';
import type { TableStart } from '../../table/later-headers.js';
import { warnOfSkippedTitles } from '../../table/table-guesses.js';
import { hasBadBytes, showBadBytes } from '../../text/bad-bytes.js';
import type { TextCursor, TextPosition } from '../../text/text-cursor.js';
import type { TextFile } from '../../text/text-file.js';
import { nameColumns, shapeOf, type RowShape } from './csv-columns.js';
import { checkOptions, type CsvOptions } from './csv-options.js';
import { detectDialect } from './detect-dialect.js';
import { checkOnlyLine, NO_LINE_BREAK, noticeAligned, refuseOtherFormat } from './not-csv.js';
import { passPreamble } from './preamble.js';
import { sampleRows } from './sample-rows.js';
import { MAX_RECORD_LENGTH, Tokenizer, type Dialect } from './tokenizer.js';

type Warn = (message: string) => void;

/** How a file's table is written. It follows from the file's start and the options alone, so it is never saved. */
export interface CsvLayout extends TableStart, RowShape {
  readonly dialect: Dialect;
  /** None when the file is empty. */
  readonly columns: readonly string[];
  /** Where the records begin. */
  readonly start: TextPosition;
}

export async function findLayout(
  text: TextFile,
  schema: RowSchema | undefined,
  options: CsvOptions,
  warnOfFile: Warn,
): Promise<CsvLayout> {
  checkOptions(options);
  const warn: Warn = (message) => warnOfFile(`${text.name}: ${message}`);
  const cursor = await text.cursor(text.start);
  try {
    const { skipLines, header: hasHeader = true, maxRecordLength = MAX_RECORD_LENGTH } = options;
    const delimiter = await passPreamble(cursor, options);
    refuseOtherFormat(text.name, cursor, schema, options);
    const startsAtTop = skipLines !== undefined || !hasHeader;
    const dialect = detectDialect(cursor, { delimiter, quote: options.quote, schema, startsAtTop });
    warnOfDialect(dialect, options, !delimiter && !cursor.text.includes(dialect.delimiter), warn);

    const rows = sampleRows(cursor, dialect);
    const table = rows.map(({ cells }) => cells);
    const at = startsAtTop ? 0 : findHeader(table, schema);
    const first = rows[at];
    const isOneLine = cursor.line === 1 && !/[\r\n]/.test(cursor.text);
    if (!first && !cursor.ended) throw tooLong(text.name, cursor.line, maxRecordLength, isOneLine);
    if (!first) return { dialect, columns: [], width: 0, ragged: false, firstRecords: [], start: cursor.position() };
    if (isOneLine) checkOnlyLine(text.name, first, schema, options, warn);
    if (at > 0) warnOfSkippedTitles(`line ${first.line}`, rows[0]!.cells.map(showBadBytes), warn);
    cursor.advance(first.start);
    const header = hasHeader ? takeHeader(cursor, dialect, text, maxRecordLength) : undefined;
    if (header && at === rows.length - 1 && cursor.ended) {
      warn(`has a header and no records${isOneLine ? `. ${NO_LINE_BREAK}` : ''}`);
    }
    if (!delimiter) noticeAligned(table.slice(at), dialect.delimiter, warn);
    const body = rows.slice(hasHeader ? at + 1 : at).filter(({ flawed }) => !flawed);
    const columns = nameColumns(header, body, schema, options, text.name, warn);
    const shape = shapeOf(columns, body, warn);
    return { dialect, columns, header, ...shape, firstRecords: firstRecordsOf(body), start: cursor.position() };
  } finally {
    await cursor.close();
  }
}

function warnOfDialect(
  { delimiter, quote, backslash, undoubled }: Dialect,
  options: CsvOptions,
  unused: boolean,
  warn: Warn,
) {
  if (unused && delimiter !== ',') warn('read as one column whose values hold commas. Set delimiter if that is wrong');
  else if (options.delimiter === undefined && delimiter !== ',') {
    warn(
      `read with ${delimiter === '\t' ? 'tabs' : JSON.stringify(delimiter)} between cells. Set delimiter if that is wrong`,
    );
  }
  if (options.quote === undefined && quote === "'") warn("read with ' around cells. Set quote if that is wrong");
  if (options.quote === undefined && !quote) warn('read quotes as ordinary characters. Set quote if that is wrong');
  if (undoubled) warn(`quoted cells hold ${quote} that is not written twice. It was kept as it stands`);
  if (backslash) warn(`read \\${quote} inside quotes as ${quote}`);
}

function takeHeader(cursor: TextCursor, dialect: Dialect, text: TextFile, maxLength: number): string[] {
  const tokenizer = new Tokenizer(cursor, dialect, maxLength);
  const cells = tokenizer.next() ?? [];
  const where = `${text.name} line ${tokenizer.line}`;
  if (tokenizer.flaw === 'too long') throw tooLong(text.name, tokenizer.line, maxLength);
  if (tokenizer.flaw === 'too many cells')
    throw new FatalError(`${where} has more than the limit of ${MAX_COLUMNS} columns.`);
  if (tokenizer.flaw) {
    throw new FatalError(`${where}: the header has a stray quote. Correct it, or set quote, delimiter or skipLines.`);
  }
  if (cells.some(hasBadBytes)) {
    throw new FatalError(`${where}: the header is not valid ${text.encoding}. Set encoding to that of the file.`);
  }
  return cells;
}

function tooLong(name: string, line: number, maxLength: number, isOneLine = false): FatalError {
  const problem = `${name} line ${line} is longer than the limit of ${maxLength} characters for a record.`;
  return new FatalError(isOneLine ? `${problem} ${NO_LINE_BREAK}.` : problem);
}
