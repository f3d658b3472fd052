import { createHash } from 'node:crypto';
import type { JobDefinition } from '../../core/definition.js';
import { type Json, stringifyWithBigInts } from '../../core/json.js';
import type { UploadedFile } from '../../core/uploaded-file.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { isBlank, parameterNamesOf, parseParameters } from '../../schema/parameters/parameters.js';
import { BatchRequestError } from './request-error.js';

/** Throws if the job says that it cannot run in this application. */
export function assertAvailable({ name, unavailable }: JobDefinition): void {
  if (unavailable) {
    throw new BatchRequestError('conflict', `The job ${name} is unavailable: ${unavailable}`);
  }
}

/** Throws unless the job has opted in to checks. */
export function assertCheckable({ name, checkable }: JobDefinition): void {
  if (!checkable) {
    throw new BatchRequestError('conflict', `The job ${name} cannot be checked: it does not declare checkable.`);
  }
}

/** The SHA-256 of the parts as JSON. These hashes are stored, so the result must never change. */
export function hashOf(...parts: unknown[]): string {
  const text = stringifyWithBigInts(parts);
  return createHash('sha256').update(text).digest('hex');
}

/** Validates the given parameters, laid over `base`, and returns them in the form in which they are stored. */
export function checkParameters(job: JobDefinition, given: object, base?: Record<string, Json>): Record<string, Json> {
  const { values, errors } = parseParameters(job.parameters, given, base);
  if (errors.length === 0) {
    return values;
  }
  const problems = errors.map(({ field, message }) =>
    field === null || message.startsWith(`${field} `) ? message : `${field}: ${message}`,
  );
  throw new BatchRequestError('invalid', `Bad parameters for ${job.name}. ${problems.join('; ')}.`);
}

/** Throws if a stored parameter has been renamed or removed. Its value would be lost, and a default used instead. */
export function assertNoneDropped(job: JobDefinition, stored: Readonly<Record<string, Json>>): void {
  const name = removedParameterNames(job, stored).find((each) => stored[each] !== null);
  if (name === undefined) {
    return;
  }
  throw new BatchRequestError(
    'conflict',
    `The job has changed since this instance was launched: it no longer takes the parameter "${name}". Restart it with the former code, or with "${name}" set to empty and its value under the new name, if there is one.`,
  );
}

/** Returns the parameters of a restart. One that the job no longer declares is discarded by setting it to empty. */
export function changeParameters(job: JobDefinition, stored: Record<string, Json>, changes: object) {
  const blankNames = Object.entries(changes)
    .filter(([, value]) => isBlank(value))
    .map(([name]) => name);
  const discardedNames = removedParameterNames(job, stored).filter((name) => blankNames.includes(name));
  const withoutDiscarded = <Value>(values: Record<string, Value>) =>
    Object.fromEntries(Object.entries(values).filter(([name]) => !discardedNames.includes(name)));
  assertNoneDropped(job, withoutDiscarded(stored));
  return checkParameters(job, withoutDiscarded({ ...changes }), stored);
}

/** The stored parameters that the job no longer declares. */
function removedParameterNames({ parameters: type }: JobDefinition, stored: Readonly<Record<string, Json>>): string[] {
  const declared = parameterNamesOf(type);
  return Object.keys(stored).filter((name) => !declared.includes(name));
}

/** Throws unless the uploaded files are the ones that the job declares, and none of them is empty. */
export function checkFiles(
  { name: jobName, files: declared = {} }: JobDefinition,
  files: readonly UploadedFile[],
): void {
  const refuse = (problem: string) => new BatchRequestError('invalid', problem);
  const fields = Object.keys(declared);
  for (const { field, name, size } of files) {
    if (fields.length === 0) {
      throw refuse(`The job ${jobName} takes no file.`);
    }
    if (!fields.includes(field)) {
      throw refuse(`No file is called "${field}" in ${jobName}. It takes: ${fields.join(', ')}.`);
    }
    if (size === 0) {
      throw refuse(`The file ${name} is empty.`);
    }
  }
  for (const [field, count] of Object.entries(declared)) {
    const given = files.filter((file) => file.field === field).length;
    if (given === 0 && count !== 'optional') {
      throw refuse(`The file "${field}" is missing or empty. Send it as a file part of that name, or as the body.`);
    }
    if (given > 1 && count !== 'many') {
      throw refuse(`${jobName} takes one "${field}", and ${given} were sent.`);
    }
  }
}

/** The hash of the identifying parameters, which names an instance. It is null if every launch is a new instance. */
export function identityHashOf(
  { name, identifying = [] }: JobDefinition,
  parameters: Record<string, Json>,
): string | null {
  if (identifying.length === 0) {
    return null;
  }
  const given = [...identifying].sort().filter((key) => parameters[key] !== undefined);
  return hashOf(name, ...given.map((key) => [key, parameters[key]]));
}

/** Throws unless another execution may follow `latest`, the last of its instance. */
export function assertRestartable(job: JobDefinition, { id, status, purpose }: JobExecutionEntity): void {
  const refuse = (problem: string) => new BatchRequestError('conflict', `This instance of ${job.name} ${problem}.`);
  if (purpose === 'check') {
    throw refuse('is a check, which cannot be restarted. Check the file again');
  }
  if (status === 'COMPLETED') {
    throw refuse(`has already completed, in execution ${id}`);
  }
  if (status === 'ABANDONED') {
    throw refuse(`was abandoned, in execution ${id}. To start over, delete that execution and launch again`);
  }
  if (status !== 'FAILED' && status !== 'STOPPED') {
    throw refuse(`is already running, as execution ${id}`);
  }
  if (job.restartable === false) {
    throw refuse('cannot be run again: the job is not restartable');
  }
}

/**
 * Returns the files of a launch that restarts `previous`, under the names that the instance's checkpoints know. Throws
 * if their content differs, because the steps that have completed would never read it.
 */
export function filesOfRelaunch(
  job: JobDefinition,
  previous: JobExecutionEntity,
  files: readonly UploadedFile[],
): UploadedFile[] {
  const unmatched = [...previous.files];
  const matched: UploadedFile[] = [];
  for (const { field, sha256 } of files) {
    const index = unmatched.findIndex((file) => file.field === field);
    if (unmatched[index]?.sha256 === sha256) {
      matched.push(...unmatched.splice(index, 1));
    }
  }
  if (matched.length === files.length && unmatched.length === 0) {
    return matched;
  }
  throw new BatchRequestError(
    'conflict',
    `This instance of ${job.name} began with other files, in execution ${previous.id}. Restart that execution to go on with them. To start over with new files, abandon it, delete it and launch again; what it wrote to its targets stays.`,
  );
}
