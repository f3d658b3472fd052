import { countMatchingFields } from '../../../../schema/rows/column-matching.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { filledLengthOf, findHeader, isBlank, isValue, looksLikeNames } from '../../table/find-header.js';
import { quotingFor } from './detect-quoting.js';
import type { SampleRow } from './sample-rows.js';
import type { Dialect, TextWindow } from './tokenizer.js';

/** In the order that settles a tie: the comma is the likeliest to stand inside a cell. */
const COMMON = ['\t', ';', '|', ','];
const USUAL_IN_VALUES = ['#', '*', ':', ' '];
const RARE = ['\x1f', '\x01', '^', '~', '¦', '§', '，', '；', ...USUAL_IN_VALUES];
const COMPOUND = [',\t', ';\t', '\t|\t', '|~|', '~|~', '||'];
/** As R's `write.table` writes a header. */
const QUOTED_NAMES = /"[^"\r\n,;|\t]*"( "[^"\r\n,;|\t]+")+[\r\n]/y;

export interface Hints {
  readonly delimiter?: string;
  readonly quote?: string;
  readonly schema?: RowSchema;
  /** No titles stand above the first row. */
  readonly startsAtTop: boolean;
}

/** Parses the start of the file in each likely way, and takes the one that gives the most regular table. */
export function detectDialect(window: TextWindow, hints: Hints): Dialect {
  if (hints.delimiter) return quotingFor(window, hints.delimiter, hints.quote).dialect;
  QUOTED_NAMES.lastIndex = window.index;
  if (QUOTED_NAMES.test(window.text)) return quotingFor(window, ' ', hints.quote).dialect;
  const tried = [...COMMON, ...RARE]
    .filter((delimiter) => window.text.includes(delimiter, window.index))
    .map((delimiter) => quotingFor(window, delimiter, hints.quote))
    .map(({ dialect, rows }) => ({ dialect, rows, score: scoreOf(rows, dialect.delimiter, hints) }));
  const [best] = tried.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
  if (best) {
    const compound = compoundOf(best.dialect.delimiter, best.rows, window);
    return compound ? quotingFor(window, compound, hints.quote).dialect : best.dialect;
  }
  // One column. Where commas are usual in it, they are part of the values.
  const { dialect, rows } = quotingFor(window, ',', hints.quote);
  const hasCommas =
    rows[0]?.cells.length === 1 && rows.filter(({ cells }) => cells.length > 1).length * 4 > rows.length;
  const unused = COMMON.find((delimiter) => !window.text.includes(delimiter));
  return hasCommas && unused ? { ...dialect, delimiter: unused } : dialect;
}

/** The longer delimiter that `found` is a part of, wherever it stands in the sample. */
function compoundOf(found: string, rows: readonly SampleRow[], { text, ended }: TextWindow): string | undefined {
  const sample = text.slice(rows[0]!.start, ended ? undefined : rows.at(-1)!.start);
  const isWhole = (compound: string) => sample.includes(compound) && !sample.replaceAll(compound, '').includes(found);
  return COMPOUND.find((compound) => compound.includes(found) && isWhole(compound));
}

/** 0 when the rows make no table of two or more columns. */
function scoreOf(sample: readonly SampleRow[], delimiter: string, { schema, startsAtTop }: Hints): number {
  const rows = sample.map(({ cells }) => cells);
  const at = startsAtTop ? 0 : findHeader(rows, schema);
  const [header = [], ...body] = rows.slice(at);
  if (header.length < 2) return 0;
  const matches = schema ? countMatchingFields(schema, header) : 0;
  const isRegular = ({ cells, flawed }: SampleRow) =>
    !flawed &&
    (cells.length === header.length || (cells.length > 1 && filledLengthOf(cells) === filledLengthOf(header)));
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

/** Other delimiters in a cell hint at a wrong split, unless it is a number or prose, or must have been quoted. */
function isClean(cell: string, delimiter: string): boolean {
  return !/[\t;|"]|,(?! \p{L})/u.test(cell) || /^-?[\d.]+,\d+$|[\r\n]/.test(cell) || cell.includes(delimiter);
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

/** What is usual inside values needs a flawless table, and spaces need numbers in it. */
function provesRare(header: readonly string[], body: (readonly string[])[], share: number, delimiter: string): boolean {
  if (header.some((name) => /[\t;|,]/.test(name))) return false;
  if (!USUAL_IN_VALUES.includes(delimiter)) return share > 0.7;
  if (share < 1 || body.length === 0 || !looksLikeNames(header) || header.some(isBlank)) return false;
  if (delimiter !== ' ') return !body.some((cells) => cells[1]?.startsWith('//'));
  const isNumber = (cell: string) => !isBlank(cell) && Number.isFinite(Number(cell));
  return body.length > 1 && body.every((cells) => (header.length > 2 ? cells.some(isNumber) : cells.every(isNumber)));
}
