import type { ChunkBody, InputRecord, Partitioning, ProcessorStage } from '../definition.js';
import { checkWholeNumber } from '../faults.js';
import type { Awaitable } from '../json.js';
import type { BadRecord } from '../reader.js';
import type { StepRun, StepTypes } from '../run.js';
import { type Grouping, GroupingReader } from '../readers/grouping-reader.js';
import type { WriterTarget } from '../writer.js';
import { ChunkStepSettings } from './step-settings.js';

type ProcessFunction<In, Result, T extends StepTypes> = (
  item: In,
  run: StepRun<T>,
  record: InputRecord,
) => Awaitable<Result>;

/** A function, or an object with `process` and any listener hooks. Returning null filters the item out. */
export type ItemProcessor<In, Out, T extends StepTypes = StepTypes> =
  ProcessFunction<In, Out | null, T> | { readonly process: ProcessFunction<In, Out | null, T> };

/** How an asynchronous processor is called. */
type ProcessOptions = {
  /** How many calls run at once: 1 by default. The items keep their order. */
  readonly concurrency?: number;
};

/** A chunk step that does not have its writer yet. */
interface ChunkStepDraft
  extends Pick<ChunkBody, 'reader' | 'stages'>, Partial<Pick<ChunkBody, 'processorTransactional'>> {
  readonly name: string;
  readonly partitioning: Partitioning | undefined;
  readonly listeners: readonly object[];
}

const DEFAULT_MAX_GROUP_SIZE = 100_000;
const DEFAULT_MAX_GROUP_MEBIBYTES = 64;

/** A chunk step that has its reader. `In` is what that reads, `Item` what the processors so far make of it. */
export class ProcessingStep<T extends StepTypes, In, Item> {
  /** @internal */
  protected readonly draft: ChunkStepDraft;

  /** @internal */
  constructor(draft: ChunkStepDraft) {
    this.draft = draft;
  }

  /** Adds a processor. It runs once for each item, outside the transaction. */
  process<Out extends NonNullable<unknown>>(
    processor: ItemProcessor<Item, Out, T>,
    options?: ProcessOptions,
  ): ProcessingStep<T, In, Exclude<Out, BadRecord>> {
    return this.withItemProcessor('one', processor, options);
  }

  /** Adds a processor that makes any number of items from one. If one of them is skipped, all of them are. */
  flatMap<Out>(
    processor: ItemProcessor<Item, readonly Out[], T>,
    options?: ProcessOptions,
  ): ProcessingStep<T, In, Out> {
    return this.withItemProcessor('many', processor, options);
  }

  /**
   * Adds a processor that sees the whole chunk, say to look many keys up at once. It returns, for each item in order,
   * the result, null to filter it, or a `BadRecord`. What it throws is never skipped.
   */
  processChunk<Out>(
    processor: (items: readonly Item[], run: StepRun<T>) => Awaitable<readonly (Out | BadRecord | null)[]>,
  ): ProcessingStep<T, In, Out> {
    return this.withStage({ kind: 'chunk', call: processor } as ProcessorStage, []);
  }

  /** Runs the processors inside the transaction, and again, on the items as they were read, after a rollback. */
  processorTransactional(): ProcessingStep<T, In, Item> {
    return new ProcessingStep({ ...this.draft, processorTransactional: true });
  }

  /** Names the target. The factory is called for each step execution, and when that goes on after a fault. */
  write(factory: (run: StepRun<T>) => Awaitable<WriterTarget<Item>>): ChunkStepSettings<T, In, Item> {
    const { name, partitioning, reader, stages, listeners, processorTransactional = false } = this.draft;
    const settings = new ChunkStepSettings<T, In, Item>(name, partitioning, {
      kind: 'chunk',
      reader,
      stages,
      writer: factory as ChunkBody['writer'],
      rejectRoutes: [],
      chunk: {},
      skip: [],
      noRollback: [],
      processorTransactional,
    });
    return settings.listener(...listeners);
  }

  private withItemProcessor<Out>(
    kind: 'one' | 'many',
    processor: ItemProcessor<Item, unknown, T>,
    options?: ProcessOptions,
  ) {
    const { concurrency = 1 } = options ?? {};
    checkWholeNumber(concurrency, 1, `concurrency in the step "${this.draft.name}"`);
    const call = typeof processor === 'function' ? processor : processor.process.bind(processor);
    return this.withStage<Out>({ kind, call, concurrency } as ProcessorStage, [processor]);
  }

  private withStage<Out>(stage: ProcessorStage, listeners: object[]): ProcessingStep<T, In, Out> {
    const { draft } = this;
    return new ProcessingStep({
      ...draft,
      stages: [...draft.stages, stage],
      listeners: [...draft.listeners, ...listeners],
    });
  }
}

/** A chunk step whose records can still be grouped into larger items. Totals and rejects count the records. */
export class ReadingStep<T extends StepTypes, Item> extends ProcessingStep<T, Item, Item> {
  /**
   * Makes one item of consecutive records with the same key, of `max` records at most: by default 100,000, in no more
   * than 64 MiB. Input that is not ordered by the key fails the step, unless `ordered` is false. Join the parts of a
   * composite key into one text.
   */
  groupBy(
    key: (item: Item) => string | number,
    { max, ordered = true }: { max?: number; ordered?: boolean } = {},
  ): ReadingStep<T, [Item, ...Item[]]> {
    const limits =
      max === undefined ? { max: DEFAULT_MAX_GROUP_SIZE, maxMebibytes: DEFAULT_MAX_GROUP_MEBIBYTES } : { max };
    return this.withGrouping({ key, ...limits, checkOrder: ordered });
  }

  /** Makes one item of every `size` records. */
  batch(size: number): ReadingStep<T, [Item, ...Item[]]> {
    checkWholeNumber(size, 1, `The batch size in the step "${this.draft.name}"`);
    return this.withGrouping({ closeAt: size, max: size + DEFAULT_MAX_GROUP_SIZE });
  }

  /** Makes one item of the whole input, held in memory. More than `max` records fail the step. */
  collect({ max }: { max: number }): ReadingStep<T, [Item, ...Item[]]> {
    return this.withGrouping({ max });
  }

  private withGrouping(grouping: Grouping<Item>): ReadingStep<T, [Item, ...Item[]]> {
    const { draft } = this;
    checkWholeNumber(grouping.max, 1, `max in the step "${draft.name}"`);
    const reader = async (run: StepRun) => new GroupingReader(await draft.reader(run), grouping as Grouping<unknown>);
    return new ReadingStep({ ...draft, reader });
  }
}
