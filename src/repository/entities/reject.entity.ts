import type { RejectedRecord } from '../../core/store.js';
import { BatchTable, JsonColumn, TextColumn } from './columns.js';

@BatchTable('chunkwise_reject')
export class RejectEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() step!: string;
  @TextColumn() kind!: string;
  @TextColumn({ nullable: true }) file!: string | null;
  /** The same for rejects that can stand under one header; empty for those that are no rows of a table file. */
  @TextColumn() layout!: string;
  @JsonColumn() record!: RejectedRecord;
}
