import { isInstanceOf } from '../../../core/realms.js';
import type { TableColumn } from '../../table.js';
import {
  decimalPlacesCheck,
  doublePrecisionCheck,
  fractionalSecondsCheck,
  type LossCheck,
  singlePrecisionCheck,
  timeOfDayCheck,
  trailingSpacesCheck,
} from '../../value-loss.js';
import { membersOf, parseType } from './column-types.js';

const TEXT_BYTES = new Map([
  ['tinytext', 255],
  ['text', 65_535],
]);
const MAX_BYTES_PER_CHARACTER = 4;
const DATE = /^\s*\d{4}-\d\d?-\d\d?/;
/** Skips the strings of a JSON text, and captures its numbers. */
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;
const LONG_NUMBER = /[\d.]{16}|\d[eE]-\d{3}/;

/** Gives the check for what the server rounds or cuts without an error, even in a strict mode. */
export function lossCheckOf({ type, kind }: TableColumn): LossCheck | undefined {
  const { name, size, scale } = parseType(type);
  switch (name) {
    case 'year':
      return firstOf(shortYearCheck, decimalPlacesCheck(0));
    case 'decimal':
      return decimalPlacesCheck(scale ?? 0);
    case 'float':
      return withScale(scale, singlePrecisionCheck);
    case 'double':
      return withScale(scale, doublePrecisionCheck);
    case 'date':
      return timeOfDayCheck;
    case 'time':
      return firstOf(timeCheck, fractionalSecondsCheck(size ?? 0));
    case 'datetime':
    case 'timestamp':
      return fractionalSecondsCheck(size ?? 0);
    case 'char':
      return paddedTextCheck;
    case 'varchar':
      return trailingSpacesCheck(size ?? 0);
    case 'tinytext':
    case 'text':
      return excessSpacesCheck(TEXT_BYTES.get(name)!);
    case 'binary':
      return paddedBytesCheck(size ?? 1);
    case 'enum':
    case 'set':
      return positionCheck(membersOf(type));
    case 'json':
      return jsonNumberCheck;
    default:
      return kind === 'integer' || kind === 'boolean' ? decimalPlacesCheck(0) : undefined;
  }
}

function firstOf(first: LossCheck, second: LossCheck): LossCheck {
  return (value) => first(value) ?? second(value);
}

function withScale(scale: number | undefined, precisionCheck: LossCheck): LossCheck {
  return scale === undefined ? precisionCheck : firstOf(decimalPlacesCheck(scale), precisionCheck);
}

/** The number 0 and the text 0000 are the zero year. */
const shortYearCheck: LossCheck = (value) => {
  const isShort = typeof value === 'string' ? /^\s*\d\d?\s*$/.test(value) : Number(value) > 0 && Number(value) < 100;
  return isShort ? 'is taken for a year from 1970 to 2069' : undefined;
};

const timeCheck: LossCheck = (value) => {
  if (isInstanceOf(value, Date) || DATE.test(String(value))) {
    return 'loses its date';
  }
  return String(value).includes(':') ? undefined : 'is taken for digits of the form HHMMSS';
};

const paddedTextCheck: LossCheck = (value) =>
  typeof value === 'string' && value.endsWith(' ') ? 'loses the spaces at its end' : undefined;

/** The server refuses a longer value, unless all that is too much is white space. */
function excessSpacesCheck(bytes: number): LossCheck {
  return (value) => {
    if (typeof value !== 'string' || value.length * MAX_BYTES_PER_CHARACTER <= bytes) {
      return undefined;
    }
    const isCut = Buffer.byteLength(value) > bytes && Buffer.byteLength(value.trimEnd()) <= bytes;
    return isCut ? `loses the spaces after its first ${bytes} bytes` : undefined;
  };
}

function paddedBytesCheck(length: number): LossCheck {
  return (value) => {
    const isShort = (typeof value === 'string' || value instanceof Uint8Array) && Buffer.byteLength(value) < length;
    return isShort ? `is filled up to ${length} bytes with zeros` : undefined;
  };
}

function positionCheck(members: readonly string[]): LossCheck {
  return (value) => {
    const isPosition = /^\s*\+?\d+\s*$/.test(String(value)) && !members.includes(String(value).trimEnd());
    return isPosition ? 'is no member, and is taken for the position of one' : undefined;
  };
}

/** MySQL keeps a number of a JSON value as a whole number of 64 bits, or else as a float. */
const jsonNumberCheck: LossCheck = (value) => {
  if (typeof value !== 'string' || !LONG_NUMBER.test(value)) {
    return undefined;
  }
  for (const [, number] of value.matchAll(JSON_TOKEN)) {
    if (number !== undefined && !fitsWholeNumber(number) && doublePrecisionCheck(number)) {
      return 'has a number that is rounded to about 16 digits';
    }
  }
  return undefined;
};

function fitsWholeNumber(text: string): boolean {
  return /^-?\d+$/.test(text) && BigInt(text) >= -(2n ** 63n) && BigInt(text) < 2n ** 64n;
}
