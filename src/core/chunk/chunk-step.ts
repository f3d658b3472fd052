import { runAll } from '../concurrency.js';
import type { ChunkBody } from '../definition.js';
import { FatalError, RecordError } from '../errors.js';
import { type RetryRule, RetryTracker } from '../faults.js';
import { BadRecord } from '../reader.js';
import type { Totals } from '../run.js';
import { addCounts } from '../step/records.js';
import type { StepSession, StepUpdate } from '../step/session.js';
import type { StoreTransaction } from '../store.js';
import type { ItemWriter } from '../writer.js';
import { combineLifeCycles, toWriter } from '../writers/composite-writers.js';
import { countChunk } from './chunk-counts.js';
import type { ChunkItems } from './chunk-items.js';
import { ChunkProcessor } from './chunk-processor.js';
import { ChunkReader } from './chunk-reader.js';
import { ChunkWriter } from './chunk-writer.js';
import type { Chunk } from './chunk.js';
import { encodingTestOf } from './encoded-rows.js';
import { writeUnloadedEntries } from './ledger-filter.js';
import { notifySkipListeners, type RejectRoute, routeRejects } from './rejects.js';
import { SkipPolicy } from './skip-policy.js';
import type { StepComponents } from './step-components.js';

/** Runs a chunk step from its checkpoint to the end of its input. */
export async function runChunks(
  body: ChunkBody,
  retryRules: readonly RetryRule[],
  session: StepSession,
): Promise<void> {
  const { run } = session;
  const itemReader = await body.reader(run);
  const writer = toWriter(await body.writer(run));
  const rejectRoutes: RejectRoute[] = [];
  for (const route of body.rejectRoutes) {
    const rejectWriter = toWriter(await route.writer(run));
    rejectRoutes.push({ on: route.on, writer: rejectWriter });
  }
  const allWriters = combineLifeCycles([writer, ...rejectRoutes.map((route) => route.writer)]);
  await session.addListeners(itemReader, allWriters);

  const acceptsEncoding = encodingTestOf(body, writer, session.listeners);
  const readOptions = { ...body.chunk, defaultSize: writer.chunkSize, acceptsEncoding };
  const reader = new ChunkReader(itemReader, readOptions, retryRules, session);
  const processor = new ChunkProcessor(body.stages, retryRules, session);
  const skipPolicy = new SkipPolicy(body.skip, session);
  const components = { body, session, writer, processor, skipPolicy };
  const loop = new ChunkLoop(components, reader, allWriters, rejectRoutes, retryRules);
  await runAll([() => loop.run(), () => reader.close(), () => allWriters.close?.()]);
}

/** The chunk loop: read a chunk, process it, then write and commit it, until the input ends. */
class ChunkLoop {
  constructor(
    private readonly components: StepComponents,
    private readonly reader: ChunkReader,
    /** Opens, flushes and closes the step's writer together with the writers of its rejects. */
    private readonly allWriters: ItemWriter<never>,
    private readonly rejectRoutes: readonly RejectRoute[],
    private readonly retryRules: readonly RetryRule[],
  ) {}

  async run(): Promise<void> {
    const { session } = this.components;
    await this.reader.open();
    await this.openWritersAtCheckpoint();
    // The records of the chunk that passed the skip limit are about to be read again.
    if (session.record.checkpoint.hasUncommittedRejects) {
      await session.save({ checkpoint: { hasUncommittedRejects: undefined }, dropsUncommittedRejects: true });
    }
    let mayHaveMore = true;
    while (mayHaveMore) {
      session.run.signal.throwIfAborted();
      mayHaveMore = await this.runChunk();
    }
    await this.allWriters.finish?.();
  }

  private async openWritersAtCheckpoint(): Promise<void> {
    const { record, run } = this.components.session;
    await this.allWriters.open?.(record.checkpoint.writer, run);
  }

  /** Reads, processes and commits one chunk. Returns whether there may be more to read. */
  private async runChunk(): Promise<boolean> {
    const { session } = this.components;
    const { listeners, run } = session;
    const startedAt = performance.now();
    let chunk: Chunk;
    let totals: Totals;
    try {
      chunk = await this.reader.nextChunk();
      if (chunk.entries.length === 0) {
        return false;
      }
      await listeners.hook('beforeChunk')?.(run);
      const list = await this.processBeforeTransaction(chunk);
      if (!chunk.isLast) {
        this.reader.scheduleReadAhead();
      }
      totals = await this.commitWithRetries(chunk, list);
    } catch (error) {
      session.rollbacksSinceCommit++;
      await this.notifyChunkError(error);
      throw error;
    }
    await listeners.hook('afterChunk')?.({ ...totals, milliseconds: performance.now() - startedAt }, run);
    return !chunk.isLast;
  }

  /** Calls `afterChunkError`. An error from that hook is only logged, so that it does not hide the chunk's error. */
  private async notifyChunkError(error: unknown): Promise<void> {
    const { environment, listeners, run } = this.components.session;
    try {
      await listeners.hook('afterChunkError')?.(error, run);
    } catch (hookError) {
      environment.report(hookError, `afterChunkError of ${run.stepName} failed`);
    }
  }

  /** Skips the failed reads, and runs the processors unless they are transactional. */
  private async processBeforeTransaction(chunk: Chunk): Promise<ChunkItems> {
    const { body, skipPolicy, processor } = this.components;
    // One pass both numbers the entries and finds the failed reads, because it runs for every record.
    const entryIndexes = chunk.entries.map((entry, entryIndex) => {
      if (entry instanceof BadRecord) {
        skipPolicy.skipOrThrow(chunk, entryIndex, { phase: 'read', error: entry.error });
      }
      return entryIndex;
    });
    const inputs = chunk.withoutSkipped({ items: chunk.entries, entryIndexes });
    if (body.processorTransactional) {
      return inputs;
    }
    return processor.process(chunk, inputs, {
      onFailure: (entryIndex, error) => skipPolicy.skipOrThrow(chunk, entryIndex, { phase: 'process', error }),
    });
  }

  /** Writes and commits a chunk, in a new transaction for each retry. Returns what the chunk added to the totals. */
  private async commitWithRetries(chunk: Chunk, list: ChunkItems): Promise<Totals> {
    const { body, session } = this.components;
    const retries = new RetryTracker(this.retryRules, session.run);
    const skippedBeforeTransaction = new Set(chunk.skips.keys());
    while (true) {
      const totalsBefore = session.record.totals;
      let chunkWriter: ChunkWriter | undefined;
      try {
        await session.commit(async (transaction) => {
          chunkWriter = new ChunkWriter(this.components, chunk, transaction, retries);
          const ledger = body.ledger?.(session.run);
          const written = ledger
            ? await writeUnloadedEntries(chunkWriter, list, { ledger, chunk, transaction })
            : await chunkWriter.writeChunk(list);
          return this.buildCommit(chunk, written, transaction);
        });
        return subtractTotals(session.record.totals, totalsBefore);
      } catch (error) {
        // A transactional processor has had its retries already, item by item.
        if (chunkWriter?.phase === 'process') {
          throw withRecordLocation(error, chunk);
        }
        const shouldRetry = await retries.waitForRetry(error, 'write');
        if (!shouldRetry) {
          throw withRecordLocation(error, chunk);
        }
      }

      // The retry starts afresh, without the skips and the output of the failed attempt.
      session.rollbacksSinceCommit++;
      for (const entryIndex of chunk.skips.keys()) {
        if (!skippedBeforeTransaction.has(entryIndex)) {
          chunk.skips.delete(entryIndex);
        }
      }
      await this.allWriters.close?.();
      await this.openWritersAtCheckpoint();
    }
  }

  /**
   * Handles the chunk's skips, flushes the writers, and returns the rejects, the counters and the checkpoint. These
   * commit together with the rows or not at all.
   */
  private async buildCommit(chunk: Chunk, written: ChunkItems, transaction: StoreTransaction): Promise<StepUpdate> {
    const { session, skipPolicy } = this.components;
    await notifySkipListeners(chunk, session);
    const rejects = await routeRejects(chunk, skipPolicy, this.rejectRoutes, transaction);
    // These come before the flush, which commits what was written to other databases.
    for (const hook of session.attempt.readerCommitHooks) {
      await hook(chunk.readerState, transaction);
    }
    await this.allWriters.flush?.();
    const { record } = session;
    const { counters, totals } = countChunk(chunk, written, this.components.body);
    return {
      rejects,
      record: {
        counters: addCounts(record.counters, counters),
        totals: addCounts(record.totals, totals),
        progress: chunk.progress ?? null,
      },
      checkpoint: {
        position: chunk.position + chunk.entries.length,
        skipCount: record.checkpoint.skipCount + chunk.skips.size,
        totals: addCounts(record.checkpoint.totals, totals),
        reader: chunk.readerState,
        writer: this.allWriters.checkpoint?.(),
      },
    };
  }
}

/**
 * Adds the chunk's range of records to a `RecordError` that no rule skips. The exact record is not searched for,
 * because that would call the writer again.
 */
function withRecordLocation(error: unknown, chunk: Chunk): unknown {
  if (!(error instanceof RecordError)) {
    return error;
  }
  const lastIndex = chunk.entries.length - 1;
  const first = chunk.describeLocation(0);
  const location = lastIndex === 0 ? first : `A record from ${first} to ${chunk.describeLocation(lastIndex)}`;
  return new FatalError(`${location}, ${error.message}`, { cause: error });
}

function subtractTotals(after: Totals, before: Totals): Totals {
  return {
    records: after.records - before.records,
    written: after.written - before.written,
    filtered: after.filtered - before.filtered,
    rejected: after.rejected - before.rejected,
  };
}
