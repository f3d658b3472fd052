import type { DateOrder } from './date-format.js';
import { monthNamed } from './month-names.js';
import { toHalfWidth } from './numbers.js';

const DAY = 86_400_000;
/** Two-digit years below this are 20xx, the others 19xx. */
const CENTURY_PIVOT = 50;
/** 1970-01-01 as a spreadsheet counts days. */
const SERIAL_EPOCH = 25_569;

const TIME =
  /(?:T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /i;
const NUMERIC = /^(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/;
const NAME_SECOND = /^(\d{1,4})(?:st|nd|rd|th|er)?[-/. ]*(?:of |de )?(\p{L}{3,})[-/., ]*(?:de )?(\d{1,4})$/iu;
const NAME_FIRST = /^(\p{L}{3,})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{2,4})$/iu;

type Parts = readonly [year: string, month: string | number | undefined, day: string];

/**
 * The milliseconds since 1970 of a date as people type it; undefined if, in this order, the text is no date. A year
 * of four digits in front or a month's name overrules the order. A time without a zone is UTC.
 */
export function readDate(typed: string, order: DateOrder): number | undefined {
  if (typed.length > 80) return undefined;
  const text = toHalfWidth(typed).replace(/\s+/g, ' ');
  if (order === 'serial' && /^\d{1,7}([.,]\d+)?$/.test(text)) return fromSerial(Number(text.replace(',', '.')));
  const time = TIME.exec(text);
  const parts = partsOf(text.slice(0, time?.index).replace(WEEKDAY, ''), order);
  const value = parts ? dayOf(parts) + (time ? timeOf(time) : 0) : NaN;
  return Number.isNaN(value) ? undefined : value;
}

/** For a text that `readDate` accepts. */
export function hasShortYear(text: string): boolean {
  return !/\d{4}/.test(toHalfWidth(text).replace(TIME, ''));
}

export function hasTime(text: string): boolean {
  return /\d[:：]\d/.test(text);
}

function partsOf(text: string, order: DateOrder): Parts | undefined {
  let match = NUMERIC.exec(text);
  if (match) return arrange(match[1]!, match[3]!, match[4]!, match[1]!.length === 4 ? 'YMD' : order);
  if ((match = EAST_ASIAN.exec(text))) return [match[1]!, match[2], match[3]!];
  if ((match = NAME_FIRST.exec(text))) return [match[3]!, monthNamed(match[1]!), match[2]!];
  if ((match = NAME_SECOND.exec(text))) {
    const yearFirst = match[1]!.length === 4 || (order === 'YMD' && match[3]!.length < 4);
    return arrange(match[1]!, monthNamed(match[2]!) ?? 0, match[3]!, yearFirst ? 'YMD' : 'DMY');
  }
  // Eight digits cannot be both: no month is 19 or 20.
  if ((match = /^((?:19|20)\d\d)(0\d|1[0-2])(\d\d)$/.exec(text))) return [match[1]!, match[2], match[3]!];
  if ((match = /^(\d\d)(\d\d)((?:19|20)\d\d)$/.exec(text))) return arrange(match[1]!, match[2]!, match[3]!, order);
  return undefined;
}

function arrange(first: string, second: string | number, third: string, order: DateOrder): Parts | undefined {
  if (order === 'YMD') return [first, second, third];
  if (order === 'DMY') return [third, second, first];
  return order === 'MDY' ? [third, first, String(second)] : undefined;
}

function dayOf([yearText, monthText, dayText]: Parts): number {
  if ((yearText.length !== 2 && yearText.length !== 4) || dayText.length > 2) return NaN;
  const [typed, month, day] = [Number(yearText), Number(monthText) - 1, Number(dayText)];
  const date = new Date(0);
  date.setUTCFullYear(yearText.length === 4 ? typed : typed + (typed < CENTURY_PIVOT ? 2000 : 1900), month, day);
  return date.getUTCMonth() === month && date.getUTCDate() === day ? date.getTime() : NaN;
}

function timeOf(match: RegExpExecArray): number {
  const [, hours, minutes, seconds = '0', fraction = '', half, sign, zoneHours = '0', zoneMinutes = '0'] = match;
  let hour = Number(hours);
  if (hour > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return NaN;
  if (Number(zoneHours) > 14 || Number(zoneMinutes) > 59) return NaN;
  if (half) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return (
    ((hour * 60 + Number(minutes) - zone) * 60 + Number(seconds)) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3))
  );
}

/** Spreadsheets disagree about the days before March 1900. */
function fromSerial(days: number): number | undefined {
  return days < 61 || days > 2_958_465 ? undefined : Math.round(((days - SERIAL_EPOCH) * DAY) / 1000) * 1000;
}
