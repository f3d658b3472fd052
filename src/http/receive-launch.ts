import { readFile } from 'node:fs/promises';
import type { Request } from 'express';
import type { JobDefinition } from '../core/definition.js';
import { BatchRequestError } from '../launch/request-error.js';
import type { Upload } from '../storage/upload.js';
import type { HttpSettings } from './http-settings.js';
import { receiveMultipart } from './multipart.js';
import { queryOf } from './queries.js';
import { bodyOf, isParametersBody, jsonBodyOf, MAX_JSON_BYTES, parametersIn, wasParsed } from './request-body.js';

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
  await upload.add(field, rawFileName(request, type), wasParsed(request) ? [request.body] : bodyOf(request, settings));
  const size = upload.files[0]!.size;
  // A JSON body is a launch's parameters if it looks like them, and otherwise a file like any other.
  const body = type.startsWith('application/json') && size <= MAX_JSON_BYTES ? await parseFile(upload.pathOf(0)) : null;
  if (size === 0 || isParametersBody(body)) upload.dropLast();
  return { ...collect(query), ...(isParametersBody(body) && body.parameters) };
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
