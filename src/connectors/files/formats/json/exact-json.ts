import { InvalidRecordError, messageOf } from '../../../../core/errors.js';
import { recordOf } from '../../../../schema/column-order.js';
import { MAX_NESTING, tooDeep } from '../../read/scan-limits.js';
import { showBadBytes } from '../../text/bad-bytes.js';
import { stringEnd } from './value-end.js';

/** Makes the value of a number that a JavaScript number would change, from its text. */
export type ExactNumber = (text: string) => unknown;

/** The text is no JSON, so its brackets may not show where the record ends. */
export class MalformedJsonError extends InvalidRecordError {
  constructor(reason: string) {
    super(`is not valid JSON: ${reason}`);
    this.name = InvalidRecordError.name;
  }
}

const TOKEN = /[{}[\]"]|[^\s{}[\]",:]+/g;

/**
 * Parses one record. `JSON.parse` rounds long numbers, moves keys like "2004" to the front and drops repeated keys, so
 * a record that may have any of these is built a second time, with care.
 */
export function parseRecord(text: string, exact: ExactNumber): Record<string, unknown> | InvalidRecordError {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    return new MalformedJsonError(showBadBytes(messageOf(error)));
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    const kind = value === null ? 'null' : Array.isArray(value) ? 'an array' : `a ${typeof value}`;
    return new InvalidRecordError(`is ${kind}, but a record must be a JSON object`);
  }
  try {
    const plain = countPlainMembers(value, 1) === countColons(text);
    return (plain ? value : build(text, exact)) as Record<string, unknown>;
  } catch (error) {
    if (error instanceof InvalidRecordError) return error;
    throw error;
  }
}

/** NaN when a key begins with a digit. */
function countPlainMembers(value: object, depth: number): number {
  if (depth > MAX_NESTING) throw tooDeep();
  let count = 0;
  const visit = (member: unknown) => (typeof member === 'object' && member ? countPlainMembers(member, depth + 1) : 0);
  if (Array.isArray(value)) for (const member of value) count += visit(member);
  else for (const key in value) count += isDigit(key.charCodeAt(0)) ? NaN : 1 + visit(value[key as keyof object]);
  return count;
}

/** NaN when a number has an exponent or more than 15 digits. */
function countColons(text: string): number {
  let colons = 0;
  for (let index = 0, digits = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (isDigit(code)) {
      if (++digits > 15) return NaN;
    } else if (code !== 0x2e) {
      if (digits > 0 && (code | 0x20) === 0x65) return NaN;
      if (code === 0x3a) colons++;
      if (code === 0x22) index = stringEnd(text, index) - 1;
      digits = 0;
    }
  }
  return colons;
}

/** `text` is known to be valid. */
function build(text: string, exact: ExactNumber): unknown {
  TOKEN.lastIndex = 0;
  const next = () => TOKEN.exec(text)![0];
  const string = () => {
    const start = TOKEN.lastIndex - 1;
    TOKEN.lastIndex = stringEnd(text, start);
    return JSON.parse(text.slice(start, TOKEN.lastIndex)) as string;
  };
  const value = (token: string, depth: number): unknown => {
    if (token === '"') return string();
    if (token !== '[' && token !== '{') {
      const parsed: unknown = JSON.parse(token);
      return typeof parsed === 'number' && !isExact(token, parsed) ? exact(token) : parsed;
    }
    if (depth > MAX_NESTING) throw tooDeep();
    const values: unknown[] = [];
    if (token === '[') {
      for (let member = next(); member !== ']'; member = next()) values.push(value(member, depth + 1));
      return values;
    }
    const keys = new Set<string>();
    while (next() !== '}') {
      const key = string();
      if (keys.has(key)) throw new InvalidRecordError([{ field: key, message: 'is given twice' }]);
      keys.add(key);
      values.push(value(next(), depth + 1));
    }
    return recordOf([...keys], (index) => values[index]);
  };
  return value(next(), 1);
}

function isExact(text: string, value: number): boolean {
  if (/^-?\d+$/.test(text)) return Number.isSafeInteger(value);
  return Number.isFinite(value) && significand(text) === significand(String(value));
}

/** The digits of a number, without sign, point, exponent and the zeros around them. */
function significand(text: string): string {
  const digits = text.replace(/e.*|[-.]/gi, '').replace(/^0+/, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}
