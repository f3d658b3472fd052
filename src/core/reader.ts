import type { EncodedRow, RowEncoding } from './encoded-row.js';
import type { Awaitable, Json } from './json.js';
import type { StepRun } from './run.js';

/** Where a record came from. It is asked for only when a record is rejected or a processor looks at it. */
export interface Origin {
  readonly file?: string;
  /** The physical line where the record starts, from 1. */
  readonly line?: number;
  /** The record as it stands in the input, without its line end. */
  readonly raw?: string;
  /** For a row of a table file: what it takes to write the row again under its header. */
  readonly row?: {
    readonly columns: readonly string[];
    readonly cells: readonly string[];
    readonly delimiter: string;
  };
}

/** Stands in for a record that could not be read or processed. The skip rules decide what becomes of it. */
export class BadRecord {
  constructor(
    readonly error: Error,
    readonly origin?: Origin,
  ) {}
}

/** What one `read` returns. A plain array is enough when there is nothing to add to the items. */
export interface ReadBatch<Item> {
  readonly items: readonly (Item | BadRecord)[];
  /** Must keep working after later reads and after `close`. */
  origin?(index: number): Origin;
  /** For items made of several input records: the origin of each. Totals count these, and each gets its own reject. */
  members?(index: number): readonly Origin[];
  /**
   * For input that writes can change, where a replay may find other records at the same positions: text that names the
   * record among all of the step's, and is the same when it is read again.
   */
  key?(index: number): string;
  /** How much input the batch took, for chunks that close by size. */
  readonly bytes?: number;
}

/** Further reasons to return a batch early, once it holds a record. A reader may ignore them. */
export interface ReadBudget {
  readonly bytes: number;
  /** On the clock of `performance.now()`; `Infinity` when there is none. */
  readonly deadline: number;
}

/**
 * A source of items. Without `checkpoint`, a resumed step reads from the start again and skips as many records
 * as it had committed, so the input must be the same each time.
 */
export interface ItemReader<Item, State extends Json = Json> {
  /** Goes to `state`, or to the start. After `close` it may be called again on the same object, to retry a read. */
  open?(state: State | undefined, run: StepRun): Awaitable<void>;
  /**
   * The next records, about `limit` at most; none at the end of the input. A batch is never split between chunks.
   * A bad record is returned as a `BadRecord`. What is thrown is never skipped, since the position is then unknown.
   */
  read(limit: number, budget: ReadBudget): Awaitable<readonly (Item | BadRecord)[] | ReadBatch<Item>>;
  /**
   * Is called in place of `read` when the writer has `acceptsEncoding`, and no processor or listener looks at items. Any
   * record may then be an `EncodedRow`, in an encoding that `accepts` has allowed. Checkpoints must be those of `read`.
   */
  readEncoded?(
    limit: number,
    budget: ReadBudget,
    accepts: (encoding: RowEncoding) => boolean,
  ): Awaitable<readonly (Item | EncodedRow<Item> | BadRecord)[] | ReadBatch<Item | EncodedRow<Item>>>;
  /** The position after everything returned so far. Called after every read, so keep it cheap. */
  checkpoint?(): State;
  /** The share of the input returned so far, from 0 to 1, where it is known. */
  progress?(): number | undefined;
  /** Called however the step ends, also when `open` failed. */
  close?(): Awaitable<void>;
  /** True when no write can change the input, so the next chunk may be read while this one is written. */
  readonly readAhead?: boolean;
}

/** A reader, or anything iterable: an array, a generator, a stream. */
export type ReaderSource<Item> = ItemReader<Item> | Iterable<Item | BadRecord> | AsyncIterable<Item | BadRecord>;

/** Turns either form of what `read` returns into a batch. */
export function toBatch<Item>(result: readonly (Item | BadRecord)[] | ReadBatch<Item>): ReadBatch<Item> {
  return 'items' in result ? result : { items: result };
}
