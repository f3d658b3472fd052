import { BatchTable, IntegerColumn, TextColumn } from './columns.js';

/** A launch and its restarts. */
@BatchTable('chunkwise_job_instance')
export class JobInstanceEntity {
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() jobName!: string;
  /** A hash of the job's name and identifying parameters. Unique, and null where the job has none. */
  @TextColumn({ nullable: true }) identityHash!: string | null;
  /** The instance that launched this one as a step. */
  @TextColumn({ nullable: true }) parentId!: string | null;
  @IntegerColumn() createdAt!: number;
}
