import { readFile } from 'node:fs/promises';
import type { Request } from 'express';
import type { JobDefinition } from '../core/definition.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import type { Upload } from '../storage/upload.js';
import type { HttpSettings } from './http-settings.js';
import { receiveMultipart } from './multipart.js';
import { queryOf } from './queries.js';
import { bodyOf, isParametersBody, jsonBodyOf, MAX_JSON_BYTES, parametersIn, wasParsed } from './request-body.js';

const FORM = 'application/x-www-form-urlencoded';

const EXTENSIONS: [RegExp, string][] = [
  [/spreadsheetml/, '.xlsx'],
  [/csv/, '.csv'],
  [/tab-separated/, '.tsv'],
  [/ndjson|jsonl/, '.jsonl'],
  [/json/, '.json'],
  [/xml/, '.xml'],
];

/** Takes a launch in any of its three forms: brings its files to disk, and returns its parameters. */
export async function receiveLaunch(request: Request, upload: Upload, job: JobDefinition, settings: HttpSettings) {
  const type = (request.headers['content-type'] ?? '').toLowerCase();
  const query = [...queryOf(request)];
  const [field] = Object.keys(job.files ?? {});
  if (type.startsWith('multipart/')) {
    const parts = await receiveMultipart(request, upload, settings);
    refuseTextForFile(parts, upload, job);
    return collect([...query, ...parts.filter(([name, value]) => !(value === '' && job.files?.[name]))]);
  }
  if (field === undefined) return { ...collect(query), ...parametersIn(await jsonBodyOf(request, settings)) };

  if (wasParsed(request) && !Buffer.isBuffer(request.body)) {
    if (isParametersBody(request.body)) return { ...collect(query), ...request.body.parameters };
    throw new BatchRequestError(
      'invalid',
      `A body parser took this ${type} file. Send it as application/octet-stream.`,
    );
  }
  const pieces = wasParsed(request) ? [request.body as Buffer] : bodyOf(request, settings);
  await upload.add(field, rawFileName(request, type), type.startsWith(FORM) ? withLineBreak(pieces) : pieces);
  const size = upload.files[0]!.size;
  // A JSON body is a launch's parameters if it looks like them, and otherwise a file like any other.
  const body = type.startsWith('application/json') && size <= MAX_JSON_BYTES ? await parseFile(upload.pathOf(0)) : null;
  if (size === 0 || isParametersBody(body)) upload.dropLast();
  return { ...collect(query), ...(isParametersBody(body) && body.parameters) };
}

function refuseTextForFile(parts: readonly [string, string][], upload: Upload, job: JobDefinition): void {
  for (const [name, count] of Object.entries(job.files ?? {})) {
    if (count === 'optional' || upload.files.some(({ field }) => field === name)) continue;
    if (!parts.some(([part, value]) => part === name && value !== '')) continue;
    throw new BatchRequestError(
      'invalid',
      `The part "${name}" is text, and must be a file with a filename. With curl, write -F ${name}=@path.`,
    );
  }
}

/** `curl -d @file` sends a form without the file's line breaks, which would pass as a header and no records. */
async function* withLineBreak(pieces: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  let [isEmpty, hasBreak] = [true, false];
  for await (const piece of pieces) {
    isEmpty &&= piece.length === 0;
    hasBreak ||= piece.includes('\n') || piece.includes('\r');
    yield piece;
  }
  if (isEmpty || hasBreak) return;
  throw new BatchRequestError(
    'invalid',
    'The body is a form without line breaks, and curl -d removes those of a file. ' +
      "Send it as multipart, or with --data-binary and the file's own Content-Type.",
  );
}

async function parseFile(path: string): Promise<unknown> {
  const text = await readFile(path, 'utf8');
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** A name that comes several times makes a list. */
function collect(pairs: readonly [string, string][]): object {
  const values = new Map<string, string[]>();
  for (const [name, value] of pairs) values.set(name, [...(values.get(name) ?? []), value]);
  return Object.fromEntries([...values].map(([name, list]) => [name, list.length === 1 ? list[0] : list]));
}

function rawFileName(request: Request, type: string): string {
  const disposition = request.headers['content-disposition'] ?? '';
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(disposition)?.[1];
  if (encoded) return new URLSearchParams(`name=${encoded.replace(/[+&]/g, encodeURIComponent)}`).get('name')!;
  const plain = /filename=(?:"([^"]+)"|([^;"]+))/i.exec(disposition);
  if (plain) return Buffer.from(plain[1] ?? plain[2]!, 'latin1').toString();
  return `upload${EXTENSIONS.find(([pattern]) => pattern.test(type))?.[1] ?? ''}`;
}
