import { messageOf, RecordError } from '../errors.js';
import { EventLoopYielder } from '../event-loop-yielder.js';
import { hasErrorClass, isSkippable, type RetryTracker } from '../faults.js';
import { InconclusiveWriteError, isRefusingWrite, type RefusingWrite } from '../refusing-write.js';
import { snapshot } from '../snapshot.js';
import type { Phase, StoreTransaction } from '../store.js';
import type { Refusal } from '../writer.js';
import { ChunkDelivery, type TrialWrite } from './chunk-delivery.js';
import {
  type ChunkItems,
  concatItems,
  hasOneItemPerEntry,
  isSingleEntry,
  mergeItems,
  NO_ITEMS,
  splitBeforeEntry,
  splitByStage,
  splitInHalf,
  withoutItemsAt,
} from './chunk-items.js';
import type { Chunk, Skip } from './chunk.js';
import type { StepComponents } from './step-components.js';
import { createWriteContext } from './write-context.js';

/** The fewest entries that are written together after the writer has named a bad record. */
const MIN_SLICE_SIZE = 64;

/**
 * Makes one attempt to write one chunk, inside the chunk's transaction. When a write fails because of a bad record, it
 * finds that record by writing smaller parts under savepoints, and marks it as skipped in the chunk.
 */
export class ChunkWriter {
  /** The phase that is running. After an error, this is the phase that threw it. */
  phase: Phase = 'write';
  /** The items of the latest call of `write`, for the listeners in case that call fails. */
  private latestOutputs: readonly unknown[] = [];
  /** During a trial write, this collects the bad records in place of their being skipped. */
  private trialFailures?: Map<number, Skip>;
  /** A writer may never wait for I/O, and the search for many bad records calls it many times. */
  private readonly yielder = new EventLoopYielder();

  constructor(
    private readonly components: StepComponents,
    private readonly chunk: Chunk,
    private readonly transaction: StoreTransaction,
    private readonly retries: RetryTracker,
  ) {}

  /**
   * Writes a chunk's items, and returns those that were written.
   * @param list The outputs of the processors, or their inputs if the processors are transactional.
   */
  async writeChunk(list: ChunkItems): Promise<ChunkItems> {
    const { body, session, writer } = this.components;
    if (list.items.length === 0) {
      return NO_ITEMS;
    }
    if (!body.processorTransactional) {
      await session.listeners.hook('beforeWrite')?.(list.items, session.run);
    }
    const written = writer.deliver ? await this.writeAndDeliver(list) : await this.writeSkippingBadRecords(list);
    this.phase = 'write';
    if (written.items.length > 0) {
      await session.listeners.hook('afterWrite')?.(written.items, session.run);
    }
    return written;
  }

  /**
   * Writes a list, and returns the items that were written. The first slice is the whole list, so a list without bad
   * records takes one write.
   */
  private async writeSkippingBadRecords(list: ChunkItems): Promise<ChunkItems> {
    const written: ChunkItems[] = [];
    let remaining = list;
    let sliceSize = Infinity;
    while (remaining.items.length > 0) {
      const firstEntry = remaining.entryIndexes[0]!;
      const [slice, afterSlice] = splitBeforeEntry(remaining, firstEntry + sliceSize);
      const refusals: Refusal[] | undefined = this.mayTakeRefusals(slice) ? [] : undefined;
      let outputs: ChunkItems;
      try {
        outputs = await this.withSavepoint(() => this.writeOnce(slice, refusals));
      } catch (error) {
        const blamedEntry = await this.handleWriteError(slice, error);
        if (this.yielder.isDue) {
          await this.yielder.pause();
        }
        const stages = this.stagesOf(slice, error);
        if (stages.length > 1) {
          written.push(await this.writeStageByStage(stages));
          remaining = afterSlice;
          continue;
        }
        if (blamedEntry === undefined) {
          written.push(await this.bisectFailedWrite(slice));
          remaining = afterSlice;
          continue;
        }
        // The writer has named the bad record. Write what lies before it, and then try that record alone.
        const [throughBlamed, afterBlamed] = splitBeforeEntry(remaining, blamedEntry + 1);
        const [beforeBlamed, blamed] = splitBeforeEntry(throughBlamed, blamedEntry);
        written.push(await this.writeSkippingBadRecords(beforeBlamed));
        written.push(await this.writeSkippingBadRecords(blamed));
        remaining = afterBlamed;
        // More bad records are likely to follow, and each rolls back its whole slice. So go on with smaller slices.
        sliceSize = Math.max(2 * (blamedEntry - firstEntry), MIN_SLICE_SIZE);
        continue;
      }
      written.push(refusals?.length ? this.skipRefused(outputs, refusals) : outputs);
      remaining = afterSlice;
      sliceSize *= 2;
    }
    return concatItems(written);
  }

  /**
   * Whether the writer may leave out the items that it refuses, in place of failing. That ends the same as narrowing the
   * write down only if nothing else has to be rolled back with them, and if no code of the job acts on a failed write.
   */
  private mayTakeRefusals(list: ChunkItems): boolean {
    const { body, session, writer } = this.components;
    if (!isRefusingWrite(writer.write) || writer.deliver || body.processorTransactional) {
      return false;
    }
    const isFailureWatched = body.noRollback.length > 0 || session.listeners.hook('onWriteError') !== undefined;
    return !isFailureWatched && !isSingleEntry(list) && hasOneItemPerEntry(list);
  }

  /** Skips the entries of the items that a write has left out, and returns the other items. */
  private skipRefused(list: ChunkItems, refusals: readonly Refusal[]): ChunkItems {
    const { skipPolicy } = this.components;
    for (const { index, error } of refusals) {
      this.throwUnlessSkippable(error);
      const skip = { phase: this.phase, error, outputs: [list.items[index]] };
      skipPolicy.skipOrThrow(this.chunk, list.entryIndexes[index]!, skip);
    }
    return withoutItemsAt(list, new Set(refusals.map(({ index }) => index)));
  }

  /** Throws an error that no rule skips, or that is to be retried first. */
  private throwUnlessSkippable(error: unknown): void {
    const { chunk, phase } = this;
    if (!this.components.skipPolicy.hasRuleFor(chunk, error, phase)) {
      throw error;
    }
    if (phase === 'write' && this.retries.findRule(error, phase)) {
      throw error;
    }
  }

  /** Splits a list whose write has failed into the stages that the error asks for, if any. */
  private stagesOf(list: ChunkItems, error: unknown): ChunkItems[] {
    const stages = error instanceof RecordError ? error.stages : undefined;
    return stages ? splitByStage(list, (entryIndex) => stages.get(this.chunk.position + entryIndex) ?? 0) : [];
  }

  private async writeStageByStage(stages: readonly ChunkItems[]): Promise<ChunkItems> {
    const written: ChunkItems[] = [];
    for (const stage of stages) {
      written.push(await this.writeSkippingBadRecords(stage));
    }
    return mergeItems(written);
  }

  /** Writes each half of a list whose write has failed. A single entry has been skipped by now, and is not written. */
  private async bisectFailedWrite(list: ChunkItems): Promise<ChunkItems> {
    if (isSingleEntry(list)) {
      return NO_ITEMS;
    }
    const [firstHalf, secondHalf] = splitInHalf(list);
    const writtenOfFirstHalf = await this.writeSkippingBadRecords(firstHalf);
    const writtenOfSecondHalf = await this.writeSkippingBadRecords(secondHalf);
    return concatItems([writtenOfFirstHalf, writtenOfSecondHalf]);
  }

  /**
   * Handles the error of a write that was rolled back. It rethrows an error that cannot be skipped or is to be retried,
   * and skips the entry if the list had only one. Otherwise it returns the entry that the error names, if there is one.
   */
  private async handleWriteError(list: ChunkItems, caught: unknown): Promise<number | undefined> {
    const { chunk } = this;
    const { session, skipPolicy } = this.components;
    const error = await this.translateAndNotify(caught, this.latestOutputs);
    const { phase, latestOutputs } = this;
    if (!(error instanceof InconclusiveWriteError)) {
      this.throwUnlessSkippable(error);
    }
    if (isSingleEntry(list)) {
      const skip = { phase, error, outputs: latestOutputs };
      if (this.trialFailures) {
        this.trialFailures.set(list.entryIndexes[0]!, skip);
      } else {
        skipPolicy.skipOrThrow(chunk, list.entryIndexes[0]!, skip);
      }
      session.rollbacksSinceCommit++;
      return undefined;
    }
    session.rollbacksSinceCommit++;
    if (!(error instanceof RecordError) || error.record === undefined) {
      return undefined;
    }
    const blamedEntry = error.record - chunk.position;
    return list.entryIndexes.includes(blamedEntry) ? blamedEntry : undefined;
  }

  /**
   * Calls the writer's `write` once, after the processors if they are transactional. Returns what the writer got.
   * @param refusals Collects the items that the writer leaves out. Without it, the writer may leave none out.
   */
  private async writeOnce(list: ChunkItems, refusals: Refusal[] | undefined): Promise<ChunkItems> {
    const { body, session, writer } = this.components;
    const outputs = body.processorTransactional ? await this.processInTransaction(list) : list;
    this.phase = 'write';
    this.latestOutputs = outputs.items;
    if (outputs.items.length === 0) {
      return outputs;
    }
    try {
      const context = createWriteContext(this.chunk, outputs, this.transaction);
      if (refusals) {
        const write: RefusingWrite<unknown> = writer.write!;
        await write(outputs.items, context, (index, error) => refusals.push({ index, error }));
      } else {
        await writer.write?.(outputs.items, context);
      }
    } catch (error) {
      if (!this.isNoRollbackError(error)) {
        throw error;
      }
      await this.translateAndNotify(error, outputs.items);
      session.run.warn(
        `${session.run.stepName}: the writer threw an error that causes no rollback: ${messageOf(error)}`,
      );
    }
    return outputs;
  }

  /** Runs transactional processors. They run again after a rollback, so a rollback also restores their inputs. */
  private async processInTransaction(inputs: ChunkItems): Promise<ChunkItems> {
    const { skipPolicy, processor, session } = this.components;
    this.phase = 'process';
    this.transaction.onRollback(snapshot(inputs.items));
    const outputs = await processor.process(this.chunk, inputs, {
      onFailure: (entryIndex, error) => {
        // What the processor wrote for a skipped record must be rolled back, so this is treated like a failed write.
        if (skipPolicy.hasRuleFor(this.chunk, error, 'process') && !this.isNoRollbackError(error)) {
          throw error;
        }
        skipPolicy.skipOrThrow(this.chunk, entryIndex, { phase: 'process', error });
      },
      isolateAttempt: (attempt) => this.isolateAttempt(attempt),
    });
    if (outputs.items.length > 0) {
      await session.listeners.hook('beforeWrite')?.(outputs.items, session.run);
    }
    return outputs;
  }

  /** Runs a processor under a savepoint. A `noRollback` error keeps what the processor wrote, but is still thrown. */
  private async isolateAttempt(attempt: () => Promise<unknown>): Promise<unknown> {
    let result: Promise<unknown> | undefined;
    await this.withSavepoint(() => {
      result = attempt();
      return result.catch((error: unknown) => {
        if (!this.isNoRollbackError(error)) {
          throw error;
        }
      });
    });
    return result;
  }

  private isNoRollbackError(error: unknown): boolean {
    const { body, session } = this.components;
    return hasErrorClass(error, body.noRollback) && isSkippable(session.environment.translate(error));
  }

  private writeAndDeliver(list: ChunkItems): Promise<ChunkItems> {
    const delivery = new ChunkDelivery(this.components, this.chunk, {
      withSavepoint: (work) => this.withSavepoint(work),
      write: (part) => this.writeSkippingBadRecords(part),
      tryWrite: (part) => this.tryWrite(part),
      deliver: (part) => this.deliver(part),
    });
    return delivery.writeAndDeliver(list);
  }

  private async tryWrite(list: ChunkItems): Promise<TrialWrite> {
    const failures = new Map<number, Skip>();
    this.trialFailures = failures;
    try {
      return { written: await this.writeSkippingBadRecords(list), failures };
    } finally {
      this.trialFailures = undefined;
    }
  }

  /** Calls the writer's `deliver`, and skips the entries that it refuses. Returns whether it refused any. */
  private async deliver(list: ChunkItems): Promise<boolean> {
    const { writer, skipPolicy } = this.components;
    if (list.items.length === 0) {
      return false;
    }
    this.phase = 'write';
    let refusals;
    try {
      refusals = (await writer.deliver?.(list.items, createWriteContext(this.chunk, list, this.transaction))) ?? [];
    } catch (caught) {
      const error = await this.translateAndNotify(caught, list.items);
      throw error;
    }
    for (const refusal of refusals) {
      const outputs = [list.items[refusal.index]];
      const error = await this.translateAndNotify(refusal.error, outputs);
      if (this.retries.findRule(error, 'write')) {
        throw error;
      }
      skipPolicy.skipOrThrow(this.chunk, list.entryIndexes[refusal.index]!, { phase: 'write', error, outputs });
    }
    return refusals.length > 0;
  }

  private withSavepoint<T>(work: () => Promise<T>): Promise<T> {
    return this.transaction.savepoint(() => {
      this.components.session.restoreStateOnRollback(this.transaction);
      return work();
    });
  }

  /** Translates a driver's error and returns it. If the writer threw it, this also calls `onWriteError`. */
  private async translateAndNotify(caught: unknown, items: readonly unknown[]): Promise<unknown> {
    const { environment, listeners, run } = this.components.session;
    const error = environment.translate(caught);
    if (this.phase === 'write') {
      await listeners.hook('onWriteError')?.(error, items, run);
    }
    return error;
  }
}
