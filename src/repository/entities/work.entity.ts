import { BatchTable, IntegerColumn, TextColumn } from './columns.js';

/** An execution, or a partition handed out to other workers, that has not ended: the durable queue, and the leases. */
@BatchTable('chunkwise_work')
export class WorkEntity {
  /** That of the execution, or of the partition's step execution. */
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() executionId!: string;
  @TextColumn() jobName!: string;
  @TextColumn({ nullable: true }) launchedBy!: string | null;
  /** Rises with each new owner. Every commit checks it. */
  @IntegerColumn() fence!: number;
  /** By the database's clock. Null while the work waits. */
  @IntegerColumn({ nullable: true }) leaseUntil!: number | null;
  /** For an execution of a job with a concurrency limit: its place below that limit, unique in the job, once claimed. */
  @IntegerColumn({ nullable: true }) place!: number | null;
  /** Owners in a row that went silent without a commit. */
  @IntegerColumn() takeovers!: number;
}
