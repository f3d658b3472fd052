import type { Awaitable } from './json.js';
import type { WriteContext } from './writer.js';

/** Reports that the item at this index was left out of a write, because the target refuses it. */
export type Refuse = (index: number, error: Error) => void;

/**
 * A writer's `write` that can find its bad items all at once. Given `refuse`, it may write only the others, and report
 * each item that would have failed if the items had been written one at a time.
 */
export type RefusingWrite<Item> = (items: readonly Item[], context: WriteContext, refuse?: Refuse) => Awaitable<void>;

/** A write with `refuse` could not tell its bad items. Whatever the skip rules say, the step goes on with smaller parts. */
export class InconclusiveWriteError extends Error {}

const refusingWrites = new WeakSet<object>();

/**
 * Lets a step pass `refuse` to this function. The mark is on the function itself, so a wrapper that passes its arguments
 * on does not have it: the wrapper would not know that some items were left out.
 */
export function refusingWrite<Item>(write: RefusingWrite<Item>): RefusingWrite<Item> {
  refusingWrites.add(write);
  return write;
}

export function isRefusingWrite(write: object | undefined): boolean {
  return write !== undefined && refusingWrites.has(write);
}
