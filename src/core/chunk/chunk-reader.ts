import type { ChunkOptions } from '../definition.js';
import { checkCount, Retries, type RetryRule, valueOf } from '../faults.js';
import { until, yieldToEventLoop } from '../interruption.js';
import { type Json, stringify } from '../json.js';
import { BadRecord, type ItemReader, type ReadBatch, type ReadBudget, toBatch } from '../reader.js';
import type { StepSession } from '../step/session.js';
import { Chunk } from './chunk.js';

const DEFAULT_SIZE = 1000;
const DEFAULT_BYTES = 16 * 1024 * 1024;
/** A large chunk is read in slices, with the event loop free between them. */
const SLICE = 1000;
/** Time for the write to get under way. Reading that began at once would hold up each of its first round trips. */
const HEAD_START_MS = 2;

/** Fills chunks from a reader. Where nothing can tell the difference, it reads the next while this one is written. */
export class ChunkReader {
  private readonly limits: { size: number; bytes: number; milliseconds: number };
  private readonly estimatesBytes: boolean;
  private readonly hooks;
  private position: number;
  private state: Json | undefined;
  private ahead?: Promise<Chunk>;
  private headStart?: NodeJS.Timeout;
  /** The read under way. When a chunk's time runs out first, it is left for the next chunk. */
  private waiting?: Promise<ReadBatch<unknown>>;

  constructor(
    private readonly reader: ItemReader<unknown>,
    options: ChunkOptions & { readonly defaultSize: number | undefined },
    private readonly retry: readonly RetryRule[],
    private readonly session: StepSession,
  ) {
    const { run, listeners, record } = session;
    const bytes = valueOf(options.bytes, run);
    this.estimatesBytes = bytes !== undefined;
    this.limits = {
      size: valueOf(options.size, run) ?? options.defaultSize ?? DEFAULT_SIZE,
      bytes: bytes ?? DEFAULT_BYTES,
      milliseconds: valueOf(options.milliseconds, run) ?? Infinity,
    };
    for (const [name, limit] of Object.entries(this.limits)) {
      if (!(limit >= 1)) throw new RangeError(`${run.stepName}: the chunk's ${name} must be 1 or more, not ${limit}.`);
    }
    checkCount(this.limits.size, 1, `${run.stepName}: the chunk's size`);
    this.hooks = {
      before: listeners.hook('beforeRead'),
      after: listeners.hook('afterRead'),
      error: listeners.hook('onReadError'),
    };
    this.position = record.checkpoint.position;
    this.state = record.checkpoint.reader;
  }

  async open(): Promise<void> {
    await this.reader.open?.(this.state, this.session.run);
  }

  next(): Promise<Chunk> {
    clearTimeout(this.headStart);
    const chunk = this.ahead ?? this.fill();
    this.ahead = undefined;
    return chunk;
  }

  readAhead(): void {
    if (!this.reader.readAhead || Object.values(this.hooks).some(Boolean)) return;
    this.headStart = setTimeout(() => {
      this.ahead = this.fill();
      // Its error belongs to the next chunk: `next` passes it on.
      this.ahead.catch(() => {});
    }, HEAD_START_MS);
  }

  async close(): Promise<void> {
    clearTimeout(this.headStart);
    await Promise.allSettled([this.ahead]);
    await this.reader.close?.();
  }

  private async fill(): Promise<Chunk> {
    const chunk = new Chunk(this.position);
    const deadline = performance.now() + this.limits.milliseconds;
    let bytes = this.limits.bytes;
    let oneByOne = this.hooks.before !== undefined || this.estimatesBytes;
    do {
      const limit = oneByOne ? 1 : Math.min(this.limits.size - chunk.entries.length, SLICE);
      this.waiting ??= this.read(limit, { bytes, deadline });
      const batch = await (chunk.entries.length === 0 ? this.waiting : until(deadline, this.waiting));
      if (!batch) break;
      this.waiting = undefined;
      chunk.isLast = batch.items.length === 0;
      if (chunk.isLast) break;
      chunk.add(batch);
      this.state = structuredClone(this.reader.checkpoint?.());
      bytes -= batch.bytes ?? (this.estimatesBytes ? estimateBytes(batch.items) : 0);
      if (batch.bytes !== undefined) oneByOne = this.hooks.before !== undefined;
      if (this.hooks.after || this.hooks.error) await this.announce(batch);
      if (!oneByOne || chunk.entries.length % SLICE === 0) await yieldToEventLoop();
    } while (chunk.entries.length < this.limits.size && bytes > 0 && performance.now() < deadline);
    this.position += chunk.entries.length;
    chunk.readerState = this.state;
    chunk.progress = this.reader.progress?.();
    return chunk;
  }

  private async read(limit: number, budget: ReadBudget): Promise<ReadBatch<unknown>> {
    const { run, environment } = this.session;
    const retries = new Retries(this.retry, run);
    for (let isRetry = false; ; isRetry = true) {
      await this.hooks.before?.(run);
      try {
        if (isRetry) await this.rewind();
        return toBatch(await this.reader.read(limit, budget));
      } catch (caught) {
        const error = environment.translate(caught);
        await this.hooks.error?.(error, run);
        if (!(await retries.again(error, 'read'))) throw error;
      }
    }
  }

  private async rewind(): Promise<void> {
    await this.reader.close?.();
    await this.open();
  }

  private async announce({ items }: ReadBatch<unknown>): Promise<void> {
    for (const item of items) {
      if (item instanceof BadRecord) await this.hooks.error?.(item.error, this.session.run);
      else await this.hooks.after?.(item, this.session.run);
    }
  }
}

function estimateBytes(items: readonly unknown[]): number {
  const text = stringify(items);
  return text.length - '[]'.length;
}
