import { messageOf } from '../errors.js';
import { type ChunkItems, concatItems, splitBeforeEntry } from './chunk-items.js';
import type { Chunk, Skip } from './chunk.js';
import type { StepComponents } from './step-components.js';

/** What came of writing a list, with the bad records left out but not yet skipped. */
export interface TrialWrite {
  readonly written: ChunkItems;
  /** The bad records by their entry index, in order. */
  readonly failures: ReadonlyMap<number, Skip>;
}

/** What a `ChunkDelivery` needs of the chunk's writer. */
export interface DeliveryOperations {
  withSavepoint<T>(work: () => Promise<T>): Promise<T>;
  /** Writes the list, skips its bad records, and returns what was written. */
  write(list: ChunkItems): Promise<ChunkItems>;
  tryWrite(list: ChunkItems): Promise<TrialWrite>;
  /** Delivers the list, skips the entries that are refused, and returns whether there were any. */
  deliver(list: ChunkItems): Promise<boolean>;
}

const ROLLBACK_REQUEST = new Error('The writes are taken back.');

/**
 * Writes and delivers a chunk with the result that chunks of one record would have.
 *
 * A record that `deliver` refuses is taken back from the writes. A later record that failed only because of it, for
 * repeating its key say, must then be written after all. So such a record waits until those before it are delivered.
 */
export class ChunkDelivery {
  constructor(
    private readonly components: StepComponents,
    private readonly chunk: Chunk,
    private readonly operations: DeliveryOperations,
  ) {}

  /** Returns the items that were both written and delivered. */
  async writeAndDeliver(list: ChunkItems): Promise<ChunkItems> {
    const { chunk, operations } = this;
    const { writer, body } = this.components;
    const hasWrites = writer.write !== undefined || body.processorTransactional;
    const { written, failures, isKept } = await this.keepIf(async () => {
      const trial = await operations.tryWrite(list);
      if (trial.failures.size > 0) {
        return { ...trial, isKept: false };
      }
      const hasRefusals = await operations.deliver(trial.written);
      return { ...trial, isKept: !(hasRefusals && hasWrites) };
    });
    if (isKept) {
      return chunk.withoutSkipped(written);
    }
    if (failures.size === 0) {
      return operations.write(chunk.withoutSkipped(list));
    }

    const dependentEntries = await this.skipIndependentFailures(list, failures);
    const results: ChunkItems[] = [];
    let remaining = chunk.withoutSkipped(list);
    for (const entryIndex of [...dependentEntries, Infinity]) {
      const [part, rest] = splitBeforeEntry(remaining, entryIndex);
      results.push(await this.writeAndDeliver(part));
      remaining = rest;
    }
    return concatItems(results);
  }

  /** Skips the records that fail in the same way without the others of the list, and returns the rest. */
  private async skipIndependentFailures(list: ChunkItems, failures: TrialWrite['failures']): Promise<number[]> {
    const dependentEntries: number[] = [];
    let remaining = list;
    for (const [entryIndex, skip] of failures) {
      const [, fromEntry] = splitBeforeEntry(remaining, entryIndex);
      const [entry, rest] = splitBeforeEntry(fromEntry, entryIndex + 1);
      remaining = rest;
      const isFirst = entryIndex === list.entryIndexes[0];
      if (isFirst || (await this.failsAlone(entry, skip))) {
        this.components.skipPolicy.skipOrThrow(this.chunk, entryIndex, skip);
      } else {
        dependentEntries.push(entryIndex);
      }
    }
    return dependentEntries;
  }

  private async failsAlone(entry: ChunkItems, { error }: Skip): Promise<boolean> {
    const { failures } = await this.keepIf(async () => ({ ...(await this.operations.tryWrite(entry)), isKept: false }));
    return [...failures.values()].some((failure) => messageOf(failure.error) === messageOf(error));
  }

  /** Runs `work` under a savepoint, and rolls back unless its result says to keep what it wrote. */
  private async keepIf<Result extends { isKept: boolean }>(work: () => Promise<Result>): Promise<Result> {
    let result: Result | undefined;
    try {
      await this.operations.withSavepoint(async () => {
        result = await work();
        if (!result.isKept) {
          throw ROLLBACK_REQUEST;
        }
      });
    } catch (error) {
      if (error !== ROLLBACK_REQUEST) {
        throw error;
      }
      this.components.session.rollbacksSinceCommit++;
    }
    return result!;
  }
}
