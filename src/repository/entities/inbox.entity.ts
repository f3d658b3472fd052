import { BatchTable, IntegerColumn, JsonColumn, TextColumn } from './columns.js';

/** What the process that polls an inbox tells the others. Times are by the database's clock. */
export interface InboxReport {
  readonly job: string;
  readonly from: string;
  readonly lastPolledAt: number | null;
  readonly waiting: number;
  readonly isFailing: boolean;
  readonly lastProblem: string | null;
  readonly lastProblemAt: number | null;
}

/** An inbox, and the process that polls it. The lease only saves work: `InboxFileEntity` keeps launches single. */
@BatchTable('chunkwise_inbox')
export class InboxEntity {
  @TextColumn({ primary: true }) name!: string;
  @TextColumn() owner!: string;
  @IntegerColumn() leaseUntil!: number;
  @JsonColumn() report!: InboxReport;
}

/** The latest launched version of a file. It outlives the file, which may only seem gone while a disk is not mounted. */
@BatchTable('chunkwise_inbox_file')
export class InboxFileEntity {
  /** A hash of the inbox's name and the file's. */
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() inbox!: string;
  @JsonColumn() name!: string;
  /** Every change sets a new revision, so only one of several processes that read the same revision can launch. */
  @TextColumn() revision!: string;
  /** This and the columns below are null until the first launch. */
  @TextColumn({ nullable: true }) version!: string | null;
  @TextColumn({ nullable: true }) sha256!: string | null;
  @TextColumn({ nullable: true }) executionId!: string | null;
  @IntegerColumn({ nullable: true }) launchedAt!: number | null;
}
