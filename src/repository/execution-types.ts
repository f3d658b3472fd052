import type { InputDescription } from '../core/inputs.js';
import type { Json } from '../core/json.js';
import type { Totals } from '../core/run.js';
import type { BatchStatus } from '../core/status.js';
import type { StepCounters } from '../core/store.js';
import type { UploadedFile } from '../core/uploaded-file.js';

/** One run of one step, or of one of its partitions. Times are ISO 8601. */
export interface StepExecution extends StepCounters {
  /** For a partition: the step's name, a colon, and the partition's label. */
  readonly name: string;
  /** For a partition: the name of the step that it is part of. */
  readonly partitionOf: string | null;
  readonly status: BatchStatus;
  readonly exitCode: string;
  readonly exitDescription: string;
  /** The share of the input that is committed, from 0 to 1, where the reader knows it. */
  readonly progress: number | null;
  readonly startedAt: string | null;
  readonly endedAt: string | null;
}

/** One launch or restart of a job, as the REST routes show it. Times are ISO 8601. */
export interface Execution {
  readonly id: string;
  readonly instanceId: string;
  readonly jobName: string;
  /** The name of the caller that it belongs to. */
  readonly launchedBy: string | null;
  /** True for a check, which changes no target. Its totals and rejects are those that a launch would have. */
  readonly check?: boolean;
  /** For a correction, the id of the launch that its rows join. */
  readonly corrects?: string | null;
  /** For an undo, the id of the launch that it takes back. */
  readonly undoes?: string | null;
  readonly status: BatchStatus;
  readonly exitCode: string;
  readonly exitDescription: string;
  /** The id of the execution that restarted this one, if any has. */
  readonly restartedAs?: string | null;
  readonly parameters: Readonly<Record<string, Json>>;
  readonly uploads: readonly UploadedFile[];
  /** What was found in each upload that a reader has opened, also when the run then failed. */
  readonly inputs?: readonly InputDescription[];
  /** Committed input records over the whole instance. */
  readonly totals: Totals;
  /** The part of `totals` that this execution committed itself. */
  readonly ownTotals?: Totals;
  /** The progress of the latest step, or the average of its partitions. It is 1 once the execution has completed. */
  readonly progress: number | null;
  readonly warnings: readonly string[];
  readonly createdAt: string;
  readonly startedAt: string | null;
  readonly endedAt: string | null;
  /** This execution's own steps, in the order they were begun. */
  readonly steps: readonly StepExecution[];
}
