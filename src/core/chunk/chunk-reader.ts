import { BYTES_PER_CELL, estimateBatchCells } from '../cell-count.js';
import type { ChunkOptions } from '../definition.js';
import type { RowEncoding } from '../encoded-row.js';
import { checkWholeNumber, resolveSetting, type RetryRule, RetryTracker } from '../faults.js';
import { awaitUntilDeadline, yieldToEventLoop } from '../interruption.js';
import { type Json, stringifyWithBigInts } from '../json.js';
import { BadRecord, type ItemReader, type ReadBatch, type ReadBudget, toBatch } from '../reader.js';
import type { StepSession } from '../step/session.js';
import { Chunk } from './chunk.js';

const DEFAULT_CHUNK_SIZE = 1000;
const DEFAULT_CHUNK_BYTES = 16 * 1024 * 1024;
/**
 * Where a step sets no limit, a chunk of wide records is shorter than its writer asks for. Two larger chunks would not
 * fit in V8's young generation, which costs more than the commits that they save.
 */
const DEFAULT_CHUNK_CELLS = 64_000;
/** A large chunk takes several reads, so that the event loop can run between them. */
const MAX_ENTRIES_PER_READ = 1000;
const MAX_BYTES_PER_READ = 512 * 1024;
/** Reading ahead waits for the write to get under way. If it began at once, it would delay the write's first round trips. */
const READ_AHEAD_DELAY_MS = 2;

/** The step's limits on a chunk, and what its writer asks for. */
interface ReadOptions extends ChunkOptions {
  readonly defaultSize: number | undefined;
  /** Given if the reader may hand over encoded rows. */
  readonly acceptsEncoding: ((encoding: RowEncoding) => boolean) | undefined;
}

/**
 * Fills chunks from a step's reader. If the reader allows it and no listener watches the reads, it reads the next chunk
 * while the current one is written.
 */
export class ChunkReader {
  private readonly limits: { size: number; bytes: number; milliseconds: number };
  /** The most cells in a chunk whose reader reports its bytes. It grows with the step's limit of bytes. */
  private readonly maxCells: number;
  /** The average of the latest batch, or 0 while that is not known. */
  private cellsPerEntry = 0;
  /** Whether the latest chunk is so large that another should not be held beside it. */
  private isLatestChunkLarge = false;
  /** Whether the step limits a chunk's bytes, so that they must be estimated if the reader does not report them. */
  private readonly shouldEstimateBytes: boolean;
  private readonly hooks;
  private position: number;
  private readerState: Json | undefined;
  private readAheadChunk?: Promise<Chunk>;
  private readAheadTimer?: NodeJS.Timeout;
  /** The read that is under way. If a chunk's time runs out first, its result goes to the next chunk. */
  private pendingRead?: Promise<ReadBatch<unknown>>;

  constructor(
    private readonly reader: ItemReader<unknown>,
    private readonly options: ReadOptions,
    private readonly retryRules: readonly RetryRule[],
    private readonly session: StepSession,
  ) {
    const { run, listeners, record } = session;
    const bytes = resolveSetting(options.bytes, run);
    const size = resolveSetting(options.size, run);
    this.shouldEstimateBytes = bytes !== undefined;
    this.limits = {
      size: size ?? options.defaultSize ?? DEFAULT_CHUNK_SIZE,
      bytes: bytes ?? DEFAULT_CHUNK_BYTES,
      milliseconds: resolveSetting(options.milliseconds, run) ?? Infinity,
    };
    for (const [name, limit] of Object.entries(this.limits)) {
      // The comparison is negated so that it refuses NaN too.
      if (!(limit >= 1)) {
        throw new RangeError(`${run.stepName}: the chunk's ${name} must be 1 or more, not ${limit}.`);
      }
    }
    checkWholeNumber(this.limits.size, 1, `${run.stepName}: the chunk's size`);
    const hasOwnLimit = size !== undefined || bytes !== undefined;
    const cellsThatFit = Math.max(this.limits.bytes, DEFAULT_CHUNK_BYTES) / BYTES_PER_CELL;
    this.maxCells = hasOwnLimit ? cellsThatFit : DEFAULT_CHUNK_CELLS;
    this.hooks = {
      beforeRead: listeners.hook('beforeRead'),
      afterRead: listeners.hook('afterRead'),
      onReadError: listeners.hook('onReadError'),
    };
    this.position = record.checkpoint.position;
    this.readerState = record.checkpoint.reader;
  }

  /** Opens the reader after the last entry that has been put into a chunk. */
  async open(): Promise<void> {
    await this.reader.open?.(this.readerState, this.session.run);
  }

  /** Returns the chunk that was read ahead, or reads one now. A chunk without entries means the end of the input. */
  nextChunk(): Promise<Chunk> {
    clearTimeout(this.readAheadTimer);
    const chunk = this.readAheadChunk ?? this.readChunk();
    this.readAheadChunk = undefined;
    return chunk;
  }

  scheduleReadAhead(): void {
    const hasReadHooks = Object.values(this.hooks).some(Boolean);
    if (!this.reader.readAhead || hasReadHooks || this.isLatestChunkLarge) {
      return;
    }
    this.readAheadTimer = setTimeout(() => {
      this.readAheadChunk = this.readChunk();
      // An error belongs to the next chunk, so it is left for the caller of `nextChunk`.
      this.readAheadChunk.catch(() => {});
    }, READ_AHEAD_DELAY_MS);
  }

  async close(): Promise<void> {
    clearTimeout(this.readAheadTimer);
    await Promise.allSettled([this.readAheadChunk]);
    await this.reader.close?.();
  }

  /** Reads batches until the input ends, or the chunk reaches its limit of entries, bytes, cells or time. */
  private async readChunk(): Promise<Chunk> {
    const chunk = new Chunk(this.position);
    const deadline = performance.now() + this.limits.milliseconds;
    const hasBeforeReadHook = this.hooks.beforeRead !== undefined;
    let remainingCells = this.maxCells;
    let chunkBytes = 0;
    // `beforeRead` is called for each entry, and estimated bytes are known only after an entry has been read.
    let shouldReadOneByOne = hasBeforeReadHook || this.shouldEstimateBytes;
    do {
      const limit = shouldReadOneByOne ? 1 : this.entriesToRead(chunk, remainingCells);
      this.pendingRead ??= this.readWithRetries(limit, {
        bytes: Math.min(this.limits.bytes - chunkBytes, MAX_BYTES_PER_READ),
        deadline,
      });
      // The deadline never closes an empty chunk.
      const batch =
        chunk.entries.length === 0 ? await this.pendingRead : await awaitUntilDeadline(deadline, this.pendingRead);
      if (!batch) {
        break;
      }
      this.pendingRead = undefined;
      if (batch.items.length === 0) {
        chunk.isLast = true;
        break;
      }
      chunk.addBatch(batch);
      this.readerState = structuredClone(this.reader.checkpoint?.());
      chunkBytes += batch.bytes ?? (this.shouldEstimateBytes ? estimateBytes(batch.items) : 0);
      if (batch.bytes !== undefined) {
        // This reader reports its bytes, so no estimate is needed.
        shouldReadOneByOne = hasBeforeReadHook;
        const cells = estimateBatchCells(batch.items);
        remainingCells -= cells;
        this.cellsPerEntry = cells / batch.items.length;
      }
      if (this.hooks.afterRead || this.hooks.onReadError) {
        await this.notifyListeners(batch);
      }
      if (!shouldReadOneByOne || chunk.entries.length % MAX_ENTRIES_PER_READ === 0) {
        await yieldToEventLoop();
      }
    } while (
      chunk.entries.length < this.limits.size &&
      chunkBytes < this.limits.bytes &&
      remainingCells > 0 &&
      performance.now() < deadline
    );
    this.isLatestChunkLarge = chunkBytes >= DEFAULT_CHUNK_BYTES;
    this.position += chunk.entries.length;
    chunk.readerState = this.readerState;
    chunk.progress = this.reader.progress?.();
    return chunk;
  }

  private entriesToRead(chunk: Chunk, remainingCells: number): number {
    const entriesThatFit = Math.ceil(remainingCells / this.cellsPerEntry);
    return Math.min(this.limits.size - chunk.entries.length, entriesThatFit, MAX_ENTRIES_PER_READ);
  }

  private async readWithRetries(limit: number, budget: ReadBudget): Promise<ReadBatch<unknown>> {
    const { run, environment } = this.session;
    const retries = new RetryTracker(this.retryRules, run);
    let isRetry = false;
    while (true) {
      await this.hooks.beforeRead?.(run);
      try {
        if (isRetry) {
          await this.reopen();
        }
        const { acceptsEncoding } = this.options;
        const encoded = acceptsEncoding && this.reader.readEncoded?.(limit, budget, acceptsEncoding);
        return toBatch(await (encoded ?? this.reader.read(limit, budget)));
      } catch (caught) {
        const error = environment.translate(caught);
        await this.hooks.onReadError?.(error, run);
        const shouldRetry = await retries.waitForRetry(error, 'read');
        if (!shouldRetry) {
          throw error;
        }
        isRetry = true;
      }
    }
  }

  /** A reader's position is unknown after it has thrown, so it is opened again at its last checkpoint. */
  private async reopen(): Promise<void> {
    await this.reader.close?.();
    await this.open();
  }

  private async notifyListeners({ items }: ReadBatch<unknown>): Promise<void> {
    for (const item of items) {
      if (item instanceof BadRecord) {
        await this.hooks.onReadError?.(item.error, this.session.run);
      } else {
        await this.hooks.afterRead?.(item, this.session.run);
      }
    }
  }
}

/** Estimates the size of items as the length of their JSON. */
function estimateBytes(items: readonly unknown[]): number {
  const text = stringifyWithBigInts(items);
  return text.length - '[]'.length;
}
