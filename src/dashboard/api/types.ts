import type { RejectedRecord } from '../../core/store.js';

export type { Page } from '../../core/definition.js';
export type { InputDescription as Input, WantedColumn } from '../../core/inputs.js';
export type { LaunchFollowUps as FollowUps } from '../../launch/follow-ups/follow-ups.js';
export type { TablePage } from '../../launch/operator/table-list.js';
export type { Inbox } from '../../launch/inboxes/job-inboxes.js';
export type { JobDescription as Job } from '../../launch/registry/job-registry.js';
export type { Schedule } from '../../launch/schedules/schedule.js';
export type { Execution, StepExecution } from '../../repository/execution-types.js';
export type { LogLine } from '../../repository/log-lines.js';
export type { NotificationDelivery } from '../../repository/notifications.js';
export type { RejectCause } from '../../repository/reject-causes.js';
export type { ParameterSchema, ParametersSchema } from '../../schema/parameters/parameters-schema.js';

export type Parameters = Readonly<Record<string, unknown>>;

/** The routes show what is absent as null. */
export type Reject = {
  readonly [Key in keyof RejectedRecord]-?: undefined extends RejectedRecord[Key]
    ? NonNullable<RejectedRecord[Key]> | null
    : RejectedRecord[Key];
};

export interface Caller {
  readonly name: string | null;
  readonly role: string;
}

export interface OutputFile {
  readonly name: string;
  readonly size: number;
  readonly sha256: string;
}
