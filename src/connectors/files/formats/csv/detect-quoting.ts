import { isDeepStrictEqual } from 'node:util';
import { usualWidth } from '../../table/find-header.js';
import { sampleRows, type SampleRow } from './sample-rows.js';
import type { TextWindow } from './tokenizer.js';

/** When fewer rows than this are malformed, they are mistakes rather than the way in which the file is written. */
const MIN_ROWS_FOR_PATTERN = 3;

/** Returns the dialect for a delimiter, with the rows that it gives. It has RFC 4180's quoting, unless the text shows another that leaves fewer irregular rows. */
export function detectQuoting(window: TextWindow, delimiter: string, given: string | undefined) {
  const { text } = window;
  const quote = given === 'none' ? '' : (given ?? detectQuoteCharacter(window, delimiter));
  const parseWith = (backslash: boolean, padded: boolean, undoubled = false) => {
    const dialect = { delimiter, quote, backslash, padded, undoubled };
    const rows = sampleRows(window, dialect);
    return { dialect, rows, irregularCount: countIrregularRows(rows) };
  };
  let best = parseWith(false, false);
  if (quote && delimiter !== ' ' && text.includes(` ${quote}`)) {
    const isPadded = (cell: string) => cell.startsWith(' ') && cell.trimStart().startsWith(quote);
    const padded = parseWith(false, true);
    const isMostlyPadded = best.rows.filter(({ cells }) => cells.some(isPadded)).length * 2 > best.rows.length;
    const isHeaderSpaced = best.rows[0]?.cells.slice(1).every((cell) => cell.startsWith(' '));
    if (
      padded.irregularCount < best.irregularCount ||
      (padded.irregularCount === best.irregularCount && (isMostlyPadded || isHeaderSpaced))
    ) {
      best = padded;
    }
  }
  if (quote && text.includes(`\\${quote}`)) {
    const escaped = parseWith(true, best.dialect.padded);
    if (escaped.irregularCount < best.irregularCount) {
      best = escaped;
    }
  }
  if (best.rows.filter(({ isMalformed }) => isMalformed).length >= MIN_ROWS_FOR_PATTERN) {
    const undoubled = parseWith(best.dialect.backslash, best.dialect.padded, true);
    if (undoubled.irregularCount * 4 <= best.irregularCount && keepsGoodRows(best.rows, undoubled.rows)) {
      best = undoubled;
    }
  }
  return best;
}

type Parse = (quote: string) => SampleRow[];

function detectQuoteCharacter(window: TextWindow, delimiter: string): string {
  const { text } = window;
  const parse: Parse = (quote) => sampleRows(window, { delimiter, quote, backslash: false, padded: false });
  if ((text.includes(`'${delimiter}`) || text.includes(`${delimiter}'`)) && usesSingleQuotes(parse)) {
    return "'";
  }
  return delimiter === '\t' && text.includes('"') && usesNoQuotes(parse) ? '' : '"';
}

/** Tells whether cells are enclosed in apostrophes, which takes more than the odd `'t Hooft` or `'007`. */
function usesSingleQuotes(parse: Parse): boolean {
  const unquoted = parse('');
  const quoted = parse("'");
  if (unquoted.some(hasOpeningQuote)) {
    return false;
  }
  const names = unquoted[0]?.cells ?? [];
  const enclosed = names.filter((cell) => /^'.+'$/.test(cell)).length;
  if (enclosed > 1 && enclosed === names.length) {
    return true;
  }
  if (enclosed > 0 && !quoted.some(({ isMalformed }) => isMalformed)) {
    return true;
  }
  return quoted.length === unquoted.length && countIrregularRows(quoted) < countIrregularRows(unquoted);
}

/** Many programs write tabs and never quote, so that a cell like `"Heroes" live` is just text. */
function usesNoQuotes(parse: Parse): boolean {
  const malformedCount = parse('"').filter((row) => row.isMalformed).length;
  // A single malformed row is more likely to have a stray quote.
  if (malformedCount < 2) {
    return false;
  }
  const unquoted = parse('');
  const isDoubled = unquoted.some(({ cells }) => cells.some((cell) => cell.includes('""')));
  return (
    countIrregularRows(unquoted) === 0 && !isDoubled && malformedCount * 2 > unquoted.filter(hasOpeningQuote).length
  );
}

/** Tells whether another dialect reads the rows that were well formed exactly as before. */
function keepsGoodRows(before: readonly SampleRow[], after: readonly SampleRow[]): boolean {
  const isKept = ({ cells, isMalformed }: SampleRow, index: number) =>
    isMalformed || isDeepStrictEqual(cells, after[index]!.cells);
  return before.length === after.length && before.every(isKept);
}

function hasOpeningQuote({ cells }: SampleRow): boolean {
  return cells.some((cell) => cell.startsWith('"'));
}

function countIrregularRows(rows: readonly SampleRow[]): number {
  const width = usualWidth(rows.map(({ cells }) => cells));
  return rows.filter(({ cells, isMalformed }) => isMalformed || cells.length !== width).length;
}
