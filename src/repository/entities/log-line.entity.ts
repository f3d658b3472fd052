import { BatchTable, IntegerColumn, TextColumn } from './columns.js';

/** A line that was logged inside a run. */
@BatchTable('chunkwise_log')
export class LogLineEntity {
  @TextColumn({ primary: true }) instanceId!: string;
  @TextColumn({ primary: true }) executionId!: string;
  @TextColumn({ primary: true }) id!: string;
  @IntegerColumn() loggedAt!: number;
  @TextColumn() level!: 'verbose' | 'debug' | 'log' | 'warn' | 'error' | 'fatal';
  @TextColumn({ nullable: true }) step!: string | null;
  @TextColumn() message!: string;
  @TextColumn({ nullable: true }) stack!: string | null;
}
