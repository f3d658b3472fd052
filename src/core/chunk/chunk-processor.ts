import { forEachConcurrently } from '../concurrency.js';
import type { Stage } from '../definition.js';
import { FatalError, messageOf } from '../errors.js';
import { Retries, type RetryRule } from '../faults.js';
import { type Awaitable, isPromiseLike } from '../json.js';
import { EventLoopYielder } from '../event-loop-yielder.js';
import { BadRecord } from '../reader.js';
import { snapshot } from '../snapshot.js';
import type { StepSession } from '../step/session.js';
import { type Chunk, EntryRecord, type Items } from './chunk.js';
import { collect, Failure, judge, type OnFailure } from './results.js';

type ItemStage = Extract<Stage, { kind: 'one' | 'many' }>;

/** What the caller of `process` has a say in. */
interface Handling {
  readonly onFailure: OnFailure;
  /** Inside a transaction: runs one try so that its writes are taken back if it throws. */
  readonly isolate?: (call: () => Promise<unknown>) => Promise<unknown>;
}

/** One call of a processor, which may be tried several times. */
interface Call {
  readonly stage: Stage;
  /** The items as they were read, for the hooks. */
  readonly inputs: readonly unknown[];
  readonly invoke: () => Awaitable<unknown>;
  /** Puts the argument back as it was before the first try. */
  readonly restore: (() => void) | undefined;
}

/** Takes a chunk's items through the processors, one processor after the other. */
export class ChunkProcessor {
  private readonly hooks;
  private readonly retry: readonly RetryRule[];

  constructor(
    private readonly stages: readonly Stage[],
    retry: readonly RetryRule[],
    private readonly session: StepSession,
  ) {
    this.retry = retry.filter(({ phases }) => phases?.includes('process') ?? true);
    this.hooks = {
      before: session.listeners.hook('beforeProcess'),
      after: session.listeners.hook('afterProcess'),
      error: session.listeners.hook('onProcessError'),
    };
  }

  async process(chunk: Chunk, inputs: Items, { onFailure, isolate }: Handling): Promise<Items> {
    const handling = { onFailure, isolate: this.retry.length > 0 ? isolate : undefined };
    let list = inputs;
    for (const stage of this.stages) {
      if (list.items.length === 0) break;
      const results = await (stage.kind === 'chunk'
        ? this.callOnce(stage, chunk, list, handling)
        : this.callEach(stage, chunk, list, handling));
      list = chunk.withoutSkipped(collect(stage, list, results));
    }
    return list;
  }

  private async callEach(stage: ItemStage, chunk: Chunk, { items, owners }: Items, handling: Handling) {
    const { run, environment } = this.session;
    const results = new Array<unknown>(items.length);
    const invoke = (index: number) => stage.call(items[index], run, new EntryRecord(chunk, owners[index]!));
    const invokeWithCare = async (index: number, restore = this.remember(items[index]), failure?: Failure) => {
      const inputs = [chunk.entries[owners[index]!]];
      const result = await this.attempt({ stage, inputs, invoke: () => invoke(index), restore }, handling, failure);
      await this.announce(stage, inputs[0], result);
      results[index] = judge(stage, result, owners[index]!, handling.onFailure);
    };
    // Savepoints nest, so tries that have one each cannot overlap.
    if (stage.concurrency > 1 && !handling.isolate) {
      await forEachConcurrently(items.length, stage.concurrency, invokeWithCare);
      return results;
    }
    const isPlain = !handling.isolate && !Object.values(this.hooks).some(Boolean);
    const pace = new EventLoopYielder();
    for (let index = 0; index < items.length; index++) {
      if (!isPlain) await invokeWithCare(index);
      else {
        // The hot path: no promise, unless the processor returns one or fails.
        const restore = this.remember(items[index]);
        let result;
        try {
          result = invoke(index);
          if (isPromiseLike(result)) result = await result;
        } catch (error) {
          result = new Failure(environment.translate(error));
        }
        if (result instanceof Failure) await invokeWithCare(index, restore, result);
        else results[index] = judge(stage, result, owners[index]!, handling.onFailure);
      }
      if (pace.isDue) await pace.pause();
    }
    return results;
  }

  private async callOnce(stage: Exclude<Stage, ItemStage>, chunk: Chunk, { items, owners }: Items, handling: Handling) {
    const inputs = owners.map((owner) => chunk.entries[owner]);
    const invoke = () => stage.call(items, this.session.run);
    const results = await this.attempt({ stage, inputs, invoke, restore: this.remember(items) }, handling);
    if (results instanceof Failure) {
      throw new FatalError(`The chunk from ${chunk.locate(0)}, ${messageOf(results.error)}`, { cause: results.error });
    }
    if (!Array.isArray(results) || results.length !== items.length) {
      throw new TypeError(`A chunk processor must return one result, or null, for each of its ${items.length} items.`);
    }
    if (this.hooks.after || this.hooks.error) {
      for (const [index, input] of inputs.entries()) await this.announce(stage, input, results[index]);
    }
    return owners.map((owner, index) => judge(stage, results[index], owner, handling.onFailure));
  }

  private remember(argument: unknown): Call['restore'] {
    return this.retry.length > 0 ? snapshot(argument) : undefined;
  }

  /**
   * Makes a call with its hooks and retries, and returns its result or its last `Failure`.
   * @param failure That of a first try which has been made already.
   */
  private async attempt({ stage, inputs, invoke, restore }: Call, { isolate }: Handling, failure?: Failure) {
    const { run, environment } = this.session;
    const { before, error: onError } = this.hooks;
    const retries = new Retries(this.retry, run);
    while (!failure || (await retries.again(failure.error, 'process'))) {
      if (failure) restore?.();
      if (before && stage === this.stages[0]) for (const input of inputs) await before(input, run);
      try {
        return await (isolate ? isolate(async () => await invoke()) : invoke());
      } catch (error) {
        failure = new Failure(environment.translate(error));
        if (onError) for (const input of inputs) await onError(failure.error, input, run);
      }
    }
    return failure;
  }

  /** A chain of processors counts as one: `afterProcess` hears only of what leaves the chain. */
  private async announce(stage: Stage, input: unknown, result: unknown): Promise<void> {
    if (result instanceof BadRecord) return this.hooks.error?.(result.error, input, this.session.run);
    if (!this.hooks.after || result instanceof Failure || result === undefined) return;
    const outputs = stage.kind === 'many' && Array.isArray(result) ? (result as unknown[]) : [result];
    for (const output of outputs.length === 0 ? [null] : outputs) {
      if (output === null || stage === this.stages.at(-1)) await this.hooks.after(input, output, this.session.run);
    }
  }
}
