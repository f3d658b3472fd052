import { createHash } from 'node:crypto';
import { InvalidRecordError } from '../../core/errors.js';
import type { ItemPosition } from '../../core/writer.js';
import type { HttpWriterOptions } from './writer.js';

export interface Message {
  readonly key: string;
  readonly body: string;
  /** Encoded segments to add to the endpoint's path. */
  readonly path?: string;
}

export function messageFor<Item>(
  item: Item,
  at: ItemPosition,
  streamKey: string,
  options: HttpWriterOptions<Item>,
): Message {
  const body = JSON.stringify(options.body ? options.body(item) : item, keepNumbers) as string | undefined;
  if (body === undefined) throw new TypeError('httpWriter: the body of an item has no JSON form.');
  const path = options.path?.(item).map(encodeSegment).join('/');
  if (!options.key) {
    // Where the input has changed since a crash, another item may stand at this position. Under the same key the
    // endpoint would drop it, so the content counts too.
    return { body, path, key: hash([streamKey, at.key ?? at.record, at.part, path, body]) };
  }
  const identity = options.key(item);
  if (!identity) throw new InvalidRecordError('the item has no value for its Idempotency-Key');
  return { body, path, key: hash([identity]) };
}

/** JSON has no 64-bit integers, MongoDB's included, and would send NaN as null. */
function keepNumbers(field: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new InvalidRecordError([{ field: field || null, message: `${value} cannot be sent as JSON` }]);
  }
  const isLong = typeof value === 'bigint' || (value as { _bsontype?: string } | null)?._bsontype === 'Long';
  return isLong ? (value as bigint).toString() : value;
}

function encodeSegment(segment: string | number): string {
  const text = String(segment ?? '');
  if (/^\.{0,2}$|\p{Cs}/u.test(text)) throw new InvalidRecordError(`${JSON.stringify(text)} cannot be part of a URL`);
  return encodeURIComponent(text);
}

export function hash(parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}
