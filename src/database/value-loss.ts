import { isInstanceOf } from '../core/realms.js';

/**
 * Tells what a column would do to a value that it accepts but cannot hold exactly, as the end of a sentence that begins
 * with the value: "is rounded to 2 decimal places". It gives `undefined` if nothing is lost. It is called for each cell
 * that is not null, so the usual value must be cheap. A dialect picks a column's check in `Dialect.lossCheckOf`.
 */
export type LossCheck = (value: unknown) => string | undefined;

const DECIMAL = /^\s*[+-]?(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?\s*$/i;
/** The seconds follow a colon or, in an interval, may come before their unit. */
const FRACTION_OF_SECOND = /(?::\d\d?|\d(?=\.\d+ ?s))\.(\d*[1-9])/i;
const TIME_AFTER_MIDNIGHT = /\d[T ]+(?=\d\d?:\d)[0:.]*[1-9]/;
const ISO_DATE_LENGTH = 10;
const MILLISECONDS_PER_DAY = 86_400_000;
/** `toPrecision` takes no more. */
const MAX_PRECISION = 100;

/** For a decimal column. A negative scale rounds to tens, hundreds and so on. */
export function decimalPlacesCheck(scale: number): LossCheck {
  const loss =
    scale < 0 ? `is rounded to a multiple of 1${'0'.repeat(-scale)}` : `is rounded to ${scale} decimal places`;
  return (value) => {
    if (scale >= 0 && fitsAtFirstSight(value, scale)) {
      return undefined;
    }
    const number = parseDecimal(value);
    return number && number.digits !== '' && number.places > scale ? loss : undefined;
  };
}

function fitsAtFirstSight(value: unknown, scale: number): boolean {
  if (typeof value === 'number') {
    const factor = 10 ** scale;
    return Math.round(value * factor) / factor === value;
  }
  if (typeof value !== 'string') {
    return true;
  }
  const point = value.indexOf('.');
  return (point < 0 || value.length - point - 1 <= scale) && !value.includes('-', 1);
}

/** For a float of four bytes. A value counts as kept if the float, written with as many digits, is the same. */
export const singlePrecisionCheck: LossCheck = (value) =>
  isRounded(value, Math.fround(Number(value))) ? 'is rounded to about 7 digits' : undefined;

/** For a float of eight bytes, which holds any JavaScript number, but not any bigint or text. */
export const doublePrecisionCheck: LossCheck = (value) =>
  isRounded(value, Number(value)) ? 'is rounded to about 16 digits' : undefined;

function isRounded(value: unknown, stored: number): boolean {
  if (stored === value || !Number.isFinite(stored)) {
    return false;
  }
  const digits = parseDecimal(value)?.digits;
  if (!digits || digits === parseDecimal(stored)?.digits) {
    return false;
  }
  // A float that lies halfway between two decimals may be written as either, and `toPrecision` takes the greater.
  const precision = Math.min(digits.length, MAX_PRECISION - 1);
  const spellings = [stored.toPrecision(precision), stored.toExponential(precision).replace(/5e/, 'e')];
  return !spellings.some((spelling) => parseDecimal(spelling)?.digits === digits);
}

/** Gives a number's digits without the zeros at either end, and how many decimal places it takes to hold them. */
function parseDecimal(value: unknown): { digits: string; places: number } | undefined {
  const isNumeric = typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
  const match = isNumeric ? DECIMAL.exec(String(value)) : null;
  if (!match) {
    return undefined;
  }
  const [, whole = '', fraction = '', exponent = '0'] = match;
  const allDigits = whole + fraction;
  let end = allDigits.length;
  while (allDigits[end - 1] === '0') {
    end--;
  }
  return { digits: allDigits.slice(0, end).replace(/^0+/, ''), places: end - whole.length - Number(exponent) };
}

/** For a time, a timestamp or an interval that keeps so many decimal places of a second. */
export function fractionalSecondsCheck(places: number): LossCheck {
  const loss = places === 0 ? 'loses its fraction of a second' : `keeps only ${places} decimal places of its seconds`;
  const smallestMilliseconds = 10 ** Math.max(0, 3 - places);
  return (value) => {
    if (isInstanceOf(value, Date)) {
      return value.getUTCMilliseconds() % smallestMilliseconds > 0 ? loss : undefined;
    }
    if (typeof value !== 'string') {
      return undefined;
    }
    const point = value.lastIndexOf('.');
    if (point < 0 || value.length - point - 1 <= places) {
      return undefined;
    }
    const fraction = FRACTION_OF_SECOND.exec(value)?.[1] ?? '';
    return fraction.length > places ? loss : undefined;
  };
}

/** For a date column. A `Date` has no time of day if it is at midnight, in UTC or in the process's zone. */
export const timeOfDayCheck: LossCheck = (value) => {
  const hasTime = isInstanceOf(value, Date)
    ? value.getTime() % MILLISECONDS_PER_DAY !== 0 && value.getTime() !== new Date(value).setHours(0, 0, 0, 0)
    : typeof value === 'string' && value.length > ISO_DATE_LENGTH && TIME_AFTER_MIDNIGHT.test(value);
  return hasTime ? 'loses its time of day' : undefined;
};

/** For text of a limited length. The database refuses a longer value, unless all that is too much is spaces. */
export function trailingSpacesCheck(length: number): LossCheck {
  return (value) => {
    if (typeof value !== 'string' || value.length <= length || !value.endsWith(' ')) {
      return undefined;
    }
    const excess = [...value].slice(length);
    const isCut = excess.length > 0 && excess.every((character) => character === ' ');
    return isCut ? `loses the spaces after its first ${length} characters` : undefined;
  };
}
