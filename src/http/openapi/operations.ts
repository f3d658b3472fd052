import * as schemas from './schemas.js';
import { anyObject, binary, execution, pageOf, type Schema, text } from './schemas.js';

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
  /** By media type. */
  readonly body?: Record<string, Schema>;
  readonly response?: Record<string, Schema>;
}

export const json = (schema: Schema) => ({ 'application/json': schema });
export const inPath = (name: string): Parameter => ({ name, in: 'path', required: true, schema: text });
const inQuery = (name: string, description: string, schema = text): Parameter => ({
  name,
  in: 'query',
  description,
  schema,
});
const inHeader = (name: string, description: string): Parameter => ({ name, in: 'header', description, schema: text });

const id = inPath('id');
const wait = inHeader('Prefer', 'wait=N holds the answer until the run ends or N seconds pass.');
const paging = [
  inQuery('limit', 'The size of the page.', { type: 'integer', minimum: 1, maximum: 10_000, default: 100 }),
  inQuery('cursor', 'The "next" of the page before.'),
];
const executionFilters = [
  inQuery('status', 'Only executions in this status.', schemas.status),
  inQuery('instanceId', 'Only one launch and its restarts.'),
  inQuery('launchedBy', "For admins: only one caller's."),
];
const accepted = { status: 202, response: json(execution) };

export const parametersBody = (parameters: Schema) => json({ type: 'object', properties: { parameters } });

export const OPERATIONS = {
  getCaller: {
    summary: 'Show who the caller is. Without keys there is no name, and the role is admin',
    parameters: [],
    response: json(schemas.objectOf({ name: schemas.orNull(text), role: text }, 'Caller')),
  },
  listJobs: { summary: 'List the jobs', parameters: [], response: json(pageOf(schemas.job)) },
  getJob: { summary: 'Describe a job', parameters: [inPath('name')], response: json(schemas.job) },
  launch: {
    summary: 'Launch a job',
    parameters: [inPath('name'), inHeader('Idempotency-Key', 'The same key gives the same execution.'), wait],
    body: { ...parametersBody(anyObject), 'application/octet-stream': binary },
    ...accepted,
  },
  listJobExecutions: {
    summary: "List a job's executions, newest first",
    parameters: [inPath('name'), ...executionFilters, ...paging],
    response: json(pageOf(execution)),
  },
  listExecutions: {
    summary: 'List executions, newest first',
    parameters: [inQuery('job', 'Only executions of this job.'), ...executionFilters, ...paging],
    response: json(pageOf(execution)),
  },
  getExecution: { summary: 'Show an execution', parameters: [id, wait], response: json(execution) },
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
  listItems: { summary: 'List what the launch wrote', parameters: [id, ...paging], response: json(pageOf(anyObject)) },
  listRejects: {
    summary: 'List the rejected records, or download them as CSV to correct',
    parameters: [
      id,
      inQuery('step', 'Only those of this step.'),
      inQuery('kind', 'Only those of this error class.'),
      inQuery('file', 'Only those of this input file.'),
      ...paging,
    ],
    response: { ...json(pageOf(schemas.reject)), 'text/csv': text },
  },
  listFiles: {
    summary: 'List the output files',
    parameters: [id, ...paging],
    response: json(pageOf(schemas.outputFile)),
  },
  getFile: {
    summary: 'Download an output file',
    parameters: [id, inPath('name')],
    response: { 'application/octet-stream': binary },
  },
  deleteExecution: {
    summary: 'Delete a completed or abandoned launch with its restarts, uploads, rejects and output files',
    parameters: [id],
    status: 204,
  },
  listSchedules: {
    summary: 'List the schedules (admin)',
    parameters: paging,
    response: json(pageOf(schemas.schedule)),
  },
  getSchedule: { summary: 'Show a schedule (admin)', parameters: [inPath('name')], response: json(schemas.schedule) },
  putSchedule: {
    summary: 'Create or replace a schedule (admin)',
    parameters: [inPath('name')],
    body: json(schemas.scheduleRequest),
    response: json(schemas.schedule),
  },
  deleteSchedule: { summary: 'Delete a schedule (admin)', parameters: [inPath('name')], status: 204 },
  getMetrics: {
    summary: 'Prometheus metrics of this process (admin)',
    parameters: [],
    response: { 'text/plain': text },
  },
} satisfies Record<string, Operation>;
