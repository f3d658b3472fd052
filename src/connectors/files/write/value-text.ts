import { InvalidRecordError } from '../../../core/errors.js';
import { isPromiseLike } from '../../../core/json.js';
import { isInstanceOf } from '../../../core/realms.js';
import { columnsOf } from '../../../schema/records/column-order.js';
import { JsonNumber } from '../formats/json/json-number.js';

const MAX_DEPTH = 500;
/** How deep `fieldHolding` searches. It only improves a message, so it need not find everything. */
const MAX_SEARCH_DEPTH = 5;
const CHAR_CODE_OF_NINE = 0x39;

/** The error for an item that cannot be written, and may be skipped. `field` is null if the whole item is at fault. */
export function invalidValue(field: string | null, message: string): InvalidRecordError {
  return new InvalidRecordError([{ field, message }]);
}

/** A value as the text of one cell. Nothing is rounded, and nothing depends on the locale or the time zone. */
export function cellText(value: unknown, field: string | null): string {
  if (typeof value === 'string') {
    return value;
  }
  const plain = plainValue(value, field);
  if (plain === null || plain === undefined) {
    return '';
  }
  return typeof plain === 'object' ? (jsonText(plain, field) ?? '') : String(plain);
}

/** Like `JSON.stringify`, but it keeps the order of columns, and bigints, `NaN`, bytes, maps and sets. */
export function jsonText(value: unknown, field: string | null, depth = 0): string | undefined {
  if (value instanceof JsonNumber) {
    return value.text;
  }
  const plain = plainValue(value, field);
  if (typeof plain === 'string') {
    return quoted(plain);
  }
  if (typeof plain === 'number') {
    return Number.isFinite(plain) ? String(plain) : `"${plain}"`;
  }
  if (plain === undefined) {
    return undefined;
  }
  if (plain === null || typeof plain !== 'object') {
    return String(plain);
  }
  if (canUseJsonStringify(plain)) {
    return JSON.stringify(plain);
  }
  checkDepth(depth, field);
  if (Array.isArray(plain)) {
    const elements = Array.from(plain, (element) => jsonText(element, field, depth + 1) ?? 'null');
    return `[${elements.join()}]`;
  }
  let members = '';
  for (const name of columnsOf(plain)) {
    const text = jsonText((plain as Record<string, unknown>)[name], field ?? name, depth + 1);
    if (text === undefined) {
      continue;
    }
    const separator = members ? ',' : '';
    members += `${separator}${quoted(name)}:${text}`;
  }
  return `{${members}}`;
}

/**
 * Whether `JSON.stringify`, which is much faster, would give the same text as `jsonText`. It keeps the order of
 * properties, except that it moves names like "2004" to the front.
 */
function canUseJsonStringify(value: object): boolean {
  if (Array.isArray(value)) {
    return false;
  }
  for (const name in value) {
    const member = (value as Record<string, unknown>)[name];
    if (name.charCodeAt(0) <= CHAR_CODE_OF_NINE) {
      return false;
    }
    const isJsonPrimitive =
      typeof member === 'string' || member === null || typeof member === 'boolean' || Number.isFinite(member);
    if (!isJsonPrimitive) {
      return false;
    }
  }
  return true;
}

/** Refuses a value that is nested too deeply, which is also how a circular reference shows. */
export function checkDepth(depth: number, field: string | null): void {
  if (depth > MAX_DEPTH) {
    throw invalidValue(field, `contains itself, or is nested more than ${MAX_DEPTH} deep`);
  }
}

type Plain = string | number | bigint | boolean | null | undefined | object;

/** Reduces a value to a primitive, an array, or an object whose properties are its content. */
export function plainValue(value: unknown, field: string | null): Plain {
  if (typeof value === 'function' || typeof value === 'symbol') {
    return undefined;
  }
  if (typeof value !== 'object' || value === null) {
    return value as Plain;
  }
  if (isInstanceOf(value, Date)) {
    if (Number.isNaN(value.getTime())) {
      throw invalidValue(field, 'is an invalid date');
    }
    return value.toISOString();
  }
  if (value instanceof Uint8Array) {
    return Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64');
  }
  if (isInstanceOf(value, Set)) {
    return [...value];
  }
  if (isInstanceOf(value, Map)) {
    return Object.fromEntries(value as Map<string, unknown>);
  }
  if (isPromiseLike(value)) {
    throw new TypeError(`${field ?? 'An item'} is a promise. Await it in a processor.`);
  }
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? (toJSON.call(value) as Plain) : value;
}

/** The path of the first text in `value` that holds `character`, for an error message. */
export function fieldHolding(value: unknown, character: string, path: string | null = null, depth = 0): string | null {
  if (typeof value === 'string') {
    return value.includes(character) ? path : null;
  }
  if (typeof value !== 'object' || value === null || depth > MAX_SEARCH_DEPTH || ArrayBuffer.isView(value)) {
    return null;
  }
  for (const [name, member] of Object.entries(value)) {
    const found = fieldHolding(member, character, path === null ? name : `${path}.${name}`, depth + 1);
    if (found !== null) {
      return found;
    }
  }
  return null;
}

/** Matches a control character, a quote, a backslash or a surrogate. */
const NEEDS_ESCAPE = /[^ !#-[\]-\ud7ff\ue000-\uffff]/;

function quoted(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}
