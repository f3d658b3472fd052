import { InvalidRecordError } from '../../../core/errors.js';
import type { TableColumn } from '../../table.js';
import { isGeometryType, parseType } from './column-types.js';

type Conversion = (value: unknown) => unknown;

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;
const LARGEST_FLOAT = 3.4028234663852886e38;
const MAX_SHOWN_LENGTH = 60;

/** Gives the function, if the column needs one, for values that the server would take for something else. */
export function encoderOf(column: TableColumn): Conversion | undefined {
  if (isGeometryType(column.type)) {
    return (value) => toGeometry(column, value);
  }
  const { name, size = 1 } = parseType(column.type);
  switch (name) {
    case 'bit':
      return (value) => toBits(column, size, value);
    case 'enum':
    case 'set':
      return toMemberText;
    case 'float':
      return toFloatRange;
    default:
      return undefined;
  }
}

/** Gives the function that turns the bytes of a BIT column into the number that they stand for. */
export function bitDecoderOf({ type }: TableColumn): Conversion | undefined {
  if (parseType(type).name !== 'bit') {
    return undefined;
  }
  return (value) => {
    const number = Buffer.isBuffer(value) ? BigInt(`0x${value.toString('hex')}`) : value;
    return Number.isSafeInteger(Number(number)) ? Number(number) : number;
  };
}

/** The server would store the character codes of text. */
function toBits(column: TableColumn, width: number, value: unknown): unknown {
  if (value instanceof Uint8Array || typeof value === 'boolean') {
    return value;
  }
  const text = String(value).trim().toLowerCase();
  if (text === 'true' || text === 'false') {
    return text === 'true';
  }
  // As a decimal, so many digits would not fit the column, or would start with a needless zero.
  const isBitPattern = typeof value === 'string' && text.length === width && /^[01]+$/.test(text);
  if (isBitPattern) {
    return BigInt(`0b${text}`);
  }
  if (!/^(0|[1-9]\d*)$/.test(text)) {
    throw refusal(column, value, `is neither a whole number from 0 nor a row of ${width} bits`);
  }
  return BigInt(text);
}

/** The server would take a number for the position of a member, even where a member is named so. */
function toMemberText(value: unknown): unknown {
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  return isNumber || Array.isArray(value) ? String(value) : value;
}

/** The shortest spelling of the largest FLOAT is a little too large for the server. */
function toFloatRange(value: unknown): unknown {
  const number = Number(value);
  return Math.abs(Math.fround(number)) === LARGEST_FLOAT ? Math.fround(number) : value;
}

/** A geometry travels in the form in which the server stores it, and a file holds that as base64. */
function toGeometry(column: TableColumn, value: unknown): Uint8Array {
  if (value instanceof Uint8Array) {
    return value;
  }
  if (typeof value !== 'string' || !BASE64.test(value)) {
    throw refusal(column, value, 'is not a geometry in base64: four bytes of SRID, then WKB');
  }
  return Buffer.from(value, 'base64');
}

function refusal({ name }: TableColumn, value: unknown, problem: string): InvalidRecordError {
  const text = typeof value === 'bigint' ? String(value) : JSON.stringify(value);
  return new InvalidRecordError([{ field: name, message: `${text.slice(0, MAX_SHOWN_LENGTH)} ${problem}` }]);
}
