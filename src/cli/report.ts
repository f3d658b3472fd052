import { describeFieldErrors } from '../core/errors.js';
import type { RejectedRecord } from '../core/store.js';
import type { JobDescription } from '../launch/registry/job-registry.js';
import type { Execution } from '../repository/execution-types.js';

export function count(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Lines with their cells under each other. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(width(column)))
      .join('  ')
      .trimEnd(),
  );
}

export function describeExecution(execution: Execution): string[] {
  const { id, jobName, status, exitCode, exitDescription, totals, warnings, startedAt, endedAt } = execution;
  const code = endedAt && exitCode !== status ? ` (${exitCode})` : '';
  const time = startedAt && endedAt ? ` in ${duration((Date.parse(endedAt) - Date.parse(startedAt)) / 1000)}` : '';
  const steps = execution.steps.filter(({ partitionOf }) => partitionOf === null);
  return [
    `${jobName} ${status}${code}${time}, execution ${id}`,
    `${count(totals.records)} ${totals.records === 1 ? 'record' : 'records'}: ${count(totals.written)} written, ${count(totals.filtered)} filtered, ${count(totals.rejected)} rejected`,
    ...(steps.length > 1 ? table(steps.slice(-20).map((step) => ['Step:', step.name, step.status])) : []),
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...(exitDescription ? [exitDescription] : []),
  ];
}

export function listExecutions(executions: readonly Execution[]): string[] {
  const rows = executions.map(({ id, jobName, status, totals, createdAt }) => [
    id,
    jobName,
    status,
    count(totals.records),
    count(totals.rejected),
    createdAt.replace(/\.\d+/, ''),
  ]);
  return table([['ID', 'JOB', 'STATUS', 'RECORDS', 'REJECTED', 'LAUNCHED'], ...rows]);
}

export function listJobs(jobs: readonly JobDescription[]): string[] {
  return table(
    jobs.map(({ name, description, unavailable }) => [name, description + (unavailable ? ' (unavailable)' : '')]),
  );
}

export function describeJob({ name, description, unavailable, files, parameters }: JobDescription): string[] {
  const fileRows = Object.entries(files).map(([field, how], index) => [
    `  --file ${index > 0 ? `${field}=` : ''}PATH`,
    { one: 'Required.', optional: '', many: 'One or more.' }[how],
  ]);
  const parameterRows = Object.entries(parameters.properties).map(([key, schema]) => [
    `  --param ${key}=${schema.enum && schema.enum.length < 9 ? schema.enum.join('|') : (schema.type ?? 'value').toUpperCase()}`,
    [
      parameters.required.includes(key) && 'Required.',
      schema.description,
      schema.default !== undefined && `Default: ${JSON.stringify(schema.default)}.`,
    ]
      .filter(Boolean)
      .join(' '),
  ]);
  return [
    description ? `${name}: ${description}` : name,
    ...(unavailable ? [`Unavailable: ${unavailable}`] : []),
    ...table([...fileRows, ...parameterRows]),
  ];
}

export function describeReject({ step, file, line, errors }: RejectedRecord): string {
  return `${file ?? step}${line ? ` line ${line}` : ''}, ${describeFieldErrors(errors)}`.replace(/\n/g, '\\n');
}

export function rejectAsJsonLine(reject: RejectedRecord): string {
  const { step, phase, kind, file = null, line = null, raw = null, errors } = reject;
  return `${JSON.stringify({ step, phase, kind, file, line, raw, errors })}\n`;
}
