import { isInstanceOf } from '../../../../core/realms.js';
import { cellText, invalidValue } from '../../write/value-text.js';
import { JsonNumber } from '../json/json-number.js';
import { CELL, MAX_SHOWN_DECIMALS, STYLE } from './workbook-writer.js';

/** What the values of a column stand for. `date` may have a time of day, and `timestamptz` also has a time zone. */
export type ColumnType = 'number' | 'boolean' | 'date' | 'timestamptz' | 'time';

const MAX_CELL_LENGTH = 32_767;
/** The significant digits that a spreadsheet keeps of a decimal. */
const MAX_DIGITS = 15;
/** A spreadsheet takes anything smaller for zero. */
const SMALLEST_NUMBER = 2 ** -1022;
const MINUTE = 60_000;
const DAY = 86_400_000;
const DAY_ZERO = Date.UTC(1899, 11, 30);
/** Spreadsheets disagree on the days before, because Excel counts a 29 February 1900. */
const FIRST_DATE = Date.UTC(1900, 2, 1);
const END_OF_DATES = Date.UTC(10_000, 0, 1);

const DECIMAL = /^-?(0|[1-9]\d*)(?:\.(\d+))?(e[+-]?\d+)?$/i;
/** A time of day with no digit other than 0 beyond the milliseconds. */
const TIME_OF_DAY = /^([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,3})0*)?$/;
const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|([+-])(\d\d)(?::(\d\d))?)?)?$/;

/** A cell in the notation of `CELL`. A value keeps its type if a cell holds it exactly, and is otherwise text. */
export function renderCell(value: unknown, type: ColumnType | undefined, field: string): string {
  if (value === null || value === undefined) {
    return '';
  }
  return typedCell(value, type) ?? CELL.text + checkedText(cellText(value, field), field);
}

/** Escapes the text of a cell, and refuses one that is too long. */
export function checkedText(text: string, field: string | null): string {
  if (text.length > MAX_CELL_LENGTH) {
    throw invalidValue(field, `is ${text.length} characters long, but a cell holds ${MAX_CELL_LENGTH}`);
  }
  return escapeText(text);
}

/** What XML cannot hold is spelt `_x0000_` in a workbook, so text that looks like that is escaped too. */
export function escapeText(text: string): string {
  return text.replace(/[&<>"]|[^ -\ufffd]|_(?=x[\da-f]{1,4}(?![ -\ufffd])|x[\da-f]{1,4}_)/gi, (character) => {
    const code = character.charCodeAt(0);
    if ('&<>"\t\n\r'.includes(character)) {
      return `&#${code};`;
    }
    return `_x${code.toString(16).toUpperCase().padStart(4, '0')}_`;
  });
}

function typedCell(value: unknown, type: ColumnType | undefined): string | undefined {
  if (typeof value === 'string') {
    return type === undefined ? undefined : typedCellOfText(value, type);
  }
  if (typeof value === 'boolean' || (type === 'boolean' && (value === 0 || value === 1))) {
    return CELL.boolean + String(Number(value));
  }
  if (typeof value === 'number' || typeof value === 'bigint') {
    return fitsCell(value) ? CELL.number + String(value) : undefined;
  }
  if (isInstanceOf(value, Date)) {
    return dateCell(value.getTime(), value.getTime() % DAY === 0 ? STYLE.date : STYLE.dateTime);
  }
  return value instanceof JsonNumber ? decimalCell(value.text) : undefined;
}

function typedCellOfText(text: string, type: ColumnType): string | undefined {
  switch (type) {
    case 'number':
      return decimalCell(text);
    case 'boolean':
      return text === 'true' || text === 'false' ? typedCell(text === 'true', type) : undefined;
    case 'time':
      return timeCell(text);
    case 'date':
    case 'timestamptz':
      return dateCellOfText(text, type);
  }
}

/** A spreadsheet shows 15 digits, so a longer whole number does not fit although a double could hold it. */
function fitsCell(value: number | bigint): boolean {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) {
    return value > -1e15 && value < 1e15;
  }
  return Number.isFinite(value) && Math.abs(value) >= SMALLEST_NUMBER;
}

function decimalCell(text: string): string | undefined {
  const [, whole, fraction = '', exponent] = DECIMAL.exec(text) ?? [];
  if (whole === undefined || whole.length > MAX_DIGITS) {
    return undefined;
  }
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  const value = Number(text);
  const hasFurtherDigits = /[1-9]/.test(digits.slice(first + MAX_DIGITS));
  if (first >= 0 && (hasFurtherDigits || value === 0 || !fitsCell(value))) {
    return undefined;
  }
  if (fraction === '' || exponent !== undefined || fraction.length > MAX_SHOWN_DECIMALS) {
    return CELL.number + String(value);
  }
  return styledCell(STYLE.oneDecimal + fraction.length - 1, value);
}

function timeCell(text: string): string | undefined {
  const milliseconds = millisecondsOf(text);
  return milliseconds === undefined ? undefined : styledCell(STYLE.time, milliseconds / DAY);
}

/** A cell has no time zone, so a time with one is written in UTC, with a format that says so. */
function dateCellOfText(text: string, type: 'date' | 'timestamptz'): string | undefined {
  const [, day, clock, zone, sign, zoneHours = '0', zoneMinutes = '0'] = DATE.exec(text) ?? [];
  const midnight = Date.parse(day ?? '');
  // Date.parse rolls 30 February over into March.
  if (day === undefined || new Date(midnight).getUTCDate() !== Number(day.slice(8))) {
    return undefined;
  }
  if (clock === undefined) {
    return dateCell(midnight, STYLE.date);
  }
  const timeOfDay = millisecondsOf(clock);
  const offset = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes)) * MINUTE;
  // Only of an instant is the offset no part of the value.
  if (timeOfDay === undefined || (offset !== 0 && type !== 'timestamptz')) {
    return undefined;
  }
  return dateCell(midnight + timeOfDay - offset, zone === undefined ? STYLE.dateTime : STYLE.utcDateTime);
}

function millisecondsOf(timeOfDay: string): number | undefined {
  const [, hours, minutes, seconds, fraction = ''] = TIME_OF_DAY.exec(timeOfDay) ?? [];
  if (hours === undefined) {
    return undefined;
  }
  return (Number(hours) * 60 + Number(minutes)) * MINUTE + Number(seconds) * 1000 + Number(fraction.padEnd(3, '0'));
}

function dateCell(time: number, style: number): string | undefined {
  return time >= FIRST_DATE && time < END_OF_DATES ? styledCell(style, (time - DAY_ZERO) / DAY) : undefined;
}

function styledCell(style: number, value: number): string {
  return `${CELL.styledNumber}${style} ${value}`;
}
