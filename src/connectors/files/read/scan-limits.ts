import { FatalError, InvalidRecordError } from '../../../core/errors.js';
import type { ScanContext } from './scanning-reader.js';

/** How deeply the values of one record may be nested. */
export const MAX_NESTING = 200;
/** A record may hold one value for every so many characters that it may have. */
const CHARACTERS_PER_VALUE = 8;
export const DEFAULT_MAX_VALUES = 1024 * 1024;
/** Scanning ahead for the ends of unclosed records may take this many characters, plus a multiple of those read. */
const BASE_LOOKAHEAD_BUDGET = 256 * 1024 * 1024;
const LOOKAHEAD_PER_CHARACTER_READ = 4;

/** The error of a record that exceeds `MAX_NESTING`. */
export function nestingLimitError(): InvalidRecordError {
  return new InvalidRecordError(`is nested more than ${MAX_NESTING} deep, which is the limit`);
}

/** How many values a record may hold. Its length alone is no bound: `{},` is 3 characters, and 64 bytes once parsed. */
export function maxValuesOf({ maxLength }: ScanContext): number {
  return Math.max(DEFAULT_MAX_VALUES, Math.floor(maxLength / CHARACTERS_PER_VALUE));
}

/** A record holds more values than `maxValuesOf` allows. `selector` is the option that says where the records are. */
export class TooManyValuesError extends InvalidRecordError {
  constructor(maxValues: number, selector: string) {
    super(`holds more than the limit of ${maxValues} values. Split it, or set ${selector} if it holds the records`);
    this.name = InvalidRecordError.name;
  }
}

/** Whether a scanner may wait for more text to find the end of a record. */
export function canReadMore({ cursor, maxLength }: ScanContext): boolean {
  return !cursor.ended && cursor.pending <= maxLength;
}

/** The error for damage at the cursor's line, after which no further record can be found. */
export function fatalErrorAtCursor({ name, cursor }: ScanContext, problem: string): FatalError {
  return new FatalError(`${name} line ${cursor.line}: ${problem}.`);
}

/**
 * A record that is never closed is known only by looking far past it. The returned function counts how many
 * characters that took, and refuses a file that is made of such records before it can take quadratic time.
 */
export function createLookaheadLimit(context: ScanContext): (characters: number) => void {
  let spent = 0;
  return (characters) => {
    spent += characters;
    if (spent <= BASE_LOOKAHEAD_BUDGET + LOOKAHEAD_PER_CHARACTER_READ * context.cursor.taken) {
      return;
    }
    throw fatalErrorAtCursor(context, 'too many records are never closed. Correct the file');
  };
}
