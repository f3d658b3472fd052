import type { OpenAPIObject } from '@nestjs/swagger';
import { STATUSES } from '../../core/status.js';
import { NO_COUNTS, NO_TOTALS } from '../../core/step/records.js';
import { MISSED_RULES, OVERLAP_RULES } from '../../launch/schedules/schedule.js';

export type Schema = Exclude<
  NonNullable<NonNullable<OpenAPIObject['components']>['schemas']>[string],
  { $ref: string }
>;

export const text: Schema = { type: 'string' };
export const integer: Schema = { type: 'integer' };
export const flag: Schema = { type: 'boolean' };
export const time: Schema = { type: 'string', format: 'date-time' };
export const anyObject: Schema = { type: 'object', additionalProperties: true };
export const binary: Schema = { type: 'string', format: 'binary' };
export const status: Schema = { type: 'string', enum: [...STATUSES] };

export const orNull = (schema: Schema): Schema => ({ ...schema, nullable: true });
export const listOf = (items: Schema): Schema => ({ type: 'array', items });
export const pageOf = (item: Schema): Schema => objectOf({ items: listOf(item), next: orNull(text) });

export function objectOf(properties: Record<string, Schema>, title?: string): Schema {
  return { type: 'object', ...(title && { title }), properties, required: Object.keys(properties) };
}

const counts = (of: object) => Object.fromEntries(Object.keys(of).map((name) => [name, integer]));
const ending = { status, exitCode: text, exitDescription: text };
const times = { startedAt: orNull(time), endedAt: orNull(time) };
const progress = orNull({ type: 'number', minimum: 0, maximum: 1 });
const fileFacts = { name: text, size: integer, sha256: text };

const step = objectOf(
  { name: text, partitionOf: orNull(text), ...ending, progress, ...counts(NO_COUNTS), ...times },
  'StepExecution',
);

export const execution = objectOf(
  {
    id: text,
    instanceId: text,
    jobName: text,
    launchedBy: orNull(text),
    ...ending,
    parameters: anyObject,
    uploads: listOf(objectOf({ field: text, ...fileFacts })),
    totals: objectOf(counts(NO_TOTALS), 'Totals'),
    progress,
    warnings: listOf(text),
    createdAt: time,
    ...times,
    steps: listOf(step),
  },
  'Execution',
);

export const job = objectOf(
  {
    name: text,
    description: text,
    parameters: anyObject,
    identifying: listOf(text),
    files: { type: 'object', additionalProperties: { type: 'string', enum: ['one', 'optional', 'many'] } },
    steps: listOf(text),
    restartable: flag,
    hasItems: flag,
    role: orNull(text),
    unavailable: orNull(text),
  },
  'Job',
);

export const reject = objectOf(
  {
    step: text,
    phase: { type: 'string', enum: ['read', 'process', 'write'] },
    kind: text,
    file: orNull(text),
    line: orNull(integer),
    raw: orNull(text),
    errors: listOf(objectOf({ field: orNull(text), message: text })),
    row: orNull(objectOf({ columns: listOf(text), cells: listOf(text), delimiter: text })),
  },
  'Reject',
);

export const outputFile = objectOf(fileFacts, 'OutputFile');

const scheduleFields = {
  job: text,
  cron: { ...text, example: '30 2 * * *' },
  timeZone: { ...text, default: 'UTC' },
  parameters: anyObject,
  enabled: { ...flag, default: true },
  overlap: { ...text, enum: [...OVERLAP_RULES], default: 'skip' },
  missed: { ...text, enum: [...MISSED_RULES], default: 'once' },
};

export const scheduleRequest: Schema = { ...objectOf(scheduleFields, 'ScheduleRequest'), required: ['job', 'cron'] };

export const schedule = objectOf(
  {
    name: text,
    ...scheduleFields,
    source: { ...text, enum: ['code', 'api'] },
    nextRunAt: orNull(time),
    lastRunAt: orNull(time),
    lastExecutionId: orNull(text),
    lastProblem: orNull(text),
  },
  'Schedule',
);

export const problem = objectOf({ type: text, title: text, status: integer, detail: text }, 'Problem');
