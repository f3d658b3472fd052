import type { ErrorClass, RetryRule, Setting, SkipRule } from './faults.js';
import type { RecordLedger } from './follow-ups/record-ledger.js';
import type { Awaitable, Json } from './json.js';
import type { ItemReader, Origin } from './reader.js';
import type { JobRun, StepRun, StepTypes, ProviderToken } from './run.js';
import type { Outcome } from './status.js';
import type { WriterTarget } from './writer.js';
import type { StandardSchema } from './standard-schema.js';

/** The input record that a processor's item came from. */
export interface InputRecord {
  /** Counts what the step has read, from 0. */
  readonly position: number;
  readonly origin: Origin;
}

/**
 * One piece of work. Each call is a round with its own transaction and commit, contexts included.
 * Return `'continue'` for another round.
 */
export type Tasklet<T extends StepTypes = StepTypes> = (run: StepRun<T>) => Awaitable<'continue' | void>;

/** When a chunk closes: at whichever comes first. */
export interface ChunkOptions<T extends StepTypes = StepTypes> {
  /** Records, or groups of them after `groupBy` or `batch`. By default what suits the writer, or 1,000. */
  readonly size?: Setting<number | undefined, T>;
  /** Bytes of input. By default 16 MiB, for readers that know their bytes. */
  readonly bytes?: Setting<number | undefined, T>;
  /** Time spent reading, for slow sources. */
  readonly milliseconds?: Setting<number | undefined, T>;
}

/** One processor of a chunk step: `one` comes from `process`, `many` from `flatMap`, and `chunk` from `processChunk`. */
export type ProcessorStage =
  | {
      readonly kind: 'one' | 'many';
      readonly call: (item: unknown, run: StepRun, record: InputRecord) => unknown;
      readonly concurrency: number;
    }
  | { readonly kind: 'chunk'; readonly call: (items: readonly unknown[], run: StepRun) => unknown };

/** The work of a step that reads, processes and writes in chunks. */
export interface ChunkBody {
  readonly kind: 'chunk';
  readonly reader: (run: StepRun) => Promise<ItemReader<unknown>>;
  readonly stages: readonly ProcessorStage[];
  readonly writer: (run: StepRun) => Awaitable<WriterTarget<unknown>>;
  readonly rejectRoutes: readonly {
    readonly on: readonly ErrorClass[];
    readonly writer: (run: StepRun) => Awaitable<WriterTarget<unknown>>;
  }[];
  readonly chunk: ChunkOptions;
  readonly skip: readonly SkipRule[];
  readonly noRollback: readonly ErrorClass[];
  readonly processorTransactional: boolean;
  /** Is given in a correction. */
  readonly ledger?: (run: StepRun) => RecordLedger;
  /** Leaves filtered records out of the totals. An undo reads a file again, but its totals are about stored rows. */
  readonly omitsFiltered?: boolean;
}

/** The work of a step that runs another job. */
export interface ChildJobBody {
  readonly kind: 'job';
  readonly jobName: string;
  readonly parameters: (run: StepRun) => Awaitable<object>;
}

/** How a step is divided into partitions. */
export interface Partitioning {
  /** Lists the partitions. Its result is stored, so a restart does not call it again. */
  readonly plan: (run: StepRun) => Awaitable<readonly { readonly label: string; readonly value: Json }[]>;
  /** Turns a stored value into what the step's code gets. */
  readonly resolveValue?: (value: Json, run: StepRun) => Awaitable<unknown>;
  readonly concurrency: Setting<number>;
  /** Whether the partitions run one after the other in this process, up to the first that fails. */
  readonly isSequential: boolean;
}

/** A step, as the builder hands it to the engine. */
export interface StepDefinition {
  readonly name: string;
  readonly body: ChunkBody | ChildJobBody | { readonly kind: 'tasklet'; readonly tasklet: Tasklet };
  readonly partitioning?: Partitioning;
  readonly listeners: readonly object[];
  readonly retry: readonly RetryRule[];
  readonly startLimit?: number;
  readonly timeLimitSeconds?: number;
  readonly allowStartIfComplete: boolean;
}

/** Where a transition leads: to another node, to the end of the flow, or to a stop. */
export type TransitionTarget =
  | { readonly kind: 'node'; readonly name: string }
  | { readonly kind: 'end'; readonly status: 'COMPLETED' | 'FAILED'; readonly exitCode?: string }
  | { readonly kind: 'stop'; readonly restartAt: string };

/** What a node does. `flows` holds one flow for a sub-flow, and several for a split. */
export type FlowWork =
  | { readonly kind: 'step'; readonly step: StepDefinition }
  | { readonly kind: 'decider'; readonly decide: (run: JobRun, previous: Outcome) => Awaitable<string> }
  | { readonly kind: 'flows'; readonly flows: readonly Flow[] };

/** A step, decider, sub-flow or split, with the transitions that lead away from it. */
export interface FlowNode {
  readonly name: string;
  readonly work: FlowWork;
  readonly transitions: readonly { readonly pattern: string; readonly target: TransitionTarget }[];
  /** Where success leads when no transition matches; null at the end of the flow. */
  readonly next: string | null;
}

/** A flow starts at its first node. */
export type Flow = readonly FlowNode[];

/** One page of a list. Ask for the next with `next` as the cursor. */
export interface Page<Item> {
  readonly items: Item[];
  readonly next: string | null;
}

/** Finds what one launch wrote, for `GET /executions/:id/items`. It throws `InvalidCursorError` for a bad cursor. */
export type ItemSource = (query: {
  readonly instanceId: string;
  readonly cursor: string | undefined;
  readonly limit: number;
  readonly resolve: <Provider>(token: ProviderToken<Provider>) => Provider;
}) => Promise<Page<unknown>>;

/** How many files a launch brings under one name: exactly one, one or none, one or more. */
export type FileCount = 'one' | 'optional' | 'many';

/** When a job launches by itself. */
export interface ScheduleOptions<Parameters extends object = object> {
  /** The job's name by default. */
  readonly name?: string;
  /** Five fields, or six with the seconds first. */
  readonly cron: string;
  /** An IANA name: `UTC` by default. */
  readonly timeZone?: string;
  readonly parameters?: Partial<Parameters>;
  /** While the previous launch has not ended, a tick is dropped (`skip`, the default), held back, or launched. */
  readonly overlap?: 'skip' | 'wait' | 'allow';
  /** Ticks that passed while no process ran give one launch together (`once`, the default), or none. */
  readonly missed?: 'once' | 'skip';
}

/** What a job takes and how it may be run. */
export interface JobOptions<
  Parameters extends object = object,
  Files extends Record<string, FileCount> = Record<string, FileCount>,
> {
  readonly description?: string;
  /** A class-validator class, whose initialisers are the defaults, or a schema of zod, valibot or ArkType. */
  readonly parameters?: (new () => Parameters) | StandardSchema<Parameters>;
  readonly files?: Files;
  /** Launches that agree in these parameters are one instance. Without any, each launch is a new instance. */
  readonly identifying?: readonly NoInfer<keyof Parameters & string>[];
  /** Makes a launch's parameters from those of the job's last launch. What the launch itself gives comes first. */
  incrementer?(previous: NoInfer<Parameters> | undefined): Partial<NoInfer<Parameters>>;
  /** True by default. A run whose process died goes on in any case. */
  readonly restartable?: boolean;
  readonly items?: ItemSource;
  /** The `row` that the job's reader is given. It shows clients the wanted columns, and gives them a template. */
  readonly row?: object;
  /** The `requiredColumns` that the job's reader is given. */
  readonly requiredColumns?: readonly string[];
  /** The delimiter of the CSV template, for a job whose reader expects another than the comma. */
  readonly templateDelimiter?: string;
  /**
   * Lets a file be checked before it is loaded. A check runs the readers and processors, so these must change nothing.
   * It leaves out child jobs, and every tasklet step that `tasklets` does not name as harmless.
   */
  readonly checkable?: boolean | { readonly tasklets: readonly string[] };
  /**
   * Lets corrected rejects join a launch. A correction runs the job on their file, with the launch's parameters and its
   * `run.instanceId`. A job of several steps names those that it runs.
   */
  readonly correctable?: boolean | { readonly steps: readonly string[] };
  /** The role that a caller needs to launch the job. */
  readonly role?: string;
  /** Why the job cannot be launched here, if it cannot. */
  readonly unavailable?: string;
  /** The most executions of this job that run at once, over all processes. */
  readonly concurrency?: number;
  /** Launches the job by the clock, once for each tick however many processes run. */
  readonly schedule?: ScheduleOptions<NoInfer<Parameters>> | readonly ScheduleOptions<NoInfer<Parameters>>[];
  /** Past this time from its start, an execution is signalled and fails. A restart has the whole time again. */
  readonly timeLimitSeconds?: number;
  /** How often a loop may come to the same step or decider: 1,000 by default. */
  readonly loopLimit?: number;
}

/** Takes a launch back by running one of its steps again, with something else in the writer's place. */
export interface UndoReplay {
  readonly step: string;
  /** Makes the function that takes items back in the chunk's transaction, and tells for each whether it has. */
  readonly open: (run: StepRun) => Promise<(items: readonly unknown[]) => Promise<readonly boolean[]>>;
}

/** How a job's launches are taken back. The flow runs after the replay. */
export interface UndoDefinition {
  readonly flow: Flow;
  readonly replay?: UndoReplay;
  /** Whether it finds what was written without the parameters, which a restart may have changed. */
  readonly findsTargets?: boolean;
  /** Says why a launch with these parameters cannot be undone, if it cannot. */
  readonly cannotUndo?: (parameters: object) => string | undefined;
}

/** A job, as the builder hands it to the engine. */
export interface JobDefinition extends Omit<JobOptions, 'identifying'> {
  readonly name: string;
  readonly identifying?: readonly string[];
  readonly flow: Flow;
  readonly listeners: readonly object[];
  readonly undo?: UndoDefinition;
}
