import { BatchTable, IntegerColumn, TextColumn } from './columns.js';

/** A message for one endpoint, and the state of its delivery. */
@BatchTable('chunkwise_notification')
export class NotificationEntity {
  @TextColumn({ primary: true }) id!: string;
  /** Null for a schedule's tick, and once the instance has been deleted. */
  @TextColumn({ nullable: true }) instanceId!: string | null;
  @TextColumn({ nullable: true }) executionId!: string | null;
  @TextColumn() endpoint!: string;
  @TextColumn() type!: string;
  /** The JSON that each attempt sends. It is emptied after the last attempt. */
  @TextColumn() body!: string;
  /** Rises with each claim, so only one of several processes that read the same number can make the next attempt. */
  @IntegerColumn() attempts!: number;
  @IntegerColumn() createdAt!: number;
  /** By the database's clock. During an attempt it is the end of the claim, and after the last attempt it is null. */
  @IntegerColumn({ nullable: true }) nextAttemptAt!: number | null;
  @IntegerColumn({ nullable: true }) deliveredAt!: number | null;
  @TextColumn({ nullable: true }) lastProblem!: string | null;
}
