import type { Json } from '../../core/json.js';
import type { LaunchContext } from '../../core/run.js';
import type { BatchStatus } from '../../core/status.js';
import type { UploadedFile } from '../../core/uploaded-file.js';
import { BatchTable, FlagColumn, IntegerColumn, JsonColumn, TextColumn } from './columns.js';

/** What an execution is for, unless it is a plain launch. Each has an instance of its own, which its restarts share. */
export type Purpose = 'check' | 'correction' | 'undo';

/** One launch or restart of a job. */
@BatchTable('chunkwise_job_execution')
export class JobExecutionEntity {
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() instanceId!: string;
  /** Counts from 1. It is unique in the instance, so only one of several simultaneous restarts succeeds. */
  @IntegerColumn() attempt!: number;
  @TextColumn() jobName!: string;
  @TextColumn({ nullable: true }) launchedBy!: string | null;
  /** Whether the instance was launched with an admin's rights, which its child jobs then have too. Null if unknown. */
  @FlagColumn({ nullable: true }) launchedAsAdmin!: boolean | null;
  @JsonColumn({ nullable: true }) launchContext!: LaunchContext | null;
  @TextColumn({ nullable: true }) purpose!: Purpose | null;
  /** The execution that a correction or an undo is about. */
  @TextColumn({ nullable: true }) subjectId!: string | null;
  /** The instance of that execution. */
  @TextColumn({ nullable: true }) subjectInstanceId!: string | null;
  /** `STOPPING` is never stored. It is shown for an unended run with `stopRequested`. */
  @TextColumn() status!: BatchStatus;
  @FlagColumn() stopRequested!: boolean;
  @TextColumn() exitCode!: string;
  @TextColumn() exitDescription!: string;
  @JsonColumn() parameters!: Record<string, Json>;
  /** The folder that holds `files`. */
  @TextColumn({ nullable: true }) uploadId!: string | null;
  @JsonColumn() files!: UploadedFile[];
  /** A hash of the caller and the idempotency key. Unique. */
  @TextColumn({ nullable: true }) requestKey!: string | null;
  /** A hash of what was sent under that key. */
  @TextColumn({ nullable: true }) requestHash!: string | null;
  @IntegerColumn() createdAt!: number;
  @IntegerColumn({ nullable: true }) startedAt!: number | null;
  @IntegerColumn({ nullable: true }) endedAt!: number | null;
}
