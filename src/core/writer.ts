import type { RowEncoding } from './encoded-row.js';
import type { Awaitable, Json } from './json.js';
import type { StepRun, Transaction } from './run.js';

/** Which input an item was made from. It is the same when a crash or a restart brings the item again. */
export interface ItemPosition {
  /** Counts what the step has read, from 0. */
  readonly record: number;
  /** Counts the items made from that record, from 0. */
  readonly part: number;
  /** Names the record, where the reader can. Unlike `record`, it stays the same when the input changes before a replay. */
  readonly key?: string;
}

/** What a writer is given beside the items. */
export interface WriteContext {
  readonly transaction: Transaction;
  /** The position of `items[index]`. */
  position(index: number): ItemPosition;
}

/** An item that `deliver` could not deliver, by its index in that call. */
export interface Refusal {
  readonly index: number;
  readonly error: Error;
}

/**
 * A target for items. For each chunk the step calls `write` once or more, then `deliver`, `flush` and `checkpoint`,
 * and commits. A writer has `write`, `deliver` or both.
 */
export interface ItemWriter<Item, State extends Json = Json> {
  /**
   * Goes back to `state`, dropping whatever was written after it. A writer with `checkpoint` is closed and opened
   * again when a chunk is retried.
   */
  open?(state: State | undefined, run: StepRun): Awaitable<void>;
  /**
   * Writes what can be rolled back: through the transaction, or with `transaction.onRollback`. When it throws an error
   * that may be skipped, the call is rolled back and made again with each half of the items, down to the bad record.
   */
  write?: (items: readonly Item[], context: WriteContext) => Awaitable<void>;
  /**
   * Writes what cannot be rolled back, once, after every `write` of the chunk has succeeded. The records of the items it
   * refuses are rolled back from the other writers and go to the skip rules. What it throws is never skipped.
   */
  deliver?: (items: readonly Item[], context: WriteContext) => Awaitable<readonly Refusal[] | void>;
  /**
   * Whether `write` and `deliver` also take `EncodedRow`s of this encoding, among the items. They must write what they
   * would for the items that the rows stand for.
   */
  acceptsEncoding?(encoding: RowEncoding): boolean;
  /** Makes the chunk durable. The commit follows, and may still fail. */
  flush?(): Awaitable<void>;
  /** The state after `flush`. */
  checkpoint?(): State;
  /** Called after the last commit of a step that succeeds: footers, renames. A crash can make it run again. */
  finish?(): Awaitable<void>;
  /** Called however the step ends, also when `open` failed. */
  close?(): Awaitable<void>;
  /** The chunk size that suits this target, used when the step names none. A chunk of wide records is shorter. */
  readonly chunkSize?: number;
  /**
   * Returns the writer that takes this one's place in a check. It refuses the records that this one would, and changes
   * no target. Without it, a check leaves this writer out and says so.
   */
  forCheck?(): ItemWriter<never>;
}

/** A writer, or just its `write` function. */
export type WriterTarget<Item> =
  ItemWriter<Item> | ((items: readonly Item[], context: WriteContext) => Awaitable<unknown>);
