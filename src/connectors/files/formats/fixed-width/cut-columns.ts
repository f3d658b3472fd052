import iconv from 'iconv-lite';
import { FatalError } from '../../../../core/errors.js';

/** The first and last character of each column, counted from 1. Without a last one it runs to the end of the line. */
export type ColumnRanges = Readonly<Record<string, readonly [first: number, last?: number]>>;

/** How the lines of a fixed-width file are measured. */
export interface WidthOptions {
  /** What positions count: characters (the default), or bytes in the file's encoding. */
  readonly unit?: 'characters' | 'bytes';
  /** False lets a line be shorter or longer than its columns. */
  readonly strict?: boolean;
}

/** A line as a sequence of the units that positions count. */
interface Sliceable {
  readonly length: number;
  slice(from: number, to: number): string;
}

const SURROGATE = /[\ud800-\udfff]/;

/**
 * Makes the function that cuts a line into trimmed cells, or says why it cannot. A line of the wrong length has lost or
 * gained a character somewhere, so when `strict` none of its cells is trusted.
 */
export function columnCutter(columns: ColumnRanges, { unit = 'characters', strict = true }: WidthOptions) {
  const ranges = Object.entries(columns).map(([name, [first, last = Infinity]]) => {
    // `last` may be Infinity, which `Number.isInteger` would refuse.
    const isValid = Number.isInteger(first) && first >= 1 && last >= first && Math.floor(last) === last;
    if (isValid) {
      return { first, last };
    }
    throw new FatalError(`The column ${name} must be [first, last] in whole numbers from 1, not [${first}, ${last}].`);
  });
  const longest = Math.max(...ranges.map(({ last }) => last));
  const shortest = Math.max(...ranges.map(({ first, last }) => (last === Infinity ? first - 1 : last)));
  const expected = longest === Infinity ? `at least ${shortest}` : longest;
  return (line: string, encoding: string): string[] | string => {
    const units = unit === 'bytes' ? byBytes(line, encoding) : byCharacters(line);
    const { length } = units;
    if (strict && (length < shortest || (length > longest && units.slice(longest, length).trim() !== ''))) {
      return `has ${length} ${unit}, but its columns take ${expected}. Correct it, or set unit or strict`;
    }
    const cells = ranges.map(({ first, last }) => units.slice(first - 1, last).trim());
    const isSplit = unit === 'bytes' && !line.includes('\ufffd') && cells.some((cell) => cell.includes('\ufffd'));
    return isSplit ? 'has a character that lies across the edge of a column' : cells;
  };
}

/** Counts a surrogate pair as one character. */
function byCharacters(line: string): Sliceable {
  if (!SURROGATE.test(line)) {
    return line;
  }
  const characters = [...line];
  return { length: characters.length, slice: (from, to) => characters.slice(from, to).join('') };
}

function byBytes(line: string, encoding: string): Sliceable {
  const bytes = iconv.encode(line, encoding);
  return { length: bytes.length, slice: (from, to) => iconv.decode(bytes.subarray(from, to), encoding) };
}
