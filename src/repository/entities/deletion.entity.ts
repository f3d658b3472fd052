import { BatchTable, IntegerColumn, JsonColumn, TextColumn } from './columns.js';

/** What a deleted instance had outside its transaction's reach, so that a crash cannot leave it behind for ever. */
@BatchTable('chunkwise_deletion')
export class DeletionEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @JsonColumn() uploadIds!: string[];
  /** They name its commit records in other databases. */
  @JsonColumn() streamKeys!: string[];
  @IntegerColumn() deletedAt!: number;
}
