import type { DateOrder } from './date-format.js';
import { monthNamed } from './month-names.js';
import { toHalfWidth } from './numbers.js';

export const MILLISECONDS_PER_DAY = 86_400_000;
/** Two-digit years below this are 20xx, the others 19xx. */
const CENTURY_PIVOT = 50;
/** 1970-01-01 as a spreadsheet counts days. */
const SERIAL_EPOCH = 25_569;
/** 1900-03-01. Spreadsheets disagree about the days before it. */
const MIN_SERIAL = 61;
/** 9999-12-31. */
const MAX_SERIAL = 2_958_465;
const MAX_DATE_LENGTH = 80;

const TIME =
  /(?:T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /i;
const NUMERIC = /^(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/;
const NAME_SECOND = /^(\d{1,4})(?:st|nd|rd|th|er)?[-/. ]*(?:of |de )?(\p{L}{3,})[-/., ]*(?:de )?(\d{1,4})$/iu;
const NAME_FIRST = /^(\p{L}{3,})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{2,4})$/iu;
/** Eight digits cannot match both of these, because no month is 19 or 20. */
const COMPACT_YEAR_FIRST = /^((?:19|20)\d\d)(0\d|1[0-2])(\d\d)$/;
const COMPACT_YEAR_LAST = /^(\d\d)(\d\d)((?:19|20)\d\d)$/;

type DateParts = readonly [year: string, month: string | number | undefined, day: string];

/**
 * Returns the milliseconds since 1970 of a date as people type it, or undefined if the text is not a date in this
 * order. A year of four digits in front, or the name of a month, overrules the order. A time without a zone is UTC.
 */
export function readDate(typed: string, order: DateOrder): number | undefined {
  if (typed.length > MAX_DATE_LENGTH) {
    return undefined;
  }
  const text = toHalfWidth(typed).replace(/\s+/g, ' ');
  if (order === 'serial' && /^\d{1,7}([.,]\d+)?$/.test(text)) {
    return fromSerial(Number(text.replace(',', '.')));
  }
  const time = TIME.exec(text);
  const parts = splitDate(text.slice(0, time?.index).replace(WEEKDAY, ''), order);
  if (!parts) {
    return undefined;
  }
  const value = startOfDay(parts) + (time ? timeOfDay(time) : 0);
  return Number.isNaN(value) ? undefined : value;
}

/** Tells whether a text that `readDate` accepts has a year of two digits. */
export function hasShortYear(text: string): boolean {
  return !/\d{4}/.test(toHalfWidth(text).replace(TIME, ''));
}

/** Tells whether the text of a date also gives a time of day. */
export function hasTime(text: string): boolean {
  return /\d[:：]\d/.test(text);
}

function splitDate(text: string, order: DateOrder): DateParts | undefined {
  const numeric = NUMERIC.exec(text);
  if (numeric) {
    return toYearMonthDay(numeric[1]!, numeric[3]!, numeric[4]!, numeric[1]!.length === 4 ? 'YMD' : order);
  }

  const eastAsian = EAST_ASIAN.exec(text);
  if (eastAsian) {
    return [eastAsian[1]!, eastAsian[2], eastAsian[3]!];
  }

  const nameFirst = NAME_FIRST.exec(text);
  if (nameFirst) {
    return [nameFirst[3]!, monthNamed(nameFirst[1]!), nameFirst[2]!];
  }

  const nameSecond = NAME_SECOND.exec(text);
  if (nameSecond) {
    const isYearFirst = nameSecond[1]!.length === 4 || (order === 'YMD' && nameSecond[3]!.length < 4);
    return toYearMonthDay(nameSecond[1]!, monthNamed(nameSecond[2]!) ?? 0, nameSecond[3]!, isYearFirst ? 'YMD' : 'DMY');
  }

  const yearFirst = COMPACT_YEAR_FIRST.exec(text);
  if (yearFirst) {
    return [yearFirst[1]!, yearFirst[2], yearFirst[3]!];
  }

  const yearLast = COMPACT_YEAR_LAST.exec(text);
  return yearLast ? toYearMonthDay(yearLast[1]!, yearLast[2]!, yearLast[3]!, order) : undefined;
}

/** Puts three parts that are written in `order` into the order of year, month and day. */
function toYearMonthDay(
  first: string,
  second: string | number,
  third: string,
  order: DateOrder,
): DateParts | undefined {
  if (order === 'YMD') {
    return [first, second, third];
  }
  if (order === 'DMY') {
    return [third, second, first];
  }
  return order === 'MDY' ? [third, first, String(second)] : undefined;
}

/** Returns the milliseconds since 1970 at the start of a day, or NaN if there is no such day. */
function startOfDay([yearText, monthText, dayText]: DateParts): number {
  if ((yearText.length !== 2 && yearText.length !== 4) || dayText.length > 2) {
    return NaN;
  }
  let year = Number(yearText);
  if (yearText.length === 2) {
    year += year < CENTURY_PIVOT ? 2000 : 1900;
  }
  const month = Number(monthText) - 1;
  const day = Number(dayText);
  const date = new Date(0);
  date.setUTCFullYear(year, month, day);
  return date.getUTCMonth() === month && date.getUTCDate() === day ? date.getTime() : NaN;
}

/** Returns the milliseconds from midnight UTC to a time that `TIME` matched, or NaN if there is no such time. */
function timeOfDay(match: RegExpExecArray): number {
  const [, hours, minutes, seconds = '0', fraction = '', amOrPm, sign, zoneHours = '0', zoneMinutes = '0'] = match;
  let hour = Number(hours);
  if (hour > (amOrPm ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) {
    return NaN;
  }
  if (Number(zoneHours) > 14 || Number(zoneMinutes) > 59) {
    return NaN;
  }
  if (amOrPm) {
    hour = (hour % 12) + (amOrPm.toLowerCase() === 'p' ? 12 : 0);
  }
  const offsetMinutes = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const utcMinutes = hour * 60 + Number(minutes) - offsetMinutes;
  const milliseconds = Number(fraction.padEnd(3, '0').slice(0, 3));
  return (utcMinutes * 60 + Number(seconds)) * 1000 + milliseconds;
}

/** Converts a spreadsheet's day number to the milliseconds since 1970, rounded to a whole second. */
function fromSerial(days: number): number | undefined {
  if (days < MIN_SERIAL || days > MAX_SERIAL) {
    return undefined;
  }
  const seconds = Math.round(((days - SERIAL_EPOCH) * MILLISECONDS_PER_DAY) / 1000);
  return seconds * 1000;
}
