import { FatalError } from '../../../../core/errors.js';
import { firstRecordsOf } from '../../table/another-table.js';
import { MAX_COLUMNS } from '../../../../schema/records/column-names.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { findHeader } from '../../table/find-header.js';
import type { TableStart } from '../../table/later-headers.js';
import { warnOfSkippedTitles } from '../../table/table-guesses.js';
import { hasBadBytes, showBadBytes } from '../../text/bad-bytes.js';
import type { TextCursor, TextPosition } from '../../text/text-cursor.js';
import type { TextFile } from '../../text/text-file.js';
import { nameColumns, detectRowShape, type RowShape } from './csv-columns.js';
import { checkOptions, type CsvOptions } from './csv-options.js';
import { detectDialect } from './detect-dialect.js';
import { checkOnlyLine, NO_LINE_BREAK_ADVICE, warnIfAlignedWithSpaces, refuseOtherFormat } from './not-csv.js';
import { skipPreamble } from './preamble.js';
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

/** Reads the start of a file to find its dialect, its header and its columns. */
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
    const delimiter = await skipPreamble(cursor, options);
    refuseOtherFormat(text.name, cursor, schema, options);
    const startsAtTop = skipLines !== undefined || !hasHeader;
    const dialect = detectDialect(cursor, { delimiter, quote: options.quote, schema, startsAtTop });
    warnOfDialect(dialect, options, !delimiter && !cursor.text.includes(dialect.delimiter), warn);

    const rows = sampleRows(cursor, dialect);
    const table = rows.map(({ cells }) => cells);
    const headerIndex = startsAtTop ? 0 : findHeader(table, schema);
    const first = rows[headerIndex];
    const isOneLine = cursor.line === 1 && !/[\r\n]/.test(cursor.text);
    if (!first && !cursor.ended) {
      throw recordTooLongError(text.name, cursor.line, maxRecordLength, isOneLine);
    }
    if (!first) {
      return { dialect, columns: [], width: 0, isRagged: false, firstRecords: [], start: cursor.position() };
    }
    if (isOneLine) {
      checkOnlyLine(text.name, first, schema, options, warn);
    }
    if (headerIndex > 0) {
      warnOfSkippedTitles(`line ${first.line}`, rows[0]!.cells.map(showBadBytes), warn);
    }
    cursor.advance(first.start);
    const header = hasHeader ? readHeader(cursor, dialect, text, maxRecordLength) : undefined;
    if (header && headerIndex === rows.length - 1 && cursor.ended) {
      warn(`has a header and no records${isOneLine ? `. ${NO_LINE_BREAK_ADVICE}` : ''}`);
    }
    if (!delimiter) {
      warnIfAlignedWithSpaces(table.slice(headerIndex), dialect.delimiter, warn);
    }
    const body = rows.slice(hasHeader ? headerIndex + 1 : headerIndex).filter(({ isMalformed }) => !isMalformed);
    const columns = nameColumns(header, body, schema, options, text.name, warn);
    const shape = detectRowShape(columns, body, warn);
    return { dialect, columns, header, ...shape, firstRecords: firstRecordsOf(body), start: cursor.position() };
  } finally {
    await cursor.close();
  }
}

/** Warns of each part of the dialect that was guessed and is not the usual one. */
function warnOfDialect(
  { delimiter, quote, backslash, undoubled }: Dialect,
  options: CsvOptions,
  isDelimiterUnused: boolean,
  warn: Warn,
) {
  if (isDelimiterUnused && delimiter !== ',') {
    warn('read as one column whose values hold commas. Set delimiter if that is wrong');
  } else if (options.delimiter === undefined && delimiter !== ',') {
    warn(
      `read with ${delimiter === '\t' ? 'tabs' : JSON.stringify(delimiter)} between cells. Set delimiter if that is wrong`,
    );
  }
  if (options.quote === undefined && quote === "'") {
    warn("read with ' around cells. Set quote if that is wrong");
  }
  if (options.quote === undefined && !quote) {
    warn('read quotes as ordinary characters. Set quote if that is wrong');
  }
  if (undoubled) {
    warn(`quoted cells hold ${quote} that is not written twice. It was kept as it stands`);
  }
  if (backslash) {
    warn(`read \\${quote} inside quotes as ${quote}`);
  }
}

/** Reads the header at the cursor, and moves the cursor past it. */
function readHeader(cursor: TextCursor, dialect: Dialect, text: TextFile, maxLength: number): string[] {
  const tokenizer = new Tokenizer(cursor, dialect, maxLength);
  const cells = tokenizer.next() ?? [];
  const where = `${text.name} line ${tokenizer.line}`;
  if (tokenizer.flaw === 'too long') {
    throw recordTooLongError(text.name, tokenizer.line, maxLength);
  }
  if (tokenizer.flaw === 'too many cells') {
    throw new FatalError(`${where} has more than the limit of ${MAX_COLUMNS} columns.`);
  }
  if (tokenizer.flaw) {
    throw new FatalError(`${where}: the header has a stray quote. Correct it, or set quote, delimiter or skipLines.`);
  }
  if (cells.some(hasBadBytes)) {
    throw new FatalError(`${where}: the header is not valid ${text.encoding}. Set encoding to that of the file.`);
  }
  return cells;
}

function recordTooLongError(name: string, line: number, maxLength: number, isOneLine = false): FatalError {
  const problem = `${name} line ${line} is longer than the limit of ${maxLength} characters for a record.`;
  return new FatalError(isOneLine ? `${problem} ${NO_LINE_BREAK_ADVICE}.` : problem);
}
