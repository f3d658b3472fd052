import { isObjectPrototype } from './realms.js';

/** A value that survives `JSON.stringify` and `JSON.parse` unchanged. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** A value, or a promise of it. */
export type Awaitable<T> = T | PromiseLike<T>;

const MAX_STATE_BYTES = 1024 * 1024;

/** Whether a value has to be awaited. Hot paths check this, because an `await` costs time even for a plain value. */
export function isPromiseLike<T>(value: Awaitable<T>): value is PromiseLike<T> {
  return typeof (value as Partial<PromiseLike<T>> | null | undefined)?.then === 'function';
}

/** Works like `JSON.stringify`, but writes a bigint as a string of its digits. */
export function stringifyWithBigInts(value: unknown): string {
  return JSON.stringify(value, (_, member: unknown) => (typeof member === 'bigint' ? String(member) : member));
}

/** Serialises state that must come back as it was, and refuses whatever JSON would change. */
export function serializeState(value: unknown, name: string): string {
  assertJson(value, name, new Set());
  const text = JSON.stringify(value);
  const size = new TextEncoder().encode(text).length;
  if (size > MAX_STATE_BYTES) {
    throw new RangeError(
      `${name} is ${size} bytes as JSON, over the limit of ${MAX_STATE_BYTES}. Keep large data in a table or a file.`,
    );
  }
  return text;
}

/** Throws an error that names the path of the first value that JSON would lose or change. */
function assertJson(value: unknown, path: string, parents: Set<unknown>): void {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) {
    return;
  }
  if (parents.has(value)) {
    throw new TypeError(`${path} contains itself, so it cannot be saved as JSON.`);
  }
  parents.add(value);
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      assertJson(value[index], `${path}[${index}]`, parents);
    }
  } else if (isPlainObject(value)) {
    for (const [key, member] of Object.entries(value)) {
      if (member !== undefined) {
        assertJson(member, `${path}.${key}`, parents);
      }
    }
  } else {
    const kind = describeNonJsonValue(value);
    throw new TypeError(`${path} is not plain JSON (${kind}). Save it as text, a number, an array or a plain object.`);
  }
  parents.delete(value);
}

/** Names the class of an object, a number such as NaN itself, or the type of anything else. */
function describeNonJsonValue(value: unknown): string {
  if (typeof value === 'object' && value !== null) {
    return value.constructor.name;
  }
  return typeof value === 'number' ? String(value) : typeof value;
}

/** Whether a value is an object that is not an array or an instance of a class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) {
    return false;
  }
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || isObjectPrototype(prototype);
}

/** Gives JSON text, or any piece of it, the same meaning in ASCII alone. */
export function escapeBeyondAscii(json: string): string {
  return json.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
