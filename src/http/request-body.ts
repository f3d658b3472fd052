import type { Request } from 'express';
import { isPlainObject } from '../core/json.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import type { HttpSettings } from './http-settings.js';

export const MAX_JSON_BYTES = 1024 * 1024;

type Limits = Pick<HttpSettings, 'maxUploadBytes' | 'uploadIdleSeconds'>;

/** The body as it comes, within the limits. Leaving it early keeps the connection open for the answer. */
export async function* bodyOf(request: Request, { maxUploadBytes, uploadIdleSeconds }: Limits): AsyncGenerator<Buffer> {
  const tooLarge = () =>
    new BatchRequestError('too-large', `The request is over the limit of ${maxUploadBytes} bytes.`);
  if (Number(request.headers['content-length']) > maxUploadBytes) throw tooLarge();
  const pieces = request.iterator({ destroyOnReturn: false }) as AsyncIterator<Buffer, undefined>;
  try {
    for (let size = 0; ;) {
      const { done, value } = await withinSeconds(uploadIdleSeconds, pieces.next());
      if (done) return;
      if ((size += value.length) > maxUploadBytes) throw tooLarge();
      yield value;
    }
  } finally {
    void pieces.return?.();
  }
}

function withinSeconds<T>(seconds: number, promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const idle = () => reject(new BatchRequestError('idle', `The upload sent nothing for ${seconds} s.`));
    const timer = setTimeout(idle, seconds * 1000);
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Whether a body parser of the host has taken the body already. */
export function wasParsed(request: Request): boolean {
  return request.readableEnded && request.body !== undefined;
}

/** A small JSON body; `{}` when there is none. */
export async function jsonBodyOf(
  request: Request,
  limits: Limits,
  shape = '{"parameters": {…}}, or no body',
): Promise<unknown> {
  if (wasParsed(request)) return request.body;
  const pieces: Buffer[] = [];
  for await (const piece of bodyOf(request, { ...limits, maxUploadBytes: MAX_JSON_BYTES })) pieces.push(piece);
  const text = Buffer.concat(pieces).toString();
  try {
    return text.trim() === '' ? {} : JSON.parse(text);
  } catch {
    throw new BatchRequestError('invalid', `The body is not valid JSON. Send ${shape}.`);
  }
}

export function isParametersBody(body: unknown): body is { parameters?: object } {
  if (!isPlainObject(body) || Object.keys(body).some((key) => key !== 'parameters')) return false;
  return body.parameters === undefined || isPlainObject(body.parameters);
}

export function parametersIn(body: unknown): object {
  if (isParametersBody(body)) return body.parameters ?? {};
  throw new BatchRequestError('invalid', 'The JSON body must be {"parameters": {…}} and nothing else.');
}
