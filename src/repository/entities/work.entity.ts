import { BatchTable, IntegerColumn, TextColumn } from './columns.js';

/**
 * An unfinished execution, or an unfinished partition that any worker may run. This table is the durable queue, and
 * holds the leases.
 */
@BatchTable('chunkwise_work')
export class WorkEntity {
  /** The id of the execution, or of the partition's step execution. */
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() executionId!: string;
  @TextColumn() jobName!: string;
  @TextColumn({ nullable: true }) launchedBy!: string | null;
  /** The fencing number. It rises with each new owner, and every commit checks it. */
  @IntegerColumn() fence!: number;
  /** When the lease expires, by the database's clock. It is null while the work waits. */
  @IntegerColumn({ nullable: true }) leaseUntil!: number | null;
  /**
   * The concurrency slot that a claimed execution holds, if its job has a concurrency limit. Slots count from 0 and are
   * unique in the job, so no more executions can be claimed than there are slots.
   */
  @IntegerColumn({ nullable: true }) place!: number | null;
  /** How many owners in a row let the lease expire without a commit. */
  @IntegerColumn() takeovers!: number;
}
