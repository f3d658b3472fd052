import type { Json } from '../../core/json.js';
import type { BatchStatus } from '../../core/status.js';
import type { UploadedFile } from '../../core/uploaded-file.js';
import { BatchTable, FlagColumn, IntegerColumn, JsonColumn, TextColumn } from './columns.js';

@BatchTable('chunkwise_job_execution')
export class JobExecutionEntity {
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() instanceId!: string;
  /** From 1, and unique in the instance: of several restarts at once, one wins. */
  @IntegerColumn() attempt!: number;
  @TextColumn() jobName!: string;
  @TextColumn({ nullable: true }) launchedBy!: string | null;
  /** Never `STOPPING`: that is shown for a run with `stopRequested`. */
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
