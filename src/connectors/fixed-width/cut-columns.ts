import { FatalError } from '../../core/errors.js';

/** The first and last character of each column, counted from 1. Without a last one it runs to the end of the line. */
export type ColumnRanges = Readonly<Record<string, readonly [first: number, last?: number]>>;

const SURROGATE = /[\ud800-\udfff]/;

/**
 * Makes the function that cuts a line into trimmed cells, or says why it cannot. A line of the wrong length has lost or
 * gained a character somewhere, so when `strict` none of its cells is trusted.
 */
export function columnCutter(columns: ColumnRanges, strict: boolean): (line: string) => string[] | string {
  const ranges = Object.entries(columns).map(([name, [first, last = Infinity]]) => {
    if (Number.isInteger(first) && first >= 1 && last >= first && Math.floor(last) === last) return { first, last };
    throw new FatalError(`The column ${name} must be [first, last] in whole numbers from 1, not [${first}, ${last}].`);
  });
  const longest = Math.max(...ranges.map(({ last }) => last));
  const shortest = Math.max(...ranges.map(({ first, last }) => (last === Infinity ? first - 1 : last)));
  const expected = longest === Infinity ? `at least ${shortest}` : longest;
  return (line) => {
    const characters = SURROGATE.test(line) ? [...line] : undefined;
    const cut = (from: number, to: number) => (characters?.slice(from, to).join('') ?? line.slice(from, to)).trim();
    const { length } = characters ?? line;
    if (strict && (length < shortest || (length > longest && cut(longest, length) !== ''))) {
      return `has ${length} characters, but its columns take ${expected}. Set strict to false if lines may differ`;
    }
    return ranges.map(({ first, last }) => cut(first - 1, last));
  };
}
