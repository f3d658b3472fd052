import type { ContextScope } from '../../core/store.js';
import { BatchTable, TextColumn } from './columns.js';

/** One key of an instance's job context, one record of the path that its flow took, or one header of its rejects. */
@BatchTable('chunkwise_context')
export class ContextEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @TextColumn({ primary: true }) scope!: ContextScope | 'header';
  @TextColumn({ primary: true }) name!: string;
  /** The value, as JSON text. */
  @TextColumn() value!: string;
}
