import { countMatches } from '../../schema/column-names.js';
import type { RowClass } from '../../schema/fields.js';
import { extentOf, findHeader, isBlank, isValue, looksLikeNames, usualWidth } from '../../schema/find-header.js';
import { Tokenizer, type Dialect, type TextWindow } from './tokenizer.js';

const SAMPLE_ROWS = 300;
/** In the order that settles a tie: the comma is the likeliest to stand inside a cell. */
const COMMON = ['\t', ';', '|', ','];
const RARE = ['\x1f', '\x01', '^', '~', '¦', '，', ':', ' '];

export interface SampleRow {
  readonly cells: readonly string[];
  readonly line: number;
  /** Where the row starts in the text. */
  readonly start: number;
  readonly flawed: boolean;
}

export interface Hints {
  readonly delimiter?: string;
  readonly quote?: string;
  readonly row?: RowClass;
  /** No titles stand above the first row. */
  readonly startsAtTop: boolean;
}

/** The first rows that are not blank. A flawed row is split at every delimiter. */
export function sampleRows({ text, ended, index, line }: TextWindow, dialect: Dialect): SampleRow[] {
  const tokenizer = new Tokenizer({ text, ended, index, line }, dialect);
  const rows: SampleRow[] = [];
  for (let cells; rows.length < SAMPLE_ROWS && (cells = tokenizer.next());) {
    const { start, end, flaw } = tokenizer;
    if (flaw) cells = text.slice(start, end).split(dialect.delimiter, 1000);
    if (flaw || !cells.every(isBlank)) rows.push({ cells, line: tokenizer.line, start, flawed: flaw !== undefined });
  }
  return rows;
}

/** Parses the start of the file in each likely way, and takes the one that gives the most regular table. */
export function detectDialect(window: TextWindow, hints: Hints): Dialect {
  if (hints.delimiter) return quotingFor(window, hints.delimiter, hints.quote).dialect;
  const tried = [...COMMON, ...RARE]
    .filter((delimiter) => window.text.includes(delimiter, window.index))
    .map((delimiter) => quotingFor(window, delimiter, hints.quote))
    .map(({ dialect, rows }) => ({ dialect, rows, score: scoreOf(rows, dialect.delimiter, hints) }));
  const [best] = tried.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
  if (best) return best.dialect;
  // One column. Where commas are usual in it, they are part of the values.
  const { dialect, rows } = quotingFor(window, ',', hints.quote);
  const hasCommas =
    rows[0]?.cells.length === 1 && rows.filter(({ cells }) => cells.length > 1).length * 4 > rows.length;
  const unused = COMMON.find((delimiter) => !window.text.includes(delimiter));
  return hasCommas && unused ? { ...dialect, delimiter: unused } : dialect;
}

/** RFC 4180's quoting, unless the text shows another that leaves fewer irregular rows. */
function quotingFor(window: TextWindow, delimiter: string, given: string | undefined) {
  const { text } = window;
  const quote = given === 'none' ? '' : (given ?? (usesSingleQuotes(window, delimiter) ? "'" : '"'));
  const attempt = (backslash: boolean, padded: boolean) => {
    const dialect = { delimiter, quote, backslash, padded };
    const rows = sampleRows(window, dialect);
    const width = usualWidth(rows.map(({ cells }) => cells));
    return { dialect, rows, faults: rows.filter(({ cells, flawed }) => flawed || cells.length !== width).length };
  };
  let best = attempt(false, false);
  if (quote && delimiter !== ' ' && text.includes(` ${quote}`)) {
    const isPadded = (cell: string) => cell.startsWith(' ') && cell.trimStart().startsWith(quote);
    const padded = attempt(false, true);
    const isHabit = best.rows.filter(({ cells }) => cells.some(isPadded)).length * 2 > best.rows.length;
    const isSpaced = best.rows[0]?.cells.slice(1).every((cell) => cell.startsWith(' '));
    if (padded.faults < best.faults || (padded.faults === best.faults && (isHabit || isSpaced))) best = padded;
  }
  if (quote && text.includes(`\\${quote}`)) {
    const escaped = attempt(true, best.dialect.padded);
    if (escaped.faults < best.faults) best = escaped;
  }
  return best;
}

/** Cells are enclosed in apostrophes, which is more than the odd `'t Hooft` or `'007`. */
function usesSingleQuotes(window: TextWindow, delimiter: string): boolean {
  if (!window.text.includes(`'${delimiter}`) && !window.text.includes(`${delimiter}'`)) return false;
  const parse = (quote: string) => sampleRows(window, { delimiter, quote, backslash: false, padded: false });
  const bare = parse('');
  if (bare.some(({ cells }) => cells.some((cell) => cell.startsWith('"')))) return false;
  const quoted = parse("'");
  if (quoted.some(({ flawed }) => flawed)) return false;
  const widths = (rows: SampleRow[]) => new Set(rows.map(({ cells }) => cells.length)).size;
  const inHeader = bare[0]?.cells.some((cell) => /^'.+'$/.test(cell)) ?? false;
  return inHeader || (widths(quoted) === 1 && widths(bare) > 1 && quoted.length === bare.length);
}

/** 0 when the rows make no table of two or more columns. */
function scoreOf(sample: readonly SampleRow[], delimiter: string, { row, startsAtTop }: Hints): number {
  const rows = sample.map(({ cells }) => cells);
  const at = startsAtTop ? 0 : findHeader(rows, row);
  const [header = [], ...body] = rows.slice(at);
  if (header.length < 2) return 0;
  const matches = row ? countMatches(row, header) : 0;
  const isRegular = ({ cells, flawed }: SampleRow) =>
    !flawed && (cells.length === header.length || (cells.length > 1 && extentOf(cells) === extentOf(header)));
  const regular = sample.slice(at).filter(isRegular).length;
  const share = regular / (body.length + 1);
  if (matches < 2) {
    if (at > 0 && isOneColumn(rows, at, share, delimiter)) return 0;
    if (RARE.includes(delimiter) && !provesRare(header, body, share, delimiter)) return 0;
  }
  const cells = rows.slice(at, at + 20).flat();
  const clean = cells.filter((cell) => isClean(cell, delimiter)).length / cells.length;
  const coverage = (regular + at / 2) / rows.length;
  const breadth = 1 - 0.2 / header.length;
  const plainness = (at > 0 ? 0.9 : 1) * (RARE.includes(delimiter) ? 0.95 : 1);
  return matches + coverage * (0.6 + 0.4 * clean) * breadth * plainness;
}

/** Other delimiters in a cell hint at a wrong split, unless it is a number or must have been quoted. */
function isClean(cell: string, delimiter: string): boolean {
  return !/[\t;|,"]/.test(cell) || /^-?[\d.]+,\d+$|[\r\n]/.test(cell) || cell.includes(delimiter);
}

/** The "titles" are the top of a single column, some of whose values hold the delimiter. */
function isOneColumn(rows: readonly (readonly string[])[], at: number, share: number, delimiter: string): boolean {
  if (rows[0]!.length > 1) return false;
  const [header = [], ...body] = rows.slice(at);
  if (share < 0.7 || body.length === 0) return true;
  if (looksLikeNames(header) && body.some((cells) => cells.some(isValue))) return false;
  const isProse = [header, ...body].every((cells) => cells.slice(1).every((cell) => cell.startsWith(' ')));
  return at > body.length || (delimiter === ',' && (isProse || header.every(isValue)));
}

/** Spaces and colons are usual inside values, so they need a flawless table, and spaces need numbers in it. */
function provesRare(header: readonly string[], body: (readonly string[])[], share: number, delimiter: string): boolean {
  if (header.some((name) => /[\t;|,]/.test(name))) return false;
  if (delimiter !== ' ' && delimiter !== ':') return share > 0.7;
  if (share < 1 || body.length === 0 || !looksLikeNames(header) || header.some(isBlank)) return false;
  if (delimiter === ':') return !body.some((cells) => cells[1]?.startsWith('//'));
  const isNumber = (cell: string) => !isBlank(cell) && Number.isFinite(Number(cell));
  return body.length > 1 && body.every((cells) => (header.length > 2 ? cells.some(isNumber) : cells.every(isNumber)));
}
