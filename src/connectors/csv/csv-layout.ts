import { FatalError } from '../../core/errors.js';
import { listNames, MAX_COLUMNS } from '../../schema/column-names.js';
import { fieldsOf } from '../../schema/fields.js';
import { extentOf, findHeader, usualWidth } from '../../schema/find-header.js';
import { isRejectsHeader, noticeRecordAsHeader, noticeTitles, presumeColumns } from '../../schema/table-guesses.js';
import { hasBadBytes, showBadBytes } from '../text/bad-bytes.js';
import type { TextCursor, TextPosition } from '../text/text-cursor.js';
import type { TextFile } from '../text/text-file.js';
import { checkOptions, columnList, type CsvReaderOptions } from './csv-options.js';
import { detectDialect } from './detect-dialect.js';
import { passPreamble } from './preamble.js';
import { sampleRows, type SampleRow } from './sample-rows.js';
import { MAX_RECORD_LENGTH, Tokenizer, type Dialect } from './tokenizer.js';

type Warn = (message: string) => void;

/** How a file's table is written. It follows from the file's start and the options alone, so it is never saved. */
export interface CsvLayout {
  readonly dialect: Dialect;
  /** None when the file is empty. */
  readonly columns: readonly string[];
  /** The header as it stands in the file, if there is one. */
  readonly header?: readonly string[];
  /** The number of cells in a row. It differs from that of the columns when only one of them ends in a delimiter. */
  readonly width: number;
  /** Rows leave out their empty last cells. */
  readonly ragged: boolean;
  /** Where the records begin. */
  readonly start: TextPosition;
}

export async function findLayout(text: TextFile, options: CsvReaderOptions, warnOfFile: Warn): Promise<CsvLayout> {
  checkOptions(options);
  const warn: Warn = (message) => warnOfFile(`${text.name}: ${message}`);
  const cursor = await text.cursor(text.start);
  try {
    const { skipLines, row, header: hasHeader = true, maxRecordLength = MAX_RECORD_LENGTH } = options;
    const delimiter = await passPreamble(cursor, options);
    const startsAtTop = skipLines !== undefined || !hasHeader;
    const dialect = detectDialect(cursor, { delimiter, quote: options.quote, row, startsAtTop });
    warnOfDialect(dialect, options, !delimiter && !cursor.text.includes(dialect.delimiter), warn);

    const rows = sampleRows(cursor, dialect);
    const table = rows.map(({ cells }) => cells);
    const at = startsAtTop ? 0 : findHeader(table, row);
    const first = rows[at];
    if (!first && !cursor.ended) throw tooLong(text.name, cursor.line, maxRecordLength);
    if (!first) return { dialect, columns: [], width: 0, ragged: false, start: cursor.position() };
    if (at > 0) noticeTitles(`line ${first.line}`, rows[0]!.cells.map(showBadBytes), warn);
    cursor.advance(first.start);
    const header = hasHeader ? takeHeader(cursor, dialect, text, maxRecordLength) : undefined;
    if (header && at === rows.length - 1 && cursor.ended) warn('has a header and no records');
    const body = rows.slice(hasHeader ? at + 1 : at).filter(({ flawed }) => !flawed);
    const columns = nameColumns(header, body, options, text.name, warn);
    return { dialect, columns, header, ...shapeOf(columns, body, warn), start: cursor.position() };
  } finally {
    await cursor.close();
  }
}

function warnOfDialect(
  { delimiter, quote, backslash, undoubled }: Dialect,
  options: CsvReaderOptions,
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

function tooLong(name: string, line: number, maxLength: number): FatalError {
  return new FatalError(`${name} line ${line} is longer than the limit of ${maxLength} characters for a record.`);
}

function nameColumns(
  header: string[] | undefined,
  body: SampleRow[],
  options: CsvReaderOptions,
  name: string,
  warn: Warn,
) {
  const { row } = options;
  const given = columnList(options.columns);
  if (!header) {
    const width = usualWidth(body.map(({ cells }) => cells));
    return given ?? presumeColumns(width || (row ? fieldsOf(row).length : 0), row, warn);
  }
  if (isRejectsHeader(header, given)) return header;
  if (given && (given.length > header.length || given.length < extentOf(header))) {
    const shown = listNames(header);
    throw new FatalError(`columns has ${given.length} names, but ${name} has ${header.length} columns: ${shown}.`);
  }
  if (options.header === undefined) noticeRecordAsHeader(header, given, row, warn);
  return given ?? header;
}

/** A row with another number of cells is rejected, unless that is plainly how the whole file is written. */
function shapeOf(columns: readonly string[], body: SampleRow[], warn: Warn): { width: number; ragged: boolean } {
  const rows = body.map(({ cells }) => cells);
  const usual = usualWidth(rows);
  const alike = rows.filter((cells) => cells.length === usual && extentOf(cells) <= columns.length);
  if (
    usual !== columns.length &&
    usual >= extentOf(columns) &&
    alike.length >= rows.length * 0.8 &&
    (alike.length > 1 || usual < columns.length)
  ) {
    if (usual > columns.length) warn('rows have more cells than the header; those are empty, and were left out');
    return { width: usual, ragged: false };
  }
  const short = rows.filter((cells) => cells.length < columns.length && cells.length > 1).length;
  const ragged = short >= 3 && short * 5 >= rows.length && rows.every((cells) => cells.at(-1) !== '');
  if (ragged) warn('many rows have fewer cells than the header; the missing last cells were read as empty');
  return { width: columns.length, ragged };
}
