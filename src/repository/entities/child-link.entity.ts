import { BatchTable, IntegerColumn, TextColumn } from './columns.js';

/** Links a step of one instance to the instance of the job that the step runs. */
@BatchTable('chunkwise_child_link')
export class ChildLinkEntity {
  /** The stream key of the parent's step, or of its partition. */
  @TextColumn({ primary: true }) streamKey!: string;
  /** The parent's instance. */
  @TextColumn() instanceId!: string;
  /** The attempt of the parent that last launched or restarted the child. Each attempt does so at most once. */
  @IntegerColumn() attempt!: number;
  @TextColumn() childInstanceId!: string;
}
