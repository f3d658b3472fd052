import type { BatchStatus } from '../../core/status.js';
import type { Checkpoint, StepRecord } from '../../core/store.js';
import { BatchTable, FloatColumn, IntegerColumn, JsonColumn, TextColumn } from './columns.js';

/** A `StepRecord` as a row. The step's context is part of its checkpoint. */
@BatchTable('chunkwise_step_execution')
export class StepExecutionEntity {
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() executionId!: string;
  @TextColumn() instanceId!: string;
  /** The execution's attempt. It orders step executions without trusting any clock. */
  @IntegerColumn() attempt!: number;
  @TextColumn() name!: string;
  @IntegerColumn() pass!: number;
  @TextColumn() streamKey!: string;
  /** For a partition: the stream key of the step that it is part of. */
  @TextColumn({ nullable: true }) parentKey!: string | null;
  @JsonColumn({ nullable: true }) partitionState!: StepRecord['partition'];
  @IntegerColumn() version!: number;
  @TextColumn() status!: BatchStatus;
  @TextColumn() exitCode!: string;
  @TextColumn() exitDescription!: string;
  @IntegerColumn() readCount!: number;
  @IntegerColumn() writeCount!: number;
  @IntegerColumn() filterCount!: number;
  @IntegerColumn() readSkipCount!: number;
  @IntegerColumn() processSkipCount!: number;
  @IntegerColumn() writeSkipCount!: number;
  @IntegerColumn() commitCount!: number;
  @IntegerColumn() rollbackCount!: number;
  @IntegerColumn() recordsWritten!: number;
  @IntegerColumn() recordsFiltered!: number;
  @IntegerColumn() recordsRejected!: number;
  @JsonColumn() checkpoint!: Checkpoint;
  @JsonColumn() warnings!: readonly string[];
  @FloatColumn({ nullable: true }) progress!: number | null;
  @IntegerColumn({ nullable: true }) startedAt!: number | null;
  @IntegerColumn({ nullable: true }) endedAt!: number | null;
}
