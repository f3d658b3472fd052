import type { Type } from '@nestjs/common';
import { LogPageModel, NotificationPageModel } from './diagnostic-models.js';
import { InboxPageModel } from './inbox-models.js';
import * as models from './models.js';
import { anyObject, binary, flag, type Schema, status, text } from './schemas.js';

export interface Parameter {
  readonly name: string;
  readonly in: 'path' | 'query' | 'header';
  readonly description?: string;
  readonly required?: boolean;
  readonly schema: Schema;
}

export interface Operation {
  readonly summary: string;
  readonly parameters: readonly Parameter[];
  readonly status?: number;
  readonly body?: Content;
  readonly response?: Content;
}

/** A schema or a model class for each media type. */
export type Content = Record<string, Schema | Type>;

const json = <Shape extends Schema | Type>(schema: Shape) => ({ 'application/json': schema });
const inPath = (name: string): Parameter => ({ name, in: 'path', required: true, schema: text });
const inQuery = (name: string, description: string, schema: Schema = text): Parameter => ({
  name,
  in: 'query',
  description,
  schema,
});
const inHeader = (name: string, description: string): Parameter => ({ name, in: 'header', description, schema: text });

const id = inPath('id');
const wait = inHeader('Prefer', 'wait=N holds the response until the run ends or N seconds pass.');
const paging = [
  inQuery('limit', 'The size of the page.', { type: 'integer', minimum: 1, maximum: 10_000, default: 100 }),
  inQuery('cursor', 'The "next" of the page before.'),
];
const executionFilters = [
  inQuery('status', 'Only executions in this status.', status),
  inQuery('instanceId', 'Only one launch and its restarts.'),
  inQuery('launchedBy', "For admins: only one caller's."),
  inQuery('since', 'Only those created at this ISO date or time, or later. Without an offset it is in UTC.'),
  inQuery('until', 'Only those created before this ISO date or time.'),
  inQuery('q', "Text in an uploaded file's name, a parameter's value or the failure, in any letter case."),
  inQuery(
    'restarted',
    'Whether a later execution has taken over. With status=FAILED, false lists open failures.',
    flag,
  ),
  inQuery('check', 'True lists the checks, which are otherwise left out.', flag),
];
const rejectFilters = [
  inQuery('step', 'Only those of this step.'),
  inQuery('kind', 'Only those of this error class.'),
  inQuery('file', 'Only those of this input file.'),
  inQuery('corrected', 'Only those that a correction has loaded, or only the others.', { type: 'boolean' }),
];
const idempotencyKey = inHeader('Idempotency-Key', 'The same key gives the same execution.');
const accepted = { status: 202, response: json(models.ExecutionModel) };

export function parametersBody(parameters: Schema): Record<string, Schema> {
  return json({ type: 'object', properties: { parameters } });
}

/** The routes as the OpenAPI document describes them, by operation id. */
export const OPERATIONS = {
  getCaller: {
    summary: 'Show who the caller is. Without keys there is no name, and the role is admin',
    parameters: [],
    response: json(models.CallerModel),
  },
  listJobs: { summary: 'List the jobs', parameters: [], response: json(models.JobPageModel) },
  getJob: { summary: 'Describe a job', parameters: [inPath('name')], response: json(models.JobModel) },
  launch: {
    summary: 'Launch a job',
    parameters: [inPath('name'), idempotencyKey, wait],
    body: { ...parametersBody(anyObject), 'application/octet-stream': binary },
    ...accepted,
  },
  check: {
    summary: 'Find out what a launch would write and reject, without changing a target',
    parameters: [inPath('name'), idempotencyKey, wait],
    body: { ...parametersBody(anyObject), 'application/octet-stream': binary },
    ...accepted,
  },
  getTemplate: {
    summary: 'Download an empty file with the columns that a job wants',
    parameters: [
      inPath('name'),
      inQuery('format', 'In place of the Accept header.', { ...text, enum: ['csv', 'xlsx'] }),
    ],
    response: { 'text/csv': text, 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet': binary },
  },
  listJobExecutions: {
    summary: "List a job's executions, newest first",
    parameters: [inPath('name'), ...executionFilters, ...paging],
    response: json(models.ExecutionPageModel),
  },
  listExecutions: {
    summary: 'List executions, newest first',
    parameters: [inQuery('job', 'Only executions of this job.'), ...executionFilters, ...paging],
    response: json(models.ExecutionPageModel),
  },
  getExecution: { summary: 'Show an execution', parameters: [id, wait], response: json(models.ExecutionModel) },
  followExecution: {
    summary: 'Follow an execution to its end: each event is the whole execution',
    parameters: [id],
    response: { 'text/event-stream': text },
  },
  stopExecution: { summary: 'Stop at the next checkpoint', parameters: [id, wait], ...accepted },
  abandonExecution: { summary: 'Give up a failed or stopped execution', parameters: [id], ...accepted },
  restartExecution: {
    summary: 'Go on with a failed or stopped execution, as a new one',
    parameters: [id, wait],
    body: parametersBody(anyObject),
    ...accepted,
  },
  launchFromExecution: {
    summary: "Launch anew with an execution's uploads and parameters",
    parameters: [id, idempotencyKey, wait],
    body: parametersBody(anyObject),
    ...accepted,
  },
  checkFromExecution: {
    summary: "Check an execution's uploads, with its parameters or with others",
    parameters: [id, idempotencyKey, wait],
    body: parametersBody(anyObject),
    ...accepted,
  },
  correctExecution: {
    summary: 'Load corrected rejects into their launch, from a file or from JSON rows',
    parameters: [id, idempotencyKey, wait],
    body: {
      ...json({ type: 'object', properties: { rows: { type: 'array', items: anyObject }, parameters: anyObject } }),
      'multipart/form-data': { type: 'object', properties: { file: binary } },
      'application/octet-stream': binary,
    },
    ...accepted,
  },
  undoExecution: {
    summary: 'Take back what the launch and its corrections wrote',
    parameters: [id, idempotencyKey, wait],
    ...accepted,
  },
  getFollowUps: {
    summary: "Show a launch's corrections and its undo",
    parameters: [id],
    response: json(models.FollowUpsModel),
  },
  listTables: {
    summary: 'List the tables and views that a table job may be given (admin)',
    parameters: [
      inQuery('dataSource', "A name from DATA_SOURCES. By default the server's own database."),
      inQuery('schema', "PostgreSQL's schema or MySQL's database."),
      ...paging,
    ],
    response: json(models.TablePageModel),
  },
  listItems: {
    summary: 'List what the launch wrote',
    parameters: [id, ...paging],
    response: json(models.ItemPageModel),
  },
  listRejects: {
    summary: 'List the rejected records, or download them as CSV to correct',
    parameters: [id, ...rejectFilters, ...paging],
    response: { ...json(models.RejectPageModel), 'text/csv': text },
  },
  summarizeRejects: {
    summary: 'Count the rejects by cause, the most frequent first',
    parameters: [id, ...rejectFilters, ...paging],
    response: json(models.RejectCausePageModel),
  },
  listFiles: {
    summary: 'List the output files',
    parameters: [id, ...paging],
    response: json(models.FilePageModel),
  },
  getFile: {
    summary: 'Download an output file',
    parameters: [id, inPath('name')],
    response: { 'application/octet-stream': binary },
  },
  listLogs: {
    summary: 'List what was logged inside the run, with the stacks of errors (admin)',
    parameters: [id, ...paging],
    response: json(LogPageModel),
  },
  listNotifications: {
    summary: "List the notifications of the execution's end, and their delivery (admin)",
    parameters: [id, ...paging],
    response: json(NotificationPageModel),
  },
  deleteExecution: {
    summary: 'Delete a completed or abandoned launch with its restarts, uploads, rejects and output files',
    parameters: [id],
    status: 204,
  },
  listInboxes: { summary: 'List the inboxes (admin)', parameters: [], response: json(InboxPageModel) },
  listSchedules: {
    summary: 'List the schedules (admin)',
    parameters: paging,
    response: json(models.SchedulePageModel),
  },
  getSchedule: {
    summary: 'Show a schedule (admin)',
    parameters: [inPath('name')],
    response: json(models.ScheduleModel),
  },
  putSchedule: {
    summary: 'Create or replace a schedule (admin)',
    parameters: [inPath('name')],
    body: json(models.ScheduleRequestModel),
    response: json(models.ScheduleModel),
  },
  deleteSchedule: { summary: 'Delete a schedule (admin)', parameters: [inPath('name')], status: 204 },
  getMetrics: {
    summary: 'Prometheus metrics of this process (admin)',
    parameters: [],
    response: { 'text/plain': text },
  },
} satisfies Record<string, Operation>;
