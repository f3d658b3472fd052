import { constants, createReadStream } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { messageOf } from '../core/errors.js';
import type { JobDescription } from '../launch/registry/job-registry.js';
import type { InputFile, Parameters } from './backend.js';
import { UsageError } from './exit-codes.js';

const READ_BUFFER_BYTES = 1024 * 1024;

/** Parses the values of `--param`. A name that comes several times makes a list. */
export function parametersOf(pairs: readonly string[]): Parameters {
  const values = new Map<string, string | string[]>();
  for (const pair of pairs) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (name === undefined || value === undefined) {
      throw new UsageError(`--param ${pair} is not name=value.`);
    }
    values.set(name, values.has(name) ? [values.get(name)!, value].flat() : value);
  }
  return Object.fromEntries(values);
}

/**
 * Turns the values of `--file` into input files, which are opened when they are read. Each value is a path or `-` for
 * standard input, after `name=` where a job takes several kinds of file.
 */
export async function filesOf(
  given: readonly string[],
  job: JobDescription,
  signal: AbortSignal,
): Promise<InputFile[]> {
  const fields = Object.keys(job.files);
  const files: InputFile[] = [];
  for (const text of given) {
    const namedField = fields.find((each) => text.startsWith(`${each}=`));
    const field = namedField ?? fields[0];
    const path = namedField ? text.slice(namedField.length + 1) : text;
    if (field === undefined) {
      throw new UsageError(`The job ${job.name} takes no file.`);
    }
    if (path !== '-') {
      await assertReadable(path);
    }
    const open = () => (path === '-' ? process.stdin : createReadStream(path, { highWaterMark: READ_BUFFER_BYTES }));
    const content = { [Symbol.asyncIterator]: () => addAbortSignal(signal, open())[Symbol.asyncIterator]() };
    files.push({ field, name: path === '-' ? 'stdin' : basename(path), content });
  }
  const missing = fields.find(
    (field) => job.files[field] !== 'optional' && !files.some((file) => file.field === field),
  );
  if (missing) {
    throw new UsageError(`${job.name} needs --file ${missing === fields[0] ? '' : `${missing}=`}PATH.`);
  }
  return files;
}

async function assertReadable(path: string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (!found || found.isDirectory()) {
    throw new UsageError(`There is no file at ${path}.`);
  }
  await access(path, constants.R_OK).catch((error: unknown) => {
    throw new UsageError(`${path} cannot be read: ${messageOf(error)}.`);
  });
}
