import { forEachConcurrently } from '../concurrency.js';
import type { InputRecord, Stage } from '../definition.js';
import { Retries, type RetryRule } from '../faults.js';
import { yieldToEventLoop } from '../interruption.js';
import { type Awaitable, isPromiseLike } from '../json.js';
import { BadRecord, type Origin } from '../reader.js';
import { snapshot } from '../snapshot.js';
import type { StepSession } from '../step/session.js';
import type { Chunk, Items } from './chunk.js';

type ItemStage = Extract<Stage, { kind: 'one' | 'many' }>;
/** Told of an entry that a processor failed on. It throws, or the entry is skipped. */
type OnFailure = (owner: number, error: unknown) => void;

const MAX_BUSY_MS = 20;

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

  async process(chunk: Chunk, inputs: Items, onFailure: OnFailure): Promise<Items> {
    let list = inputs;
    for (const stage of this.stages) {
      if (list.items.length === 0) break;
      const results =
        stage.kind === 'chunk' ? await this.callOnce(stage, chunk, list) : await this.callEach(stage, chunk, list);
      list = chunk.withoutSkipped(collect(stage, list, results, onFailure));
    }
    return list;
  }

  private async callEach(stage: ItemStage, chunk: Chunk, { items, owners }: Items): Promise<unknown[]> {
    const { run } = this.session;
    const isPlain = this.retry.length === 0 && !Object.values(this.hooks).some(Boolean);
    const results = new Array<unknown>(items.length);
    const invoke = (index: number) => stage.call(items[index], run, new EntryRecord(chunk, owners[index]!));
    const invokeWithCare = async (index: number) => {
      const input = chunk.entries[owners[index]!];
      results[index] = await this.attempt(stage, [input], items[index], () => invoke(index));
      await this.announce(stage, input, results[index]);
    };
    if (stage.concurrency > 1) {
      await forEachConcurrently(items.length, stage.concurrency, invokeWithCare);
      return results;
    }
    for (let index = 0, busySince = performance.now(); index < items.length; index++) {
      if (!isPlain) await invokeWithCare(index);
      else {
        try {
          const result = invoke(index);
          results[index] = isPromiseLike(result) ? await result : result;
        } catch (error) {
          results[index] = new Failure(this.session.environment.translate(error));
        }
      }
      if (index % 16 === 0 && performance.now() - busySince > MAX_BUSY_MS) {
        await yieldToEventLoop();
        busySince = performance.now();
      }
    }
    return results;
  }

  private async callOnce(stage: Extract<Stage, { kind: 'chunk' }>, chunk: Chunk, { items, owners }: Items) {
    const inputs = owners.map((owner) => chunk.entries[owner]);
    const results = await this.attempt(stage, inputs, items, () => stage.call(items, this.session.run));
    if (results instanceof Failure) throw results.error;
    if (!Array.isArray(results) || results.length !== items.length) {
      throw new TypeError(`A chunk processor must return one result, or null, for each of its ${items.length} items.`);
    }
    for (const [index, input] of inputs.entries()) {
      const result: unknown = results[index];
      if (result instanceof BadRecord) await this.hooks.error?.(result.error, input, this.session.run);
      await this.announce(stage, input, result);
    }
    return results as unknown[];
  }

  /** One call with its hooks and retries. A retry gets its argument as it was before the failed try. */
  private async attempt(stage: Stage, inputs: unknown[], argument: unknown, call: () => Awaitable<unknown>) {
    const { run, environment } = this.session;
    const retries = new Retries(this.retry, run);
    const restore = this.retry.length > 0 ? snapshot(argument) : undefined;
    for (;;) {
      if (this.hooks.before && stage === this.stages[0])
        for (const input of inputs) await this.hooks.before(input, run);
      try {
        return await call();
      } catch (caught) {
        const error = environment.translate(caught);
        if (this.hooks.error) for (const input of inputs) await this.hooks.error(error, input, run);
        if (!(await retries.again(error, 'process'))) return new Failure(error);
        restore?.();
      }
    }
  }

  /** A chain of processors counts as one: `afterProcess` hears only of what leaves the chain. */
  private async announce(stage: Stage, input: unknown, result: unknown): Promise<void> {
    if (!this.hooks.after || result instanceof Failure || result instanceof BadRecord) return;
    const outputs = stage.kind === 'many' && Array.isArray(result) ? (result as unknown[]) : [result];
    for (const output of outputs.length === 0 ? [null] : outputs) {
      if (output === null || stage === this.stages.at(-1)) await this.hooks.after(input, output, this.session.run);
    }
  }
}

class Failure {
  constructor(readonly error: unknown) {}
}

class EntryRecord implements InputRecord {
  constructor(
    private readonly chunk: Chunk,
    private readonly index: number,
  ) {}

  get position(): number {
    return this.chunk.position + this.index;
  }

  get origin(): Origin {
    return this.chunk.origin(this.index);
  }
}

function collect(stage: Stage, list: Items, results: readonly unknown[], onFailure: OnFailure): Items {
  const items: unknown[] = [];
  const owners: number[] = [];
  for (let index = 0; index < results.length; index++) {
    const result = results[index];
    const owner = list.owners[index]!;
    if (result === null) continue;
    if (result instanceof Failure || result instanceof BadRecord) onFailure(owner, result.error);
    else if (result === undefined)
      onFailure(owner, new TypeError('a processor returned nothing. Null filters an item.'));
    else if (stage.kind !== 'many') {
      items.push(result);
      owners.push(owner);
    } else if (!Array.isArray(result)) onFailure(owner, new TypeError('flatMap must return an array.'));
    else {
      for (const item of result) {
        items.push(item);
        owners.push(owner);
      }
    }
  }
  return { items, owners };
}
