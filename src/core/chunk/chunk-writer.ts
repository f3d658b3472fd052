import type { ChunkBody } from '../definition.js';
import { messageOf, RecordError } from '../errors.js';
import { isSkippable, isInstance, type Retries } from '../faults.js';
import { snapshot } from '../snapshot.js';
import type { StepSession } from '../step/session.js';
import type { Phase, StoreTransaction } from '../store.js';
import type { ItemWriter, WriteContext } from '../writer.js';
import type { ChunkProcessor } from './chunk-processor.js';
import { type Chunk, halve, type Items, join, splitAt } from './chunk.js';
import type { SkipPolicy } from './skip-policy.js';

const NOTHING: Items = { items: [], owners: [] };
const LEAST_STRIDE = 64;

export interface StepParts {
  readonly body: ChunkBody;
  readonly session: StepSession;
  readonly writer: ItemWriter<unknown>;
  readonly processor: ChunkProcessor;
  readonly policy: SkipPolicy;
}

/** One try at writing one chunk, inside its transaction. Bad records are found by halving, and marked in the chunk. */
export class ChunkWrite {
  /** Where the latest error was thrown. */
  phase: Phase = 'write';
  private outputs: readonly unknown[] = [];

  constructor(
    private readonly parts: StepParts,
    private readonly chunk: Chunk,
    private readonly transaction: StoreTransaction,
    private readonly retries: Retries,
  ) {}

  /** Takes outputs, or inputs if the processor is transactional, and returns what was written. */
  async run(list: Items): Promise<Items> {
    const { body, session, writer } = this.parts;
    if (list.items.length === 0) return NOTHING;
    if (!body.processorTransactional) await session.listeners.hook('beforeWrite')?.(list.items, session.run);
    const written = writer.deliver ? await this.writeAndDeliver(list) : await this.narrow(list);
    this.phase = 'write';
    if (written.items.length > 0) await session.listeners.hook('afterWrite')?.(written.items, session.run);
    return written;
  }

  private async narrow(list: Items): Promise<Items> {
    const written: Items[] = [];
    for (let rest = list, size = Infinity; rest.items.length > 0;) {
      const [head, tail] = splitAt(rest, rest.owners[0]! + size);
      try {
        written.push(await this.underSavepoint(() => this.write(head)));
        [rest, size] = [tail, size * 2];
      } catch (caught) {
        const suspect = await this.settle(head, caught);
        if (suspect === undefined) {
          for (const half of halve(head) ?? []) written.push(await this.narrow(half));
          rest = tail;
        } else {
          const [upTo, after] = splitAt(rest, suspect + 1);
          for (const part of splitAt(upTo, suspect)) written.push(await this.narrow(part));
          // Where one record is bad, more tend to be, and each would undo all that is sent with it.
          [rest, size] = [after, Math.max(2 * (suspect - head.owners[0]!), LEAST_STRIDE)];
        }
      }
    }
    return join(written);
  }

  /** Throws what is not to be skipped, and skips a lone entry. Returns the entry that the writer blames among several. */
  private async settle(list: Items, caught: unknown): Promise<number | undefined> {
    const { chunk, parts } = this;
    const error = await this.announce(caught, this.outputs);
    const { phase, outputs } = this;
    if (!parts.policy.covers(chunk, error, phase) || (phase === 'write' && this.retries.ruleFor(error, phase)))
      throw error;
    const isLone = list.owners[0] === list.owners.at(-1);
    if (isLone) parts.policy.skip(chunk, list.owners[0]!, { phase, error, outputs });
    parts.session.rollbacks++;
    if (isLone || !(error instanceof RecordError) || error.record === undefined) return undefined;
    return list.owners.includes(error.record - chunk.position) ? error.record - chunk.position : undefined;
  }

  private async write(list: Items): Promise<Items> {
    const { body, session, writer } = this.parts;
    const outputs = body.processorTransactional ? await this.processInside(list) : list;
    this.phase = 'write';
    this.outputs = outputs.items;
    try {
      if (outputs.items.length > 0) await writer.write?.(outputs.items, this.contextFor(outputs));
    } catch (error) {
      if (!this.causesNoRollback(error)) throw error;
      await this.announce(error, outputs.items);
      session.run.warn(
        `${session.run.stepName}: the writer threw an error that causes no rollback: ${messageOf(error)}`,
      );
    }
    return outputs;
  }

  /** A rollback makes the processor run again, so it puts the items back as they were read. */
  private async processInside(inputs: Items): Promise<Items> {
    const { policy, processor, session } = this.parts;
    this.phase = 'process';
    this.transaction.onRollback(snapshot(inputs.items));
    const outputs = await processor.process(this.chunk, inputs, {
      onFailure: (owner, error) => {
        // What the processor wrote for a skipped record has to go, so `narrow` takes it from here.
        if (policy.covers(this.chunk, error, 'process') && !this.causesNoRollback(error)) throw error;
        policy.skip(this.chunk, owner, { phase: 'process', error });
      },
      isolate: (call) => this.isolate(call),
    });
    if (outputs.items.length > 0) await session.listeners.hook('beforeWrite')?.(outputs.items, session.run);
    return outputs;
  }

  private async isolate(call: () => Promise<unknown>): Promise<unknown> {
    let result: Promise<unknown> | undefined;
    await this.underSavepoint(() =>
      (result = call()).catch((error: unknown) => {
        if (!this.causesNoRollback(error)) throw error;
      }),
    );
    return result;
  }

  private causesNoRollback(error: unknown): boolean {
    const { body, session } = this.parts;
    return isInstance(error, body.noRollback) && isSkippable(session.environment.translate(error));
  }

  /** What `deliver` refuses has already gone to `write`, so that is rolled back and done again without it. */
  private async writeAndDeliver(list: Items): Promise<Items> {
    const refused = new Error('Some items were refused.');
    let written = NOTHING;
    try {
      await this.underSavepoint(async () => {
        written = await this.narrow(list);
        if ((await this.deliver(written)) && this.needsRewrite) throw refused;
      });
      return this.chunk.withoutSkipped(written);
    } catch (error) {
      if (error !== refused) throw error;
      this.parts.session.rollbacks++;
      return this.narrow(this.chunk.withoutSkipped(list));
    }
  }

  private get needsRewrite(): boolean {
    return this.parts.writer.write !== undefined || this.parts.body.processorTransactional;
  }

  /** Returns whether anything was refused. */
  private async deliver(list: Items): Promise<boolean> {
    const { writer, policy } = this.parts;
    if (list.items.length === 0) return false;
    this.phase = 'write';
    let refusals;
    try {
      refusals = (await writer.deliver?.(list.items, this.contextFor(list))) ?? [];
    } catch (error) {
      throw await this.announce(error, list.items);
    }
    for (const refusal of refusals) {
      const outputs = [list.items[refusal.index]];
      const error = await this.announce(refusal.error, outputs);
      if (this.retries.ruleFor(error, 'write')) throw error;
      policy.skip(this.chunk, list.owners[refusal.index]!, { phase: 'write', error, outputs });
    }
    return refusals.length > 0;
  }

  private underSavepoint<T>(work: () => Promise<T>): Promise<T> {
    return this.transaction.savepoint(() => {
      this.parts.session.protectState(this.transaction);
      return work();
    });
  }

  private async announce(caught: unknown, items: readonly unknown[]): Promise<unknown> {
    const { environment, listeners, run } = this.parts.session;
    const error = environment.translate(caught);
    if (this.phase === 'write') await listeners.hook('onWriteError')?.(error, items, run);
    return error;
  }

  private contextFor({ owners }: Items): WriteContext {
    const { chunk, transaction } = this;
    let parts: Int32Array | undefined;
    return {
      transaction,
      position: (index) => chunk.positionOf(owners[index]!, (parts ??= numberParts(owners))[index]!),
    };
  }
}

function numberParts(owners: readonly number[]): Int32Array {
  const parts = new Int32Array(owners.length);
  for (let index = 1; index < owners.length; index++) {
    if (owners[index] === owners[index - 1]) parts[index] = parts[index - 1]! + 1;
  }
  return parts;
}
