import { countMatchingFields } from '../../../../schema/rows/column-matching.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import {
  filledLengthOf,
  findHeader,
  isBlank,
  isValue,
  labelsValueColumns,
  looksLikeNames,
} from '../../table/find-header.js';
import { detectQuoting } from './detect-quoting.js';
import type { SampleRow } from './sample-rows.js';
import type { Dialect, TextWindow } from './tokenizer.js';

/** The earlier one wins a tie. The comma is last, because it is the likeliest to stand inside a cell. */
const COMMON_DELIMITERS = ['\t', ';', '|', ','];
const USUAL_IN_VALUES = ['#', '*', ':', ' '];
const RARE_DELIMITERS = ['\x1f', '\x01', '^', '~', '¦', '§', '，', '；', ...USUAL_IN_VALUES];
const COMPOUND_DELIMITERS = [',\t', ';\t', '\t|\t', '|~|', '~|~', '||'];
/** Matches a header as R's `write.table` writes it. */
const QUOTED_NAMES = /"[^"\r\n,;|\t]*"( "[^"\r\n,;|\t]+")+[\r\n]/y;

/** This share of the rows must fit the header before a doubtful delimiter is believed. */
const MIN_REGULAR_SHARE = 0.7;

/** What is known before the dialect is detected. */
interface DialectHints {
  readonly delimiter?: string;
  readonly quote?: string;
  readonly schema?: RowSchema;
  /** No titles stand above the first row. */
  readonly startsAtTop: boolean;
  /** See `findLayout`. */
  readonly isEarlierRun: boolean;
}

/** Parses the start of the file in each likely way, and takes the one that gives the most regular table. */
export function detectDialect(window: TextWindow, hints: DialectHints): Dialect {
  if (hints.delimiter) {
    return detectQuoting(window, hints.delimiter, hints.quote).dialect;
  }
  QUOTED_NAMES.lastIndex = window.index;
  if (QUOTED_NAMES.test(window.text)) {
    return detectQuoting(window, ' ', hints.quote).dialect;
  }
  const candidates = [...COMMON_DELIMITERS, ...RARE_DELIMITERS]
    .filter((delimiter) => window.text.includes(delimiter, window.index))
    .map((delimiter) => detectQuoting(window, delimiter, hints.quote))
    .map(({ dialect, rows }) => ({ dialect, rows, score: scoreDelimiter(rows, dialect.delimiter, hints) }));
  const [best] = candidates.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
  if (best) {
    const compound = findCompoundDelimiter(best.dialect.delimiter, best.rows, window);
    return compound ? detectQuoting(window, compound, hints.quote).dialect : best.dialect;
  }
  const untidy = candidates.find(({ dialect, rows }) => isUntidyTableUnderTitle(rows, dialect.delimiter));
  if (untidy && !hints.startsAtTop && !hints.isEarlierRun) {
    return untidy.dialect;
  }
  // The file has one column. Where commas are usual in it, they are part of the values.
  const { dialect, rows } = detectQuoting(window, ',', hints.quote);
  const hasCommas =
    rows[0]?.cells.length === 1 && rows.filter(({ cells }) => cells.length > 1).length * 4 > rows.length;
  const unused = COMMON_DELIMITERS.find((delimiter) => !window.text.includes(delimiter));
  return hasCommas && unused ? { ...dialect, delimiter: unused } : dialect;
}

/** Tells whether a header and rows of any widths follow some titles. Such rows are too irregular to get a score. */
function isUntidyTableUnderTitle(rows: readonly SampleRow[], delimiter: string): boolean {
  const headerIndex = rows.findIndex(({ cells }) => cells.length > 1);
  if (headerIndex < 1 || !COMMON_DELIMITERS.includes(delimiter)) {
    return false;
  }
  const [header = [], ...body] = rows.slice(headerIndex).map(({ cells }) => cells);
  const isProse = header.slice(1).every((cell) => cell.startsWith(' '));
  const splitCount = body.filter((cells) => cells.length > 1).length;
  if (isProse || !looksLikeNames(header) || splitCount <= body.length * MIN_REGULAR_SHARE) {
    return false;
  }
  const isSetOff = rows.slice(1, headerIndex + 1).some(({ isAfterBlankRow }) => isAfterBlankRow);
  return isSetOff || header.length > 2 || labelsValueColumns(header, body);
}

/** Returns the longer delimiter that `found` is a part of wherever it stands in the sample. */
function findCompoundDelimiter(
  found: string,
  rows: readonly SampleRow[],
  { text, ended }: TextWindow,
): string | undefined {
  const sample = text.slice(rows[0]!.start, ended ? undefined : rows.at(-1)!.start);
  const isWhole = (compound: string) => sample.includes(compound) && !sample.replaceAll(compound, '').includes(found);
  return COMPOUND_DELIMITERS.find((compound) => compound.includes(found) && isWhole(compound));
}

/** Rates how much the rows look like a table with this delimiter. The score is 0 unless they make two or more columns. */
function scoreDelimiter(
  sample: readonly SampleRow[],
  delimiter: string,
  { schema, startsAtTop }: DialectHints,
): number {
  const rows = sample.map(({ cells }) => cells);
  const headerIndex = startsAtTop ? 0 : findHeader(rows, schema);
  const [header = [], ...body] = rows.slice(headerIndex);
  if (header.length < 2) {
    return 0;
  }
  const matchCount = schema ? countMatchingFields(schema, header) : 0;
  const isRegular = ({ cells, isMalformed }: SampleRow) =>
    !isMalformed &&
    (cells.length === header.length || (cells.length > 1 && filledLengthOf(cells) === filledLengthOf(header)));
  const regularCount = sample.slice(headerIndex).filter(isRegular).length;
  const regularShare = regularCount / (body.length + 1);
  if (matchCount < 2) {
    if (headerIndex > 0 && isOneColumn(rows, headerIndex, regularShare, delimiter)) {
      return 0;
    }
    if (RARE_DELIMITERS.includes(delimiter) && !isRareDelimiterProven(header, body, regularShare, delimiter)) {
      return 0;
    }
  }
  const cells = rows.slice(headerIndex, headerIndex + 20).flat();
  const cleanShare = cells.filter((cell) => isCleanlySplit(cell, delimiter)).length / cells.length;
  const coverage = (regularCount + headerIndex / 2) / rows.length;
  const widthFactor = 1 - 0.2 / header.length;
  const likelihoodFactor = (headerIndex > 0 ? 0.9 : 1) * (RARE_DELIMITERS.includes(delimiter) ? 0.95 : 1);
  return matchCount + coverage * (0.6 + 0.4 * cleanShare) * widthFactor * likelihoodFactor;
}

/** Other delimiters in a cell hint at a wrong split, unless it is a number or prose, or must have been quoted. */
function isCleanlySplit(cell: string, delimiter: string): boolean {
  return !/[\t;|"]|,(?! \p{L})/u.test(cell) || /^-?[\d.]+,\d+$|[\r\n]/.test(cell) || cell.includes(delimiter);
}

/** Tells whether the supposed titles are the top of a single column, some of whose values hold the delimiter. */
function isOneColumn(
  rows: readonly (readonly string[])[],
  headerIndex: number,
  regularShare: number,
  delimiter: string,
): boolean {
  if (rows[0]!.length > 1) {
    return false;
  }
  const [header = [], ...body] = rows.slice(headerIndex);
  if (regularShare < MIN_REGULAR_SHARE || body.length === 0) {
    return true;
  }
  if (looksLikeNames(header) && body.some((cells) => cells.some(isValue))) {
    return false;
  }
  const isProse = [header, ...body].every((cells) => cells.slice(1).every((cell) => cell.startsWith(' ')));
  return headerIndex > body.length || (delimiter === ',' && (isProse || header.every(isValue)));
}

/** A character that is usual inside values counts as the delimiter only in a flawless table, and a space only among numbers. */
function isRareDelimiterProven(
  header: readonly string[],
  body: (readonly string[])[],
  regularShare: number,
  delimiter: string,
): boolean {
  if (header.some((name) => /[\t;|,]/.test(name))) {
    return false;
  }
  if (!USUAL_IN_VALUES.includes(delimiter)) {
    return regularShare > MIN_REGULAR_SHARE;
  }
  if (regularShare < 1 || body.length === 0 || !looksLikeNames(header) || header.some(isBlank)) {
    return false;
  }
  if (delimiter !== ' ') {
    return !body.some((cells) => cells[1]?.startsWith('//'));
  }
  const isNumber = (cell: string) => !isBlank(cell) && Number.isFinite(Number(cell));
  return body.length > 1 && body.every((cells) => (header.length > 2 ? cells.some(isNumber) : cells.every(isNumber)));
}
