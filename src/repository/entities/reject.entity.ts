import type { StoredReject } from '../stored-reject.js';
import { BatchTable, JsonColumn, TextColumn } from './columns.js';

/** A record that a step skipped, with its errors. */
@BatchTable('chunkwise_reject')
export class RejectEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @TextColumn({ primary: true }) id!: string;
  @TextColumn() step!: string;
  @TextColumn() kind!: string;
  @TextColumn({ nullable: true }) file!: string | null;
  /** A hash that is the same for rejects that fit under one header. It is empty for those that are not table rows. */
  @TextColumn() layout!: string;
  /** For a record of a chunk that was rolled back at the skip limit: the stream key of its step. */
  @TextColumn({ nullable: true }) uncommittedIn!: string | null;
  /** The id of the correction that has loaded the record. */
  @TextColumn({ nullable: true }) correctedBy!: string | null;
  @JsonColumn() record!: StoredReject;
}
