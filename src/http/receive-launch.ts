import type { JobDefinition } from '../core/definition.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import type { Upload } from '../storage/upload.js';
import type { HttpSettings } from './http-settings.js';
import { checkJsonLimits } from './json-limits.js';
import { receiveMultipart } from './multipart.js';
import { queryOf } from './queries.js';
import {
  streamBody,
  isParametersBody,
  readJsonBody,
  MAX_JSON_BYTES,
  parametersIn,
  wasParsedByHost,
} from './request-body.js';
import type { RouteRequest } from './route-request.js';

const FORM_TYPE = 'application/x-www-form-urlencoded';

/** The extension of a file that is sent as the body without a name, by its content type. */
const EXTENSIONS: [RegExp, string][] = [
  [/spreadsheetml/, '.xlsx'],
  [/ms-excel\.sheet\.binary/, '.xlsb'],
  [/ms-excel\.sheet\.macroenabled/, '.xlsm'],
  [/ms-excel/, '.xls'],
  [/opendocument\.spreadsheet/, '.ods'],
  [/csv/, '.csv'],
  [/tab-separated/, '.tsv'],
  [/ndjson|jsonl/, '.jsonl'],
  [/json/, '.json'],
  [/xml/, '.xml'],
];

/** Adds a request's files to the upload, and returns its parameters. The body is multipart, JSON or a single file. */
export async function receiveLaunch(request: RouteRequest, upload: Upload, job: JobDefinition, settings: HttpSettings) {
  const type = (request.headers['content-type'] ?? '').toLowerCase();
  const query = [...queryOf(request)];
  const [field] = Object.keys(job.files ?? {});
  if (type.startsWith('multipart/')) {
    const parts = await receiveMultipart(request, upload, settings);
    assertNoFileSentAsText(parts, upload, job);
    // Some clients send an empty text part for a file input that was left empty.
    const parameterParts = parts.filter(([name, value]) => value !== '' || !job.files?.[name]);
    return parametersFromPairs([...query, ...parameterParts]);
  }
  if (field === undefined) {
    const body = await readJsonBody(request, settings);
    return { ...parametersFromPairs(query), ...parametersIn(body) };
  }

  if (wasParsedByHost(request) && !Buffer.isBuffer(request.body)) {
    if (isParametersBody(request.body)) {
      checkJsonLimits(request.body);
      return { ...parametersFromPairs(query), ...request.body.parameters };
    }
    throw new BatchRequestError(
      'invalid',
      `A body parser took this ${type} file. Send it as application/octet-stream.`,
    );
  }
  const pieces = wasParsedByHost(request) ? [request.body as Buffer] : streamBody(request, settings);
  const content = type.startsWith(FORM_TYPE) ? requireLineBreak(pieces) : pieces;
  await upload.add(field, bodyFileNameOf(request, type), content);
  const size = upload.files[0]!.size;
  // A JSON body is a launch's parameters if it looks like them, and otherwise a file like any other.
  const mayBeParameters = type.startsWith('application/json') && size <= MAX_JSON_BYTES;
  const body = mayBeParameters ? tryParseJson(await upload.readText(0)) : null;
  if (size === 0 || isParametersBody(body)) {
    upload.dropLast();
  }
  const bodyParameters = isParametersBody(body) ? body.parameters : undefined;
  checkJsonLimits(bodyParameters);
  return { ...parametersFromPairs(query), ...bodyParameters };
}

/** Throws if a required file is missing and a text part has its name, which is a common slip with curl. */
function assertNoFileSentAsText(parts: readonly [string, string][], upload: Upload, job: JobDefinition): void {
  for (const [name, count] of Object.entries(job.files ?? {})) {
    if (count === 'optional' || upload.files.some(({ field }) => field === name)) {
      continue;
    }
    if (!parts.some(([part, value]) => part === name && value !== '')) {
      continue;
    }
    throw new BatchRequestError(
      'invalid',
      `The part "${name}" is text, and must be a file with a filename. With curl, write -F ${name}=@path.`,
    );
  }
}

/**
 * Passes the body on, and throws at its end if it had no line break. `curl -d @file` sends a form without the file's
 * line breaks, which would be read as a header and no records.
 */
async function* requireLineBreak(pieces: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  let isEmpty = true;
  let hasLineBreak = false;
  for await (const piece of pieces) {
    isEmpty &&= piece.length === 0;
    hasLineBreak ||= piece.includes('\n') || piece.includes('\r');
    yield piece;
  }
  if (isEmpty || hasLineBreak) {
    return;
  }
  throw new BatchRequestError(
    'invalid',
    'The body is a form without line breaks, and curl -d removes those of a file. ' +
      "Send it as multipart, or with --data-binary and the file's own Content-Type.",
  );
}

function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** Turns names and values into parameters. A name that occurs several times gives a list. */
export function parametersFromPairs(pairs: readonly [string, string][]): object {
  const values = new Map<string, string[]>();
  for (const [name, value] of pairs) {
    values.set(name, [...(values.get(name) ?? []), value]);
  }
  return Object.fromEntries([...values].map(([name, list]) => [name, list.length === 1 ? list[0] : list]));
}

/** The name of a file that is sent as the body: from `Content-Disposition`, or else made up from the content type. */
function bodyFileNameOf(request: RouteRequest, type: string): string {
  const disposition = request.headers['content-disposition'] ?? '';
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(disposition)?.[1];
  if (encoded) {
    // Unlike `decodeURIComponent`, `URLSearchParams` tolerates a broken % escape.
    const escaped = encoded.replace(/[+&]/g, encodeURIComponent);
    return new URLSearchParams(`name=${escaped}`).get('name')!;
  }
  const plain = /filename=(?:"([^"]+)"|([^;"]+))/i.exec(disposition);
  // Node decodes headers as Latin-1, but clients send the name in UTF-8.
  if (plain) {
    return Buffer.from(plain[1] ?? plain[2]!, 'latin1').toString();
  }
  const extension = EXTENSIONS.find(([pattern]) => pattern.test(type))?.[1] ?? '';
  return `upload${extension}`;
}
