import type { ScheduleOptions } from '../../core/definition.js';
import { BatchTable, FlagColumn, IntegerColumn, JsonColumn, TextColumn } from './columns.js';

/** What a schedule launches and when, with the defaults filled in. */
export type ScheduleRule = Required<Omit<ScheduleOptions, 'name'>>;

/** A schedule, whether declared in code or made through the API, and the state of its runs. */
@BatchTable('chunkwise_schedule')
export class ScheduleEntity {
  @TextColumn({ primary: true }) name!: string;
  /** Every change sets a new revision, so only one of several processes that read the same revision can act on it. */
  @TextColumn() revision!: string;
  @TextColumn() source!: 'code' | 'api';
  @TextColumn() jobName!: string;
  @JsonColumn() rule!: ScheduleRule;
  @FlagColumn() enabled!: boolean;
  /** Null while disabled, and after the last tick. */
  @IntegerColumn({ nullable: true }) nextRunAt!: number | null;
  @IntegerColumn({ nullable: true }) lastRunAt!: number | null;
  @TextColumn({ nullable: true }) lastExecutionId!: string | null;
  /** Why the latest tick launched nothing. */
  @TextColumn({ nullable: true }) lastProblem!: string | null;
}
