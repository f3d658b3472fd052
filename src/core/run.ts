import type { Awaitable, Json } from './json.js';

/** A file that does not change: an upload, or a finished output. */
export interface StoredFile {
  /** The name that people see. It is user text: never build a path from it. */
  readonly name: string;
  readonly path: string;
  readonly size: number;
  readonly sha256: string;
}

/** The files that an instance produces, its restarts included. */
export interface OutputFiles {
  /** Holds the finished files. It may not exist yet. */
  readonly directory: string;
  /** Holds unfinished files, and is deleted once the instance has completed or is abandoned. It may not exist yet. */
  readonly workDirectory: string;
  /** Lists a finished file, which must be inside `directory`, from the step's next commit on. A name is listed once. */
  add(file: StoredFile): void;
  /** Takes a file off the list with the step's next commit. */
  remove(name: string): void;
  /** The files listed so far, by name. */
  list(): AsyncIterable<StoredFile>;
}

/** The transaction of a chunk or of a tasklet's round. It takes a database connection only once it is used. */
export interface Transaction {
  /** Runs `undo` if the work done from here on is rolled back, wholly or to a savepoint. Last added runs first. */
  onRollback(undo: () => Awaitable<void>): void;
}

/** Input records by what became of them. `records` is always the sum of the other three. */
export interface Totals {
  readonly records: number;
  readonly written: number;
  readonly filtered: number;
  readonly rejected: number;
}

/** The types that a job's code sees. The builder works them out. */
export interface JobTypes {
  parameters: object;
  files: object;
  jobContext: object;
}

/** The types that a step's code sees. The builder works them out. */
export interface StepTypes extends JobTypes {
  stepContext: object;
  partition: unknown;
}

/** A class, or the name of a provider. */
export type ProviderToken<T> = (abstract new (...args: never[]) => T) | string | symbol;

/** What the host's `captureContext` returned at a launch, such as its tenant. */
export type LaunchContext = Readonly<Record<string, Json | undefined>>;

/** What deciders and job listeners are given. */
export interface JobRun<T extends JobTypes = JobTypes> {
  readonly jobName: string;
  readonly executionId: string;
  /** Shared by a launch, its restarts, its corrections and its undo. Store it with your rows to keep launches apart. */
  readonly instanceId: string;
  /** True in a check, which must change nothing. Code with side effects of its own should test it. */
  readonly check?: boolean;
  /** The name of the caller that the instance belongs to, or `schedule:` and a schedule's name. Null if it has none. */
  readonly launchedBy?: string | null;
  /** What the option `captureContext` returned at the instance's launch. A child job has its parent's. */
  readonly launchContext?: LaunchContext;
  readonly parameters: T['parameters'];
  readonly files: T['files'];
  /** Plain JSON for later steps. Changes are saved with the next commit, and survive a restart. */
  readonly jobContext: Partial<T['jobContext']>;
  /** Aborted when the run is asked to stop, the process shuts down, or another process has taken the run over. */
  readonly signal: AbortSignal;
  /** Finds a provider of the application. For connectors; jobs use injection. */
  resolve<Provider>(token: ProviderToken<Provider>): Provider;
}

/** What a step's factories, processors, tasklets and listeners are given. */
export interface StepRun<T extends StepTypes = StepTypes> extends JobRun<T> {
  readonly stepName: string;
  /** Plain JSON of this step. Changes are saved with the next commit, and survive a restart. */
  readonly stepContext: Partial<T['stepContext']>;
  /** The value that this partition, or this turn of `forEach`, works on. */
  readonly partition: T['partition'];
  /** What this step has committed so far, before a restart too. */
  readonly totals: Totals;
  /** The open transaction. Throws outside a write, a skip hook, a transactional processor or a tasklet. */
  readonly transaction: Transaction;
  readonly output: OutputFiles;
  /**
   * Hex digits that name this reader's or writer's work: the same after a crash or a restart, and different for each
   * instance, step, loop pass, partition and writer.
   */
  readonly streamKey: string;
  /** Adds a line to the execution's `warnings`, unless it is there already. */
  warn(message: string): void;
}
