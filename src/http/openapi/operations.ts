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
  readonly answer?: Record<string, Schema>;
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
const accepted = { status: 202, answer: json(execution) };

export const parametersBody = (parameters: Schema) => json({ type: 'object', properties: { parameters } });

export const OPERATIONS = {
  getCaller: {
    summary: 'Show who the caller is. Without keys there is no name, and the role is admin',
    parameters: [],
    answer: json(schemas.objectOf({ name: schemas.orNull(text), role: text }, 'Caller')),
  },
  listJobs: { summary: 'List the jobs', parameters: [], answer: json(pageOf(schemas.job)) },
  getJob: { summary: 'Describe a job', parameters: [inPath('name')], answer: json(schemas.job) },
  launch: {
    summary: 'Launch a job',
    parameters: [inPath('name'), inHeader('Idempotency-Key', 'The same key gives the same execution.'), wait],
    body: { ...parametersBody(anyObject), 'application/octet-stream': binary },
    ...accepted,
  },
  listJobExecutions: {
    summary: "List a job's executions, newest first",
    parameters: [inPath('name'), ...executionFilters, ...paging],
    answer: json(pageOf(execution)),
  },
  listExecutions: {
    summary: 'List executions, newest first',
    parameters: [inQuery('job', 'Only executions of this job.'), ...executionFilters, ...paging],
    answer: json(pageOf(execution)),
  },
  getExecution: { summary: 'Show an execution', parameters: [id, wait], answer: json(execution) },
  followExecution: {
    summary: 'Follow an execution to its end: each event is the whole execution',
    parameters: [id],
    answer: { 'text/event-stream': text },
  },
  stopExecution: { summary: 'Stop at the next checkpoint', parameters: [id, wait], ...accepted },
  abandonExecution: { summary: 'Give up a failed or stopped execution', parameters: [id], ...accepted },
  restartExecution: {
    summary: 'Go on with a failed or stopped execution, as a new one',
    parameters: [id, wait],
    body: parametersBody(anyObject),
    ...accepted,
  },
  listItems: { summary: 'List what the launch wrote', parameters: [id, ...paging], answer: json(pageOf(anyObject)) },
  listRejects: {
    summary: 'List the rejected records, or download them as CSV to correct',
    parameters: [
      id,
      inQuery('step', 'Only those of this step.'),
      inQuery('kind', 'Only those of this error class.'),
      inQuery('file', 'Only those of this input file.'),
      ...paging,
    ],
    answer: { ...json(pageOf(schemas.reject)), 'text/csv': text },
  },
  listFiles: {
    summary: 'List the output files',
    parameters: [id, ...paging],
    answer: json(pageOf(schemas.outputFile)),
  },
  getFile: {
    summary: 'Download an output file',
    parameters: [id, inPath('name')],
    answer: { 'application/octet-stream': binary },
  },
  deleteExecution: {
    summary: 'Delete a completed or abandoned launch with its restarts, uploads, rejects and output files',
    parameters: [id],
    status: 204,
  },
  listSchedules: { summary: 'List the schedules (admin)', parameters: paging, answer: json(pageOf(schemas.schedule)) },
  getSchedule: { summary: 'Show a schedule (admin)', parameters: [inPath('name')], answer: json(schemas.schedule) },
  putSchedule: {
    summary: 'Create or replace a schedule (admin)',
    parameters: [inPath('name')],
    body: json(schemas.scheduleRequest),
    answer: json(schemas.schedule),
  },
  deleteSchedule: { summary: 'Delete a schedule (admin)', parameters: [inPath('name')], status: 204 },
  getMetrics: { summary: 'Prometheus metrics of this process (admin)', parameters: [], answer: { 'text/plain': text } },
} satisfies Record<string, Operation>;
