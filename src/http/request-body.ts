import { isPlainObject } from '../core/json.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import type { HttpSettings } from './http-settings.js';
import { checkJsonLimits } from './json-limits.js';
import type { RouteRequest } from './route-request.js';

export const MAX_JSON_BYTES = 1024 * 1024;

type Limits = Pick<HttpSettings, 'maxUploadBytes' | 'uploadIdleSeconds'>;

/** Streams the body within the limits. A consumer that stops early leaves the connection open for the response. */
export async function* streamBody(
  request: RouteRequest,
  { maxUploadBytes, uploadIdleSeconds }: Limits,
): AsyncGenerator<Buffer> {
  const tooLarge = () =>
    new BatchRequestError('too-large', `The request is over the limit of ${maxUploadBytes} bytes.`);
  if (Number(request.headers['content-length']) > maxUploadBytes) {
    throw tooLarge();
  }
  const pieces = request.iterator({ destroyOnReturn: false }) as AsyncIterator<Buffer, undefined>;
  let receivedBytes = 0;
  try {
    for (;;) {
      const { done, value } = await withIdleTimeout(uploadIdleSeconds, pieces.next());
      if (done) {
        return;
      }
      receivedBytes += value.length;
      if (receivedBytes > maxUploadBytes) {
        throw tooLarge();
      }
      yield value;
    }
  } finally {
    void pieces.return?.();
  }
}

function withIdleTimeout<T>(seconds: number, promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const onIdle = () => reject(new BatchRequestError('idle', `The upload sent nothing for ${seconds} s.`));
    const timer = setTimeout(onIdle, seconds * 1000);
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Whether a body parser of the host has taken the body already. */
export function wasParsedByHost(request: RouteRequest): boolean {
  return request.readableEnded && request.body !== undefined;
}

/** Reads a small JSON body. An empty body counts as `{}`. */
export async function readJsonBody(
  request: RouteRequest,
  limits: Limits,
  expectedShape = '{"parameters": {…}}, or no body',
): Promise<unknown> {
  const body = wasParsedByHost(request) ? request.body : await parseBody(request, limits, expectedShape);
  checkJsonLimits(body);
  return body;
}

async function parseBody(request: RouteRequest, limits: Limits, expectedShape: string): Promise<unknown> {
  const pieces: Buffer[] = [];
  for await (const piece of streamBody(request, { ...limits, maxUploadBytes: MAX_JSON_BYTES })) {
    pieces.push(piece);
  }
  const text = Buffer.concat(pieces).toString();
  try {
    return text.trim() === '' ? {} : JSON.parse(text);
  } catch {
    throw new BatchRequestError('invalid', `The body is not valid JSON. Send ${expectedShape}.`);
  }
}

/** Whether the body is `{"parameters": {…}}` or `{}`, with no other key. */
export function isParametersBody(body: unknown): body is { parameters?: object } {
  if (!isPlainObject(body) || Object.keys(body).some((key) => key !== 'parameters')) {
    return false;
  }
  return body.parameters === undefined || isPlainObject(body.parameters);
}

export function parametersIn(body: unknown): object {
  if (isParametersBody(body)) {
    return body.parameters ?? {};
  }
  throw new BatchRequestError('invalid', 'The JSON body must be {"parameters": {…}} and nothing else.');
}
