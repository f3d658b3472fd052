import type { ContextScope } from '../../core/store.js';
import { BatchTable, TextColumn } from './columns.js';

/**
 * One key of an instance's job context, one record of the path that its flow took, one header of its rejects, one
 * journal for its undo, or some of the items that a check would have stored.
 */
@BatchTable('chunkwise_context')
export class ContextEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @TextColumn({ primary: true }) scope!: ContextScope | 'header' | 'journal' | 'sample';
  @TextColumn({ primary: true }) name!: string;
  /** The value, as JSON text. */
  @TextColumn() value!: string;
}
