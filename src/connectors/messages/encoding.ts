import { InvalidRecordError } from '../../core/errors.js';
import type { ItemPosition } from '../../core/writer.js';
import { hashToKey, jsonBodyOf } from '../http/message.js';

/** How items become messages. */
export interface MessageWriterOptions<Item> {
  /**
   * Makes the message's body: bytes are sent as they are, and anything else as JSON. By default, the item.
   * A `RecordError` that it throws rejects the item.
   */
  readonly body?: (item: Item) => unknown;
}

/** The body of a message, and an id that a replay of the same item gets again. */
export interface EncodedItem {
  readonly id: string;
  readonly body: Buffer;
  readonly isJson: boolean;
}

export function encodeItem<Item>(
  item: Item,
  position: ItemPosition,
  streamKey: string,
  options: MessageWriterOptions<Item>,
): EncodedItem {
  const value = options.body ? options.body(item) : item;
  const isJson = !ArrayBuffer.isView(value);
  const body = isJson
    ? Buffer.from(jsonBodyOf(value, 'The message writer'))
    : Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  // Where the input has changed since a crash, another item may stand at this position, so the content counts too.
  const id = hashToKey([streamKey, position.key ?? position.record, position.part, body.toString('base64')]);
  return { id, body, isJson };
}

/** Checks a key or an id that the job's code has taken from an item, and returns it as text. */
export function checkIdentifier(value: unknown, what: string): string {
  const isUsable = typeof value === 'string' || typeof value === 'bigint' || Number.isFinite(value);
  if (!isUsable || value === '') {
    throw new InvalidRecordError(`the item has no text or number for its ${what}`);
  }
  return String(value);
}
