import type { JobRun, OutputFiles } from './run.js';
import type { Outcome } from './status.js';
import type { RunStore, StepRecord } from './store.js';
import type { TimeLimit } from './time-limit.js';

/** A request from a step to run another job. */
export interface ChildLaunch {
  readonly jobName: string;
  readonly parameters: object;
  /** The same key means the same instance of the child. */
  readonly key: string;
}

/** Everything outside the core that one run needs. */
export interface Environment {
  readonly store: RunStore;
  readonly run: Omit<JobRun, 'jobContext'>;
  readonly folders: Pick<OutputFiles, 'directory' | 'workDirectory'>;
  /** Listeners of every job. */
  readonly listeners: readonly object[];
  /** Turns a driver's error into a `ConstraintError`, `TransientError` or `FatalError`, and leaves others alone. */
  translate(error: unknown): unknown;
  /** Hides the secrets of the settings in text that is to be stored. Call it before the text is cut. */
  redact(text: string): string;
  /** Runs a step execution inside the log context and the span that belong to it. */
  aroundStep(stepName: string, work: () => Promise<StepRecord>): Promise<StepRecord>;
  /** Logs an error that failed a step or a job, or that made a step go back to its checkpoint. */
  report(error: unknown, message: string): void;
  /** Stores what has been logged so far. It never fails. */
  flushLog(): Promise<void>;
  /**
   * Signals the run when the limit has passed since the step began, or for a partition, since its whole step did.
   * Returns the function that stops watching.
   */
  watchTimeLimit(limit: TimeLimit, step: StepRecord): Promise<() => void>;
  /** Signals the run for a limit that is known to have passed. */
  expireTimeLimit(limit: TimeLimit): void;
  /** Launches, follows or restarts a job, and returns when it has ended. */
  runChild(launch: ChildLaunch): Promise<Outcome>;
  /**
   * Has another worker run a partition, and returns the partition once it has ended. After a stop, it returns the
   * partition unfinished if no worker has it. This is absent when partitions run in this process.
   */
  readonly dispatchPartition?: (partition: StepRecord) => Promise<StepRecord>;
}
