import type { ContextScope } from '../../core/store.js';
import { BatchTable, TextColumn } from './columns.js';

/** One key of an instance's job context, or one turn of its flow. */
@BatchTable('chunkwise_context')
export class ContextEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @TextColumn({ primary: true }) scope!: ContextScope;
  @TextColumn({ primary: true }) name!: string;
  /** JSON. */
  @TextColumn() value!: string;
}
