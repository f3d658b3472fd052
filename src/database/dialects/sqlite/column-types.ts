import { InvalidRecordError } from '../../../core/errors.js';
import { kindOfType, type TableColumn } from '../../table.js';
import { doublePrecisionCheck, type LossCheck } from '../../value-loss.js';

type Affinity = 'integer' | 'text' | 'none' | 'real' | 'numeric';

/** SQLite's own rules, in its order, for what a declared type makes of a value. */
const AFFINITIES: readonly (readonly [RegExp, Affinity])[] = [
  [/int/i, 'integer'],
  [/char|clob|text/i, 'text'],
  [/blob|^$/i, 'none'],
  [/real|floa|doub/i, 'real'],
];
const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
const WHOLE_NUMBER = /^\s*[+-]?\d+\s*$/;
/** Up to this length, a float keeps every digit of a number's text. */
const MAX_EXACT_LENGTH = 15;
const MIN_INTEGER = -(2n ** 63n);
const MAX_INTEGER = 2n ** 63n - 1n;
const INFINITY = /^-?Infinity$/;
const LEAP_YEAR = /\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00/;
const MONTH_AND_DAY = /(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31/;
const DAY = `\\d{4}-(${MONTH_AND_DAY.source})|(${LEAP_YEAR.source})-02-29`;
const TIME = /([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z| ?[+-][01]\d:[0-5]\d)?/;
/** Seconds or milliseconds since 1970, or a Julian day. */
const DATE_AS_NUMBER = /-?(\d{9,10}|\d{13})(\.\d+)?|24\d{5}(\.\d+)?|0/;
/** The forms in which SQLite databases keep dates. What matches is checked no further, so 30 February must not. */
const SQLITE_DATE = new RegExp(`^((${DAY}) ${TIME.source}|${DATE_AS_NUMBER.source})$`);

function affinityOf(type: string): Affinity {
  return AFFINITIES.find(([pattern]) => pattern.test(type))?.[1] ?? 'numeric';
}

/** See `TableColumn.specialValues`. */
export function specialValuesOf(type: string): RegExp | undefined {
  switch (kindOfType(type)) {
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return SQLITE_DATE;
    case 'boolean':
      return /^-?\d+$/;
    case 'float':
    case 'decimal':
      return INFINITY;
    default:
      return undefined;
  }
}

/** Gives the check for values that the column's affinity turns into another number. */
export function lossCheckOf({ type, kind }: TableColumn): LossCheck | undefined {
  const affinity = affinityOf(type);
  if (affinity === 'text' || affinity === 'none') {
    return undefined;
  }
  const holdsText = kind === 'other' || kind === 'json';
  return (value) => {
    if (typeof value !== 'string') {
      return typeof value === 'bigint' && affinity === 'real' ? doublePrecisionCheck(value) : undefined;
    }
    if ((!holdsText && value.length <= MAX_EXACT_LENGTH) || !NUMBER.test(value)) {
      return undefined;
    }
    const isExactInteger = affinity !== 'real' && WHOLE_NUMBER.test(value) && fitsInteger(BigInt(value));
    const stored = isExactInteger ? BigInt(value) : Number(value);
    if (holdsText && String(stored) !== value) {
      return 'is stored as a number, without its spelling';
    }
    return isExactInteger ? undefined : doublePrecisionCheck(value);
  };
}

/** Gives the function that refuses the numbers which SQLite cannot hold, and reads those that it cannot parse. */
export function encoderOf({ name, type, kind }: TableColumn): ((value: unknown) => unknown) | undefined {
  if (affinityOf(type) === 'text') {
    return undefined;
  }
  const holdsFloats = kind === 'float' || kind === 'decimal';
  return (value) => {
    if (typeof value === 'string') {
      return holdsFloats && INFINITY.test(value) ? Number(value) : value;
    }
    if (Number.isNaN(value)) {
      throw new InvalidRecordError([{ field: name, message: 'NaN cannot be stored in SQLite' }]);
    }
    if (typeof value === 'bigint' && !fitsInteger(value)) {
      throw new InvalidRecordError([{ field: name, message: `${value} does not fit in 64 bits` }]);
    }
    return value;
  };
}

function fitsInteger(value: bigint): boolean {
  return value >= MIN_INTEGER && value <= MAX_INTEGER;
}
