import type { Partitioning, Tasklet } from '../definition.js';
import { FatalError } from '../errors.js';
import type { Setting } from '../faults.js';
import type { Awaitable, Json } from '../json.js';
import type { ReaderSource } from '../reader.js';
import type { StepRun, StepTypes, StoredFile } from '../run.js';
import { toReader } from '../readers/resumable-reader.js';
import { ReadingStep } from './item-steps.js';
import { StepSettings } from './step-settings.js';

/** `T` with one of its types replaced. `& {}` keeps this name out of the declarations that a host infers. */
export type With<T, Key extends keyof T, Value> = { [K in keyof T]: K extends Key ? Value : T[K] } & {};

/** How the partitions of a step are run. */
type PartitionOptions<T extends StepTypes = StepTypes> = {
  /** Partitions that run at once: 4 by default. */
  readonly concurrency?: Setting<number, T>;
};

const DEFAULT_PARTITION_CONCURRENCY = 4;

type Values<T extends StepTypes, Value> = readonly Value[] | ((run: StepRun<T>) => Awaitable<readonly Value[]>);

/** The start of a step: say how it is divided, if it is, and then what it does. */
export class StepBuilder<T extends StepTypes> {
  /** @internal */
  constructor(
    private readonly name: string,
    private readonly partitioning?: Partitioning,
  ) {}

  /** Declares the type of `run.stepContext`. */
  context<Context extends object>(): StepBuilder<With<T, 'stepContext', Context>> {
    return new StepBuilder(this.name, this.partitioning);
  }

  /**
   * Runs the step once for each value, side by side, with the value as `run.partition`. Values are plain JSON, are asked
   * for once, and are stored: a restart runs only the partitions that have not completed.
   */
  partition<Value>(
    values: Values<T, Value>,
    options: PartitionOptions<T> = {},
  ): StepBuilder<With<T, 'partition', Value>> {
    return this.withPartitioning({ plan: planFrom(values), isSequential: false }, options);
  }

  /** One partition for each file. */
  partitionByFile(
    files: (run: StepRun<T>) => Awaitable<readonly StoredFile[]>,
    options: PartitionOptions<T> = {},
  ): StepBuilder<With<T, 'partition', StoredFile>> {
    // Files are stored by name and hash, not by path, since the data folder may move or be mounted elsewhere.
    const plan: Partitioning['plan'] = async (run) => {
      const storedFiles = await files(run);
      return storedFiles.map(({ name, sha256 }) => ({ label: name, value: { name, sha256 } }));
    };
    const resolveValue = async (value: Json, run: StepRun) => {
      const { name, sha256 } = value as Pick<StoredFile, 'name' | 'sha256'>;
      const storedFiles = await files(run);
      const file = storedFiles.find((candidate) => candidate.name === name && candidate.sha256 === sha256);
      if (!file) {
        throw new FatalError(`${name} has changed or gone since the step was divided into partitions.`);
      }
      return file;
    };
    return this.withPartitioning({ plan, resolveValue, isSequential: false }, options);
  }

  /** Like `partition`, but one value after the other, up to the first that fails. */
  forEach<Value>(values: Values<T, Value>): StepBuilder<With<T, 'partition', Value>> {
    return this.withPartitioning({ plan: planFrom(values), isSequential: true }, { concurrency: 1 });
  }

  /** Makes this a chunk step. The factory is called for each step execution, and when that goes on after a fault. */
  read<Item>(factory: (run: StepRun<T>) => Awaitable<ReaderSource<Item>>): ReadingStep<T, Item> {
    const createSource = factory as (run: StepRun) => Awaitable<ReaderSource<unknown>>;
    const reader = async (run: StepRun) => toReader(await createSource(run), () => createSource(run));
    return new ReadingStep({ name: this.name, partitioning: this.partitioning, reader, stages: [], listeners: [] });
  }

  /** Makes this a step that does one piece of work, in one round or several. */
  tasklet(tasklet: Tasklet<T>): StepSettings<T> {
    return new StepSettings(this.name, this.partitioning, { kind: 'tasklet', tasklet });
  }

  /**
   * Makes this a step that runs another job, as an execution of its own, and ends as that does. The child gets those of
   * this job's files whose names it declares. A restart restarts the same instance of the child.
   */
  job(jobName: string, parameters: (run: StepRun<T>) => Awaitable<object> = () => ({})): StepSettings<T> {
    const body = { kind: 'job', jobName, parameters } as const;
    return new StepSettings(this.name, this.partitioning, body);
  }

  private withPartitioning<Next extends StepTypes>(
    partitioning: Omit<Partitioning, 'concurrency'>,
    options: PartitionOptions<T>,
  ) {
    if (this.partitioning) {
      throw new TypeError(`The step "${this.name}" can be divided only once.`);
    }
    const concurrency = (options.concurrency ?? DEFAULT_PARTITION_CONCURRENCY) as Setting<number>;
    return new StepBuilder<Next>(this.name, { ...partitioning, concurrency });
  }
}

/** Makes a partition of each value. Its label is the value if that is text or a number, and otherwise its index. */
function planFrom<T extends StepTypes>(values: Values<T, unknown>): Partitioning['plan'] {
  return async (run) => {
    const list = typeof values === 'function' ? await values(run) : values;
    return list.map((value, index) => ({
      label: String(typeof value === 'string' || typeof value === 'number' ? value : index),
      value: value as Json,
    }));
  };
}
