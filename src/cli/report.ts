import { describeFieldErrors } from '../core/errors.js';
import type { RejectedRecord } from '../core/store.js';
import type { JobDescription } from '../launch/registry/job-registry.js';
import type { Execution } from '../repository/execution-types.js';
import type { RejectCause } from '../repository/reject-causes.js';

const SHOWN_STEPS = 20;
const MAX_LISTED_CHOICES = 8;
const MAX_LISTED_REASON_LENGTH = 80;

type ParameterSchema = JobDescription['parameters']['properties'][string];

export function formatCount(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

export function formatDuration(seconds: number): string {
  if (seconds < 10) {
    return `${seconds.toFixed(1)} s`;
  }
  if (seconds < 100) {
    return `${Math.round(seconds)} s`;
  }
  if (seconds < 100 * 60) {
    return `${Math.round(seconds / 60)} min`;
  }
  return `${(seconds / 3600).toFixed(1)} h`;
}

/** Formats rows as lines of text, with the columns aligned. */
export function formatTable(rows: readonly (readonly string[])[]): string[] {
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
  const time =
    startedAt && endedAt ? ` in ${formatDuration((Date.parse(endedAt) - Date.parse(startedAt)) / 1000)}` : '';
  const steps = execution.steps.filter(({ partitionOf }) => partitionOf === null);
  const records = `${formatCount(totals.records)} ${totals.records === 1 ? 'record' : 'records'}`;
  const would = execution.check ? 'would be ' : '';
  const [written, rejected] = execution.undoes ? ['taken back', 'left alone'] : [`${would}written`, 'rejected'];
  const lines = [
    `${purposeOf(execution)}${jobName} ${status}${code}${time}, execution ${id}`,
    `${records}: ${formatCount(totals.written)} ${written}, ${formatCount(totals.filtered)} filtered, ${formatCount(totals.rejected)} ${rejected}`,
  ];
  if (steps.length > 1) {
    lines.push(...formatTable(steps.slice(-SHOWN_STEPS).map((step) => ['Step:', step.name, step.status])));
  }
  lines.push(...warnings.map((warning) => `Warning: ${warning}`));
  if (exitDescription) {
    lines.push(exitDescription);
  }
  if (execution.restartedAs) {
    lines.push(`Restarted as ${execution.restartedAs}. The counts above include the restart's.`);
  }
  return lines;
}

function purposeOf({ check, corrects, undoes }: Execution): string {
  if (check) {
    return 'Check of ';
  }
  if (corrects) {
    return 'Correction of ';
  }
  return undoes ? 'Undo of ' : '';
}

export function listExecutions(executions: readonly Execution[]): string[] {
  const rows = executions.map(({ id, jobName, status, totals, ownTotals = totals, createdAt, ...ending }) => [
    id,
    jobName,
    status,
    formatCount(ownTotals.records),
    formatCount(ownTotals.rejected),
    createdAt.replace(/\.\d+/, ''),
    summarizeEnding(ending),
  ]);
  return formatTable([['ID', 'JOB', 'STATUS', 'RECORDS', 'REJECTED', 'LAUNCHED', 'REASON'], ...rows]);
}

function summarizeEnding({ exitDescription, restartedAs }: Pick<Execution, 'exitDescription' | 'restartedAs'>): string {
  const reason = exitDescription.replace(/\s+/g, ' ');
  const shortened = reason.length > MAX_LISTED_REASON_LENGTH ? `${reason.slice(0, MAX_LISTED_REASON_LENGTH)}…` : reason;
  return restartedAs ? `(restarted as ${restartedAs}) ${shortened}` : shortened;
}

export function listCauses(causes: readonly RejectCause[]): string[] {
  const rows = causes.map(({ field, message, count, firstLine }) => [
    formatCount(count),
    String(firstLine ?? ''),
    describeFieldErrors([{ field, message }]).replace(/\n/g, '\\n'),
  ]);
  return rows.length > 0 ? formatTable([['REJECTS', 'FIRST LINE', 'CAUSE'], ...rows]) : [];
}

export function listJobs(jobs: readonly JobDescription[]): string[] {
  return formatTable(
    jobs.map(({ name, description, unavailable }) => [name, description + (unavailable ? ' (unavailable)' : '')]),
  );
}

export function describeJob({ name, description, unavailable, files, parameters, columns }: JobDescription): string[] {
  const fileRows = Object.entries(files).map(([field, fileCount], index) => [
    `  --file ${index > 0 ? `${field}=` : ''}PATH`,
    { one: 'Required.', optional: '', many: 'One or more.' }[fileCount],
  ]);
  const parameterRows = Object.entries(parameters.properties).map(([key, schema]) => [
    `  --param ${key}=${valuePlaceholder(schema)}`,
    describeParameter(schema, parameters.required.includes(key)),
  ]);
  const lines = [description ? `${name}: ${description}` : name];
  if (unavailable) {
    lines.push(`Unavailable: ${unavailable}`);
  }
  if (columns) {
    const described = columns.map((column) => `${column.name} (${column.type}${column.required ? '' : ', optional'})`);
    lines.push(`Columns: ${described.join(', ')}`);
  }
  return [...lines, ...formatTable([...fileRows, ...parameterRows])];
}

/** A parameter's choices if they are few, and otherwise its type in capitals. */
function valuePlaceholder(schema: ParameterSchema): string {
  if (schema.enum && schema.enum.length <= MAX_LISTED_CHOICES) {
    return schema.enum.join('|');
  }
  return (schema.type ?? 'value').toUpperCase();
}

function describeParameter(schema: ParameterSchema, isRequired: boolean): string {
  const sentences: string[] = [];
  if (isRequired) {
    sentences.push('Required.');
  }
  if (schema.description) {
    sentences.push(schema.description);
  }
  if (schema.default !== undefined) {
    sentences.push(`Default: ${JSON.stringify(schema.default)}.`);
  }
  return sentences.join(' ');
}

export function describeReject({ step, file, line, errors, correctedBy }: RejectedRecord): string {
  const note = correctedBy ? ` (corrected by ${correctedBy})` : '';
  return `${file ?? step}${line ? ` line ${line}` : ''}, ${describeFieldErrors(errors)}${note}`.replace(/\n/g, '\\n');
}

export function rejectAsJsonLine(reject: RejectedRecord): string {
  const { step, phase, kind, file = null, line = null, raw = null, errors, correctedBy } = reject;
  return `${JSON.stringify({ step, phase, kind, file, line, raw, errors, correctedBy })}\n`;
}
