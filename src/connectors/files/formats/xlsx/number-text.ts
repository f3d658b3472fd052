import type { Display } from './number-formats.js';

/**
 * How a workbook counts days. Excel's count from 1900 has a 29 February 1900, which never was. LibreOffice has none,
 * and so arrives at the same later days by counting from 30 December 1899.
 */
export type DayCount = 1899 | 1900 | 1904;

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const FALSE_LEAP_DAY = 60;
const FIRST_DAY = Date.parse('0001-01-01');
const LAST_DAY = Date.UTC(9999, 11, 31) + DAY;

/**
 * The text of a number cell: dates and times in ISO 8601, numbers without exponent, marks or display rounding.
 * Undefined when the cell is formatted as a date and its number is none.
 */
export function numberText(stored: string, display: Display, dayCount: DayCount): string | undefined {
  if (display === 'plain') {
    return plainNumber(stored);
  }
  if (display === 'boolean') {
    return String(Number(stored) !== 0);
  }
  if (display === 'noDate') {
    return '';
  }
  if (typeof display === 'object') {
    const digits = plainNumber(stored);
    return /^\d+$/.test(digits) ? display.prefix + digits.padStart(display.width, '0') : digits;
  }
  const milliseconds = Math.round(Number(stored) * DAY);
  if (!Number.isSafeInteger(milliseconds)) {
    return undefined;
  }
  // A time format hides the days. A few of them are a length of time, and many are a date.
  const isTime =
    display === 'time' ? milliseconds <= FALSE_LEAP_DAY * DAY : display === 'dateOrTime' && milliseconds < DAY;
  if (display === 'duration' || isTime) {
    return clockText(milliseconds);
  }
  const date = dateText(milliseconds, display !== 'date' && display !== 'dateOrTime', dayCount);
  return date !== undefined && display === 'utcDateTime' ? `${date}Z` : date;
}

/** The shortest decimal spelling of a stored number, without an exponent. */
function plainNumber(stored: string): string {
  if (/^-?\d+$/.test(stored) || (stored.length <= 15 && !/e|0$/i.test(stored))) {
    return stored;
  }
  if (/^-?\d+\.0*$/.test(stored)) {
    return stored.slice(0, stored.indexOf('.'));
  }
  // Excel stores 4.35 as 4.3499999999999996, and other programs as 4.350, which reads like 4,350. The shortest
  // spelling of the same binary number is what was typed.
  const value = Number(stored);
  if (!Number.isFinite(value)) {
    return stored;
  }
  const text = String(value);
  const [, sign = '', first = '', rest = '', exponent] = /^(-?)(\d)\.?(\d*)e(.+)$/.exec(text) ?? [];
  if (exponent === undefined) {
    return text;
  }
  const shift = Number(exponent);
  if (shift < 0) {
    return `${sign}0.${'0'.repeat(-shift - 1)}${first}${rest}`;
  }
  return sign + first + rest.padEnd(shift, '0');
}

/**
 * A date in ISO 8601, from the milliseconds since the workbook's day zero. Undefined if the calendar has no such day.
 */
function dateText(milliseconds: number, withTime: boolean, dayCount: DayCount): string | undefined {
  const time = dayZeroOf(Math.floor(milliseconds / DAY), dayCount) + milliseconds;
  if (Number.isNaN(time) || time < FIRST_DAY || time >= LAST_DAY) {
    return undefined;
  }
  const text = new Date(time).toISOString().replace(/(\.000)?Z$/, '');
  return withTime || milliseconds % DAY !== 0 ? text : text.slice(0, 10);
}

/** The time from which a day is counted, or NaN if that day is none. */
function dayZeroOf(day: number, dayCount: DayCount): number {
  if (dayCount === 1904) {
    return Date.UTC(1904, 0, 1);
  }
  // Day 0 is what a formula makes of an empty cell. Excel shows it as 0 January 1900.
  if (day === 0 || (dayCount === 1900 && day === FALSE_LEAP_DAY)) {
    return NaN;
  }
  const isBeforeFalseLeapDay = dayCount === 1900 && day > 0 && day < FALSE_LEAP_DAY;
  return Date.UTC(1899, 11, isBeforeFalseLeapDay ? 31 : 30);
}

/** A time of day or a duration as `hh:mm:ss`. The hours may exceed 24. */
export function clockText(milliseconds: number): string {
  const length = Math.abs(milliseconds);
  const hours = String(Math.floor(length / HOUR)).padStart(2, '0');
  const minutesAndSeconds = new Date(length % HOUR).toISOString().slice(13, 23).replace('.000', '');
  return `${milliseconds < 0 ? '-' : ''}${hours}${minutesAndSeconds}`;
}
