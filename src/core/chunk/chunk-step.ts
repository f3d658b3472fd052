import { runAll } from '../concurrency.js';
import type { ChunkBody } from '../definition.js';
import { FatalError, RecordError } from '../errors.js';
import { Retries, type RetryRule } from '../faults.js';
import { BadRecord } from '../reader.js';
import type { Totals } from '../run.js';
import { lifeCycleOf, toWriter } from '../writers/composite-writers.js';
import { addCounts } from '../step/records.js';
import type { StepSession } from '../step/session.js';
import type { StoreTransaction } from '../store.js';
import type { ItemWriter } from '../writer.js';
import { ChunkProcessor } from './chunk-processor.js';
import { ChunkReader } from './chunk-reader.js';
import { ChunkWrite, type StepParts } from './chunk-writer.js';
import type { Chunk, Items } from './chunk.js';
import { type RejectRoute, settleSkips } from './rejects.js';
import { SkipPolicy } from './skip-policy.js';
import { tally } from './tally.js';

/** Runs a chunk step from its checkpoint to the end of its input. */
export async function runChunks(body: ChunkBody, retry: readonly RetryRule[], session: StepSession): Promise<void> {
  const { run } = session;
  const source = await body.reader(run);
  const writer = toWriter(await body.writer(run));
  const routes: RejectRoute[] = [];
  for (const { on, writer } of body.rejectRoutes) routes.push({ on, writer: toWriter(await writer(run)) });
  const sinks = lifeCycleOf([writer, ...routes.map((route) => route.writer)]);
  await session.addListeners(source, sinks);

  const reader = new ChunkReader(source, { ...body.chunk, defaultSize: writer.chunkSize }, retry, session);
  const processor = new ChunkProcessor(body.stages, retry, session);
  const parts = { body, session, writer, processor, policy: new SkipPolicy(body.skip, session) };
  const loop = new ChunkLoop(parts, reader, sinks, routes, retry);
  await runAll([() => loop.run(), () => reader.close(), () => sinks.close?.()]);
}

class ChunkLoop {
  constructor(
    private readonly parts: StepParts,
    private readonly reader: ChunkReader,
    /** The life cycle of the step's writer and of the writers of its rejects. */
    private readonly sinks: ItemWriter<never>,
    private readonly routes: readonly RejectRoute[],
    private readonly retry: readonly RetryRule[],
  ) {}

  async run(): Promise<void> {
    const { session } = this.parts;
    await this.reader.open();
    await this.sinks.open?.(session.record.checkpoint.writer, session.run);
    do session.run.signal.throwIfAborted();
    while (await this.runChunk());
    await this.sinks.finish?.();
  }

  /** Returns whether there may be more to read. */
  private async runChunk(): Promise<boolean> {
    const { session } = this.parts;
    const { listeners, run } = session;
    const startedAt = performance.now();
    let chunk: Chunk;
    let totals: Totals;
    try {
      chunk = await this.reader.next();
      if (chunk.entries.length === 0) return false;
      await listeners.hook('beforeChunk')?.(run);
      const list = await this.prepare(chunk);
      if (!chunk.isLast) this.reader.readAhead();
      totals = await this.commitWithRetries(chunk, list);
    } catch (error) {
      session.rollbacks++;
      // The chunk's error is the one to report, whatever the hook throws.
      await listeners
        .hook('afterChunkError')?.(error, run)
        .catch((failure) => session.environment.report(failure, `afterChunkError of ${run.stepName} failed`));
      throw error;
    }
    await listeners.hook('afterChunk')?.({ ...totals, milliseconds: performance.now() - startedAt }, run);
    return !chunk.isLast;
  }

  /** All that happens before the transaction opens. */
  private async prepare(chunk: Chunk): Promise<Items> {
    const { body, policy, processor } = this.parts;
    const owners = chunk.entries.map((entry, index) => {
      if (entry instanceof BadRecord) policy.skip(chunk, index, { phase: 'read', error: entry.error });
      return index;
    });
    const inputs = chunk.withoutSkipped({ items: chunk.entries, owners });
    if (body.processorTransactional) return inputs;
    return processor.process(chunk, inputs, {
      onFailure: (index, error) => policy.skip(chunk, index, { phase: 'process', error }),
    });
  }

  private async commitWithRetries(chunk: Chunk, list: Items): Promise<Totals> {
    const { session } = this.parts;
    const retries = new Retries(this.retry, session.run);
    const earlierSkips = new Set(chunk.skips.keys());
    for (;;) {
      const before = session.record.totals;
      let write: ChunkWrite | undefined;
      try {
        await session.commit(async (transaction) => {
          write = new ChunkWrite(this.parts, chunk, transaction, retries);
          return this.settle(chunk, await write.run(list), transaction);
        });
        return difference(session.record.totals, before);
      } catch (error) {
        if (write?.phase === 'process' || !(await retries.again(error, 'write'))) throw placed(error, chunk);
      }
      session.rollbacks++;
      for (const index of chunk.skips.keys()) if (!earlierSkips.has(index)) chunk.skips.delete(index);
      await this.sinks.close?.();
      await this.sinks.open?.(session.record.checkpoint.writer, session.run);
    }
  }

  /** Adds the rejects, the counters and the checkpoint to the rows. They commit together or not at all. */
  private async settle(chunk: Chunk, written: Items, transaction: StoreTransaction) {
    const rejects = await settleSkips(this.parts, this.routes, chunk, transaction);
    await this.sinks.flush?.();
    const { record } = this.parts.session;
    const { counters, totals } = tally(chunk, written);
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
        writer: this.sinks.checkpoint?.(),
      },
    };
  }
}

/** A bad record that no rule skips is not singled out, since the writer would be called again for it. */
function placed(error: unknown, chunk: Chunk): unknown {
  if (!(error instanceof RecordError)) return error;
  const last = chunk.entries.length - 1;
  const place = last === 0 ? chunk.locate(0) : `A record from ${chunk.locate(0)} to ${chunk.locate(last)}`;
  return new FatalError(`${place}, ${error.message}`, { cause: error });
}

function difference(after: Totals, before: Totals): Totals {
  return {
    records: after.records - before.records,
    written: after.written - before.written,
    filtered: after.filtered - before.filtered,
    rejected: after.rejected - before.rejected,
  };
}
