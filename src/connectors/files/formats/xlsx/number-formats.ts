/** What a cell's format says about its number. A number here is a width to fill with zeros, as in postal codes. */
export type NumberFormat = 'plain' | 'date' | 'dateTime' | 'utcDateTime' | 'time' | 'duration' | number;

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
/** The day number of 29 February 1900, which Excel counts although that day never was. */
const FALSE_LEAP_DAY = 60;
const FIRST_DAY = Date.parse('0001-01-01');
const LAST_DAY = Date.UTC(9999, 11, 31) + DAY;

/** Formats that a workbook uses by number without spelling them out. 27 and up are those of Asian locales. */
export function builtInFormat(id: number): NumberFormat {
  const within = (first: number, last: number) => id >= first && id <= last;
  if (id === 22 || id === 77) {
    return 'dateTime';
  }
  if (id === 46 || id === 79) {
    return 'duration';
  }
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || within(78, 80)) {
    return 'time';
  }
  return within(14, 17) || within(27, 36) || within(50, 58) || within(71, 74) || id === 81 ? 'date' : 'plain';
}

/** Classifies a format code such as `yyyy-mm-dd`. Quoted text, escapes and colours in it are ignored. */
export function formatOfCode(code: string): NumberFormat {
  if (/^0{2,40}$/.test(code)) {
    return code.length;
  }
  const symbols = code.replace(/"[^"]*"|[\\_*].|general|e[+-]/gi, '');
  if (/\[(h+|m+|s+)\]/i.test(symbols)) {
    return 'duration';
  }
  const letters = symbols.replace(/\[[^[\]]*\]|am\/pm|a\/p/gi, '');
  const hasTime = /[hs]/i.test(letters);
  if (/[yd]|mmm/i.test(letters)) {
    const withTime = /\\Z$/.test(code) ? 'utcDateTime' : 'dateTime';
    return hasTime ? withTime : 'date';
  }
  if (hasTime) {
    return 'time';
  }
  return /m/i.test(letters) ? 'date' : 'plain';
}

/**
 * The text of a number cell: dates and times in ISO 8601, numbers without exponent, marks or display rounding.
 * Undefined when the cell is formatted as a date and its number is none.
 */
export function numberText(stored: string, format: NumberFormat, date1904: boolean): string | undefined {
  if (format === 'plain') {
    return plainNumber(stored);
  }
  if (typeof format === 'number') {
    return /^\d+$/.test(stored) ? stored.padStart(format, '0') : plainNumber(stored);
  }
  const serial = Number(stored);
  const milliseconds = Math.round(serial * DAY);
  if (!Number.isSafeInteger(milliseconds)) {
    return undefined;
  }
  if (format === 'duration' || (format === 'time' && milliseconds < DAY)) {
    return clockText(milliseconds);
  }
  const date = dateText(milliseconds, format !== 'date', date1904);
  return date !== undefined && format === 'utcDateTime' ? `${date}Z` : date;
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
function dateText(milliseconds: number, withTime: boolean, date1904: boolean): string | undefined {
  const day = Math.floor(milliseconds / DAY);
  if (!date1904 && day === FALSE_LEAP_DAY) {
    return undefined;
  }
  // The days before the false leap day are counted from one day later.
  const dayZeroInDecember = day >= 1 && day < FALSE_LEAP_DAY ? 31 : 30;
  const epoch = date1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, dayZeroInDecember);
  const time = epoch + milliseconds;
  if (time < FIRST_DAY || time >= LAST_DAY) {
    return undefined;
  }
  const text = new Date(time).toISOString().replace(/(\.000)?Z$/, '');
  return withTime || milliseconds % DAY !== 0 ? text : text.slice(0, 10);
}

/** A time of day or a duration as `hh:mm:ss`. The hours may exceed 24. */
function clockText(milliseconds: number): string {
  const length = Math.abs(milliseconds);
  const hours = String(Math.floor(length / HOUR)).padStart(2, '0');
  const minutesAndSeconds = new Date(length % HOUR).toISOString().slice(13, 23).replace('.000', '');
  return `${milliseconds < 0 ? '-' : ''}${hours}${minutesAndSeconds}`;
}
