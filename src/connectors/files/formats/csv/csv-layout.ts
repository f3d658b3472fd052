import { FatalError } from '../../../../core/errors.js';
import { firstRecordsOf } from '../../table/another-table.js';
import { MAX_COLUMNS } from '../../../../schema/records/column-names.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { findHeader } from '../../table/find-header.js';
import type { TableStart } from '../../table/later-headers.js';
import { countLinesAbove, NO_LINES_ABOVE, type LinesAbove } from '../../table/line-account.js';
import { warnOfSkippedTitles } from '../../table/table-guesses.js';
import { findHeaderAboveRecords } from '../../table/titles.js';
import { hasBadBytes, showBadBytes } from '../../text/bad-bytes.js';
import type { TextCursor, TextPosition } from '../../text/text-cursor.js';
import type { TextFile } from '../../text/text-file.js';
import { findAlignedTable } from './aligned-columns.js';
import { nameColumns, detectRowShape, type RowShape } from './csv-columns.js';
import { checkOptions, type CsvOptions } from './csv-options.js';
import { detectDialect } from './detect-dialect.js';
import {
  checkOnlyLine,
  NO_LINE_BREAK_ADVICE,
  warnIfAlignedWithSpaces,
  warnIfDelimiterMissed,
  refuseOtherFormat,
} from './not-csv.js';
import { skipPreamble } from './preamble.js';
import { sampleRows, type SampleRow } from './sample-rows.js';
import { MAX_RECORD_LENGTH, Tokenizer, type Dialect } from './tokenizer.js';

type Warn = (message: string) => void;

/** How a file's table is written. It follows from the file's start and the options alone, so it is never saved. */
export interface CsvLayout extends TableStart, RowShape {
  readonly dialect: Dialect;
  /** None when the file is empty. */
  readonly columns: readonly string[];
  /** Where the records begin. */
  readonly start: TextPosition;
  readonly linesAbove: LinesAbove;
}

/**
 * Reads the start of a file to find its dialect, its header and its columns. `isEarlierRun` is for a checkpoint or a
 * range without an account of lines: the rest of that file must be read under the header that its start was read under.
 */
export async function findLayout(
  text: TextFile,
  schema: RowSchema | undefined,
  options: CsvOptions,
  warnOfFile: Warn,
  isEarlierRun = false,
): Promise<CsvLayout> {
  checkOptions(options);
  const warn: Warn = (message) => warnOfFile(`${text.name}: ${message}`);
  const cursor = await text.cursor(text.start);
  try {
    const { skipLines, header: hasHeader = true, maxRecordLength = MAX_RECORD_LENGTH } = options;
    const { delimiter, skippedCount } = await skipPreamble(cursor, options);
    refuseOtherFormat(text.name, cursor, schema, options);
    const startsAtTop = skipLines !== undefined || !hasHeader;
    const delimited = detectDialect(cursor, { delimiter, quote: options.quote, schema, startsAtTop, isEarlierRun });
    const delimitedRows = sampleRows(cursor, delimited);
    const aligned = delimiter || isEarlierRun ? undefined : detectAlignment(cursor.text, delimitedRows, startsAtTop);
    const dialect = aligned?.dialect ?? delimited;
    warnOfDialect(dialect, options, !delimiter && !cursor.text.includes(dialect.delimiter), warn);

    const rows = aligned ? sampleRows(cursor, dialect) : delimitedRows;
    const table = rows.map(({ cells }) => cells);
    let headerIndex = 0;
    if (aligned) {
      headerIndex = rows.findIndex(({ line }) => line === aligned.headerLine);
    } else if (!startsAtTop) {
      headerIndex = isEarlierRun ? findHeader(table, schema) : findHeaderAboveRecords(rows, schema, text.name);
    }
    const first = rows[headerIndex];
    const isOneLine = cursor.line === 1 && !/[\r\n]/.test(cursor.text);
    if (!first && !cursor.ended) {
      throw recordTooLongError(text.name, cursor.line, maxRecordLength, isOneLine);
    }
    if (!first) {
      return {
        dialect,
        columns: [],
        width: 0,
        isRagged: false,
        firstRecords: [],
        start: cursor.position(),
        linesAbove: NO_LINES_ABOVE,
      };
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
      warnIfDelimiterMissed(table.slice(headerIndex), warn);
    }
    const body = rows.slice(hasHeader ? headerIndex + 1 : headerIndex).filter(({ isMalformed }) => !isMalformed);
    const columns = nameColumns(header, body, schema, options, text.name, warn);
    const shape = detectRowShape(columns, body, warn);
    const linesAbove = countLinesAbove(first.line, skippedCount, rows.slice(0, headerIndex));
    return {
      dialect,
      columns,
      header,
      ...shape,
      firstRecords: firstRecordsOf(body),
      start: cursor.position(),
      linesAbove,
    };
  } finally {
    await cursor.close();
  }
}

/** Finds a table that is lined up with spaces, if the delimiter does not split the file's header. */
function detectAlignment(text: string, rows: readonly SampleRow[], startsAtTop: boolean) {
  const firstSplit = rows.findIndex(({ cells }) => cells.length > 1);
  const unsplitCount = firstSplit < 0 ? rows.length : firstSplit;
  if (unsplitCount === 0) {
    return undefined;
  }
  const lines = rows.map(({ start, end }) => text.slice(start, end));
  const table = findAlignedTable(lines, startsAtTop ? 1 : unsplitCount);
  if (!table) {
    return undefined;
  }
  const dialect: Dialect = { delimiter: ',', quote: '', backslash: false, padded: false, gaps: table.gaps };
  return { dialect, headerLine: rows[table.headerIndex]!.line };
}

/** Warns of each part of the dialect that was guessed and is not the usual one. */
function warnOfDialect(
  { delimiter, quote, backslash, undoubled, gaps }: Dialect,
  options: CsvOptions,
  isDelimiterUnused: boolean,
  warn: Warn,
) {
  if (gaps) {
    warn(`read as ${gaps.length + 1} columns that are lined up with spaces. Set delimiter if that is wrong`);
    return;
  }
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
