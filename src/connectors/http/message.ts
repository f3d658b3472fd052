import { createHash } from 'node:crypto';
import { InvalidRecordError } from '../../core/errors.js';
import type { ItemPosition } from '../../core/writer.js';
import type { HttpWriterOptions } from './writer-options.js';

const KEY_LENGTH = 32;

/** What one request carries. */
export interface Message {
  /** The `Idempotency-Key`. */
  readonly key: string;
  readonly body: string;
  /** Encoded segments to add to the endpoint's path. */
  readonly path?: string;
}

/** Makes the message for one item. A replay of the same item gets the same key. */
export function messageFor<Item>(
  item: Item,
  position: ItemPosition,
  streamKey: string,
  options: HttpWriterOptions<Item>,
): Message {
  const value = options.body ? options.body(item) : item;
  const body = jsonBodyOf(value, 'httpWriter');
  const path = options.path?.(item).map(encodeSegment).join('/');
  if (!options.key) {
    // Where the input has changed since a crash, another item may stand at this position. Under the same key the
    // endpoint would drop it, so the content counts too.
    return { body, path, key: hashToKey([streamKey, position.key ?? position.record, position.part, path, body]) };
  }
  const identity = options.key(item);
  if (!identity) {
    throw new InvalidRecordError('the item has no value for its Idempotency-Key');
  }
  return { body, path, key: hashToKey([identity]) };
}

/** The JSON text that is sent for a value. `writer` starts the message of an error. */
export function jsonBodyOf(value: unknown, writer: string): string {
  const body = JSON.stringify(value, replaceUnsafeNumbers) as string | undefined;
  if (body === undefined) {
    throw new TypeError(`${writer}: the body of an item has no JSON form.`);
  }
  return body;
}

/** A JSON replacer that sends 64-bit integers as text, MongoDB's too, and refuses NaN, which would be sent as null. */
function replaceUnsafeNumbers(field: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new InvalidRecordError([{ field: field || null, message: `${value} cannot be sent as JSON` }]);
  }
  const isLong = typeof value === 'bigint' || (value as { _bsontype?: string } | null)?._bsontype === 'Long';
  return isLong ? (value as bigint).toString() : value;
}

/** Refuses an empty segment, `.` and `..`, which would lead to another path, and a lone surrogate, which has no encoding. */
function encodeSegment(segment: string | number): string {
  const text = String(segment ?? '');
  if (/^\.{0,2}$|\p{Cs}/u.test(text)) {
    throw new InvalidRecordError(`${JSON.stringify(text)} cannot be part of a URL`);
  }
  return encodeURIComponent(text);
}

/** Makes an `Idempotency-Key` from any JSON values. */
export function hashToKey(parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, KEY_LENGTH);
}
