import { forEachConcurrently } from '../concurrency.js';
import type { ProcessorStage } from '../definition.js';
import { FatalError, messageOf } from '../errors.js';
import { EventLoopYielder } from '../event-loop-yielder.js';
import { type RetryRule, RetryTracker } from '../faults.js';
import { type Awaitable, isPromiseLike } from '../json.js';
import { BadRecord } from '../reader.js';
import { snapshot } from '../snapshot.js';
import type { StepSession } from '../step/session.js';
import type { ChunkItems } from './chunk-items.js';
import { type Chunk, EntryRecord } from './chunk.js';
import { checkResult, collectOutputs, type OnFailure, ProcessorFailure } from './processor-results.js';

type ItemStage = Extract<ProcessorStage, { kind: 'one' | 'many' }>;
type WholeChunkStage = Extract<ProcessorStage, { kind: 'chunk' }>;

/** How the caller of `process` wants failures to be handled. */
interface FailureHandling {
  readonly onFailure: OnFailure;
  /** Given when the processors run inside the transaction. It runs one attempt, and rolls its writes back if it throws. */
  readonly isolateAttempt?: (attempt: () => Promise<unknown>) => Promise<unknown>;
}

/** One call of a processor, which may be attempted several times. */
interface ProcessorCall {
  readonly stage: ProcessorStage;
  /** The entries as they were read, which is what listeners are given. */
  readonly entries: readonly unknown[];
  readonly invoke: () => Awaitable<unknown>;
  /** Undoes the changes that a failed attempt made to the processor's argument. */
  readonly restoreArgument: (() => void) | undefined;
}

/** Runs a step's processors on a chunk. Each processor handles all items before the next one starts. */
export class ChunkProcessor {
  private readonly hooks;
  private readonly retryRules: readonly RetryRule[];

  constructor(
    private readonly stages: readonly ProcessorStage[],
    retryRules: readonly RetryRule[],
    private readonly session: StepSession,
  ) {
    this.retryRules = retryRules.filter(({ phases }) => phases?.includes('process') ?? true);
    this.hooks = {
      beforeProcess: session.listeners.hook('beforeProcess'),
      afterProcess: session.listeners.hook('afterProcess'),
      onProcessError: session.listeners.hook('onProcessError'),
    };
  }

  /** Returns the outputs of the last processor, without those of skipped entries. */
  async process(chunk: Chunk, inputs: ChunkItems, { onFailure, isolateAttempt }: FailureHandling): Promise<ChunkItems> {
    // An attempt needs a savepoint of its own only if it can be retried.
    const handling = { onFailure, isolateAttempt: this.retryRules.length > 0 ? isolateAttempt : undefined };
    let list = inputs;
    for (const stage of this.stages) {
      if (list.items.length === 0) {
        break;
      }
      const results =
        stage.kind === 'chunk'
          ? await this.processWholeChunk(stage, chunk, list, handling)
          : await this.processEachItem(stage, chunk, list, handling);
      list = chunk.withoutSkipped(collectOutputs(stage, list, results));
    }
    return list;
  }

  /** Calls a `process` or `flatMap` processor for each item, and returns the checked results. */
  private async processEachItem(stage: ItemStage, chunk: Chunk, list: ChunkItems, handling: FailureHandling) {
    const { items, entryIndexes } = list;
    const { run, environment } = this.session;
    const results = new Array<unknown>(items.length);
    const invoke = (index: number) => stage.call(items[index], run, new EntryRecord(chunk, entryIndexes[index]!));
    const processWithHooksAndRetry = async (
      index: number,
      restoreArgument = this.snapshotForRetry(items[index]),
      firstFailure?: ProcessorFailure,
    ) => {
      const entryIndex = entryIndexes[index]!;
      const entry = chunk.entries[entryIndex];
      const call = { stage, entries: [entry], invoke: () => invoke(index), restoreArgument };
      const result = await this.invokeWithHooksAndRetry(call, handling, firstFailure);
      await this.notifyListeners(stage, entry, result);
      results[index] = checkResult(stage, result, entryIndex, handling.onFailure);
    };

    // Savepoints nest, so attempts that each have a savepoint cannot overlap.
    if (stage.concurrency > 1 && !handling.isolateAttempt) {
      await forEachConcurrently(items.length, stage.concurrency, processWithHooksAndRetry);
      return results;
    }

    const canInvokeDirectly = !handling.isolateAttempt && !Object.values(this.hooks).some(Boolean);
    const yielder = new EventLoopYielder();
    for (let index = 0; index < items.length; index++) {
      if (canInvokeDirectly) {
        // This is the hot path. It creates no promise, unless the processor returns one or fails.
        const restoreArgument = this.snapshotForRetry(items[index]);
        let result;
        try {
          result = invoke(index);
          if (isPromiseLike(result)) {
            result = await result;
          }
        } catch (error) {
          result = new ProcessorFailure(environment.translate(error));
        }
        if (result instanceof ProcessorFailure) {
          await processWithHooksAndRetry(index, restoreArgument, result);
        } else {
          results[index] = checkResult(stage, result, entryIndexes[index]!, handling.onFailure);
        }
      } else {
        await processWithHooksAndRetry(index);
      }
      if (yielder.isDue) {
        await yielder.pause();
      }
    }
    return results;
  }

  /** Calls a `processChunk` processor once with all items, and returns the checked results. */
  private async processWholeChunk(stage: WholeChunkStage, chunk: Chunk, list: ChunkItems, handling: FailureHandling) {
    const { items, entryIndexes } = list;
    const entries = entryIndexes.map((entryIndex) => chunk.entries[entryIndex]);
    const invoke = () => stage.call(items, this.session.run);
    const restoreArgument = this.snapshotForRetry(items);
    const results = await this.invokeWithHooksAndRetry({ stage, entries, invoke, restoreArgument }, handling);
    if (results instanceof ProcessorFailure) {
      const cause = results.error;
      throw new FatalError(`The chunk from ${chunk.describeLocation(0)}, ${messageOf(cause)}`, { cause });
    }
    if (!Array.isArray(results) || results.length !== items.length) {
      throw new TypeError(`A chunk processor must return one result, or null, for each of its ${items.length} items.`);
    }
    if (this.hooks.afterProcess || this.hooks.onProcessError) {
      for (const [index, entry] of entries.entries()) {
        await this.notifyListeners(stage, entry, results[index]);
      }
    }
    return entryIndexes.map((entryIndex, index) => checkResult(stage, results[index], entryIndex, handling.onFailure));
  }

  /** A processor may change its argument before it fails, and a retry must see the original. */
  private snapshotForRetry(argument: unknown): ProcessorCall['restoreArgument'] {
    return this.retryRules.length > 0 ? snapshot(argument) : undefined;
  }

  /**
   * Attempts a call until it succeeds or has no retry left, and returns its result or its last `ProcessorFailure`.
   * @param firstFailure Given when the caller has made the first attempt itself.
   */
  private async invokeWithHooksAndRetry(
    { stage, entries, invoke, restoreArgument }: ProcessorCall,
    { isolateAttempt }: FailureHandling,
    firstFailure?: ProcessorFailure,
  ): Promise<unknown> {
    const { run, environment } = this.session;
    const { beforeProcess, onProcessError } = this.hooks;
    const retries = new RetryTracker(this.retryRules, run);
    let failure = firstFailure;
    while (true) {
      if (failure) {
        const shouldRetry = await retries.waitForRetry(failure.error, 'process');
        if (!shouldRetry) {
          return failure;
        }
        restoreArgument?.();
      }
      if (beforeProcess && stage === this.stages[0]) {
        for (const entry of entries) {
          await beforeProcess(entry, run);
        }
      }
      try {
        if (isolateAttempt) {
          return await isolateAttempt(async () => await invoke());
        }
        return await invoke();
      } catch (error) {
        failure = new ProcessorFailure(environment.translate(error));
        if (onProcessError) {
          for (const entry of entries) {
            await onProcessError(failure.error, entry, run);
          }
        }
      }
    }
  }

  /**
   * Reports one result to the listeners. They see a chain of processors as one processor, so `afterProcess` is called
   * only for a filtered item and for the outputs of the last stage.
   */
  private async notifyListeners(stage: ProcessorStage, entry: unknown, result: unknown): Promise<void> {
    const { afterProcess, onProcessError } = this.hooks;
    const { run } = this.session;
    if (result instanceof BadRecord) {
      await onProcessError?.(result.error, entry, run);
      return;
    }
    if (!afterProcess || result instanceof ProcessorFailure || result === undefined) {
      return;
    }
    const outputs = stage.kind === 'many' && Array.isArray(result) ? (result as unknown[]) : [result];
    if (outputs.length === 0) {
      await afterProcess(entry, null, run);
      return;
    }
    const isLastStage = stage === this.stages.at(-1);
    for (const output of outputs) {
      if (output === null || isLastStage) {
        await afterProcess(entry, output, run);
      }
    }
  }
}
