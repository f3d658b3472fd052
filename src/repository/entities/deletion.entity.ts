import { BatchTable, IntegerColumn, JsonColumn, TextColumn } from './columns.js';

/**
 * A pending deletion: the parts of a deleted instance that its transaction could not remove, such as uploads. They are
 * listed here until they are gone, so that a crash cannot leave them behind for ever.
 */
@BatchTable('chunkwise_deletion')
export class DeletionEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @JsonColumn() uploadIds!: string[];
  /** These keys identify the instance's commit records in other databases. */
  @JsonColumn() streamKeys!: string[];
  @IntegerColumn() deletedAt!: number;
}
