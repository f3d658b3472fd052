import { isDeepStrictEqual } from 'node:util';
import { usualWidth } from '../../table/find-header.js';
import { sampleRows, type SampleRow } from './sample-rows.js';
import type { TextWindow } from './tokenizer.js';

/** Fewer rows with the same flaw are mistakes, and no way of writing. */
const HABIT_ROWS = 3;

/** RFC 4180's quoting, unless the text shows another that leaves fewer irregular rows. */
export function quotingFor(window: TextWindow, delimiter: string, given: string | undefined) {
  const { text } = window;
  const quote = given === 'none' ? '' : (given ?? quoteOf(window, delimiter));
  const attempt = (backslash: boolean, padded: boolean, undoubled = false) => {
    const dialect = { delimiter, quote, backslash, padded, undoubled };
    const rows = sampleRows(window, dialect);
    return { dialect, rows, faults: countFaults(rows) };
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
  if (best.rows.filter(({ flawed }) => flawed).length >= HABIT_ROWS) {
    const undoubled = attempt(best.dialect.backslash, best.dialect.padded, true);
    if (undoubled.faults * 4 <= best.faults && keepsGoodRows(best.rows, undoubled.rows)) best = undoubled;
  }
  return best;
}

type Parse = (quote: string) => SampleRow[];

function quoteOf(window: TextWindow, delimiter: string): string {
  const { text } = window;
  const parse: Parse = (quote) => sampleRows(window, { delimiter, quote, backslash: false, padded: false });
  if ((text.includes(`'${delimiter}`) || text.includes(`${delimiter}'`)) && usesSingleQuotes(parse)) return "'";
  return delimiter === '\t' && text.includes('"') && usesNoQuotes(parse) ? '' : '"';
}

/** Cells are enclosed in apostrophes, which is more than the odd `'t Hooft` or `'007`. */
function usesSingleQuotes(parse: Parse): boolean {
  const [bare, quoted] = [parse(''), parse("'")];
  if (bare.some(hasOpeningQuote)) return false;
  const names = bare[0]?.cells ?? [];
  const enclosed = names.filter((cell) => /^'.+'$/.test(cell)).length;
  if (enclosed > 1 && enclosed === names.length) return true;
  if (enclosed > 0 && !quoted.some(({ flawed }) => flawed)) return true;
  return quoted.length === bare.length && countFaults(quoted) < countFaults(bare);
}

/** Many programs write tabs and never quote, so that a cell like `"Heroes" live` is just text. */
function usesNoQuotes(parse: Parse): boolean {
  const flawed = parse('"').filter((row) => row.flawed).length;
  // One alone is likelier a stray quote.
  if (flawed < 2) return false;
  const bare = parse('');
  const isDoubled = bare.some(({ cells }) => cells.some((cell) => cell.includes('""')));
  return countFaults(bare) === 0 && !isDoubled && flawed * 2 > bare.filter(hasOpeningQuote).length;
}

function keepsGoodRows(before: readonly SampleRow[], after: readonly SampleRow[]): boolean {
  const isKept = ({ cells, flawed }: SampleRow, at: number) => flawed || isDeepStrictEqual(cells, after[at]!.cells);
  return before.length === after.length && before.every(isKept);
}

function hasOpeningQuote({ cells }: SampleRow): boolean {
  return cells.some((cell) => cell.startsWith('"'));
}

function countFaults(rows: readonly SampleRow[]): number {
  const width = usualWidth(rows.map(({ cells }) => cells));
  return rows.filter(({ cells, flawed }) => flawed || cells.length !== width).length;
}
