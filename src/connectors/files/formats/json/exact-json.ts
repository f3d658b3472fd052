import { InvalidRecordError, messageOf } from '../../../../core/errors.js';
import { isPlainObject } from '../../../../core/json.js';
import { columnsOf, recordOf } from '../../../../schema/records/column-order.js';
import { MAX_NESTING, nestingLimitError, TooManyValuesError } from '../../read/scan-limits.js';
import { showBadBytes } from '../../text/bad-bytes.js';
import { countValues } from './record-size.js';
import { stringEnd } from './value-end.js';

/** Makes the value of a number that a JavaScript number would change, from its text. */
export type ExactNumber = (text: string, isNested: boolean) => unknown;

/** The text is not valid JSON, so its brackets may not show where the record ends. */
export class MalformedJsonError extends InvalidRecordError {
  constructor(reason: string) {
    super(`is not valid JSON: ${reason}`);
    this.name = InvalidRecordError.name;
  }
}

const KEY_COLUMN = '@key';
const TOKEN = /[{}[\]"]|[^\s{}[\]",:]+/g;
/** A JavaScript number keeps every decimal number of up to this many digits. */
const MAX_SAFE_DIGITS = 15;
/** A record itself is at depth 1. */
const DEPTH_OF_MEMBERS = 2;
const POSSIBLY_UNSAFE_NUMBER = /[:,[]\s*-?(?:[\d.]{16}|[\d.]{1,15}[eE])/;
const SPACE = 0x20;
const QUOTE = 0x22;
const DOT = 0x2e;
const COLON = 0x3a;
const UPPER_E = 0x45;
const LOWER_E = 0x65;

/**
 * Parses one record. `JSON.parse` rounds long numbers, moves keys like "2004" to the front and drops repeated keys, so
 * a record that may have any of these is parsed a second time by `parseExactly`.
 */
export function parseRecord(
  text: string,
  exact: ExactNumber,
  maxValues: number,
): Record<string, unknown> | InvalidRecordError {
  if (text.length > maxValues && countValues(text) > maxValues) {
    return new TooManyValuesError(maxValues, 'arrayPath');
  }
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    return new MalformedJsonError(showBadBytes(messageOf(error)));
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    return new InvalidRecordError(`is ${describeNonObject(value)}, but a record must be a JSON object`);
  }
  try {
    // Each member has one colon, so the counts differ if a key was repeated. NaN never equals anything.
    const memberCount = countMembers(value, 1);
    const isParsedExactly = isExactAtFirstSight(text, memberCount) || memberCount === countColons(text);
    return (isParsedExactly ? value : parseExactly(text, exact)) as Record<string, unknown>;
  } catch (error) {
    if (error instanceof InvalidRecordError) {
      return error;
    }
    throw error;
  }
}

/** Makes a record of the only member of a parsed object, with the member's key as `@key`. */
export function memberAsRecord(holder: Record<string, unknown>): Record<string, unknown> | InvalidRecordError {
  const [key, value] = Object.entries(holder)[0]!;
  if (!isPlainObject(value)) {
    return new InvalidRecordError(`is ${describeNonObject(value)}, but a record must be a JSON object`);
  }
  if (Object.hasOwn(value, KEY_COLUMN)) {
    return new InvalidRecordError([{ field: KEY_COLUMN, message: 'is given twice' }]);
  }
  const names = [KEY_COLUMN, ...columnsOf(value)];
  return recordOf(names, (index) => (index === 0 ? key : value[names[index]!]));
}

function describeNonObject(value: unknown): string {
  if (value === null) {
    return 'null';
  }
  return Array.isArray(value) ? 'an array' : `a ${typeof value}`;
}

/** Counts the members of all objects in a value. Returns NaN when a key begins with a digit, and so may have moved. */
function countMembers(value: unknown, depth: number): number {
  if (typeof value !== 'object' || value === null) {
    return 0;
  }
  if (depth > MAX_NESTING) {
    throw nestingLimitError();
  }
  let count = 0;
  if (Array.isArray(value)) {
    for (const element of value) {
      count += countMembers(element, depth + 1);
    }
    return count;
  }
  for (const key in value) {
    count += isDigit(key.charCodeAt(0)) ? NaN : 1 + countMembers(value[key as keyof object], depth + 1);
  }
  return count;
}

/**
 * Is true for most records, and faster than `countColons`, because it does not look for where strings end. What it takes
 * for a key or a long number inside a string only makes it false.
 */
function isExactAtFirstSight(text: string, memberCount: number): boolean {
  let possibleKeyCount = 0;
  for (let index = text.indexOf(':'); index >= 0; index = text.indexOf(':', index + 1)) {
    const before = text.charCodeAt(index - 1);
    if (before === QUOTE || before <= SPACE) {
      possibleKeyCount++;
    }
  }
  return possibleKeyCount === memberCount && !POSSIBLY_UNSAFE_NUMBER.test(text);
}

/** Counts the colons outside strings. Returns NaN when a number has an exponent or too many digits to be safe. */
function countColons(text: string): number {
  let colons = 0;
  let digits = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (isDigit(code)) {
      digits++;
      if (digits > MAX_SAFE_DIGITS) {
        return NaN;
      }
    } else if (code !== DOT) {
      if (digits > 0 && (code === LOWER_E || code === UPPER_E)) {
        return NaN;
      }
      if (code === COLON) {
        colons++;
      }
      if (code === QUOTE) {
        index = stringEnd(text, index) - 1;
      }
      digits = 0;
    }
  }
  return colons;
}

/**
 * Parses text that is known to be valid JSON. It keeps long numbers and the order of keys, and refuses repeated keys.
 */
function parseExactly(text: string, exact: ExactNumber): unknown {
  TOKEN.lastIndex = 0;
  const nextToken = () => TOKEN.exec(text)![0];
  const readString = () => {
    const start = TOKEN.lastIndex - 1;
    TOKEN.lastIndex = stringEnd(text, start);
    return JSON.parse(text.slice(start, TOKEN.lastIndex)) as string;
  };
  const readValue = (token: string, depth: number): unknown => {
    if (token === '"') {
      return readString();
    }
    if (token !== '[' && token !== '{') {
      const parsed: unknown = JSON.parse(token);
      return typeof parsed === 'number' && !isExact(token, parsed) ? exact(token, depth > DEPTH_OF_MEMBERS) : parsed;
    }
    if (depth > MAX_NESTING) {
      throw nestingLimitError();
    }
    const values: unknown[] = [];
    if (token === '[') {
      for (let element = nextToken(); element !== ']'; element = nextToken()) {
        values.push(readValue(element, depth + 1));
      }
      return values;
    }
    const keys = new Set<string>();
    while (nextToken() !== '}') {
      const key = readString();
      if (keys.has(key)) {
        throw new InvalidRecordError([{ field: key, message: 'is given twice' }]);
      }
      keys.add(key);
      values.push(readValue(nextToken(), depth + 1));
    }
    return recordOf([...keys], (index) => values[index]);
  };
  return readValue(nextToken(), 1);
}

/** Whether a JavaScript number has the same digits as the text that it was parsed from. */
function isExact(text: string, value: number): boolean {
  if (/^-?\d+$/.test(text)) {
    return Number.isSafeInteger(value);
  }
  return Number.isFinite(value) && significand(text) === significand(String(value));
}

/** The digits of a number, without sign, point, exponent and the zeros around them. */
function significand(text: string): string {
  const digits = text.replace(/e.*|[-.]/gi, '').replace(/^0+/, '');
  let end = digits.length;
  while (digits[end - 1] === '0') {
    end--;
  }
  return digits.slice(0, end);
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}
