import { authorization, BASE, keyEvents } from './key.js';

export type Query = Readonly<Record<string, string | number | undefined>>;

/** An error response from the server. The status 0 means that there was no response at all. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const unreachableError = () => new ApiError(0, 'The server cannot be reached.');

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** A template tag whose values stay one path segment each. */
export function path(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

export function withQuery(address: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `${address}?${new URLSearchParams(given)}` : address;
}

/** Turns an error response into an `ApiError`. For the status 401 it also emits `refused`. */
export function errorFromResponse(status: number, body: string): ApiError {
  if (status === 401) {
    keyEvents.dispatchEvent(new Event('refused'));
  }
  try {
    const { detail } = JSON.parse(body) as { detail?: unknown };
    if (typeof detail === 'string') {
      return new ApiError(status, detail);
    }
  } catch {
    // The body is not JSON, so it may be a proxy's own error page.
  }
  return new ApiError(status, `The server answered with the status ${status}.`);
}

interface Options {
  readonly method?: string;
  readonly body?: object;
  readonly accept?: string;
  readonly signal?: AbortSignal;
  readonly idempotencyKey?: string;
}

/** A random idempotency key. `randomUUID` is missing on plain HTTP. */
export function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

let clockOffset = 0;

/** The time by the server's clock, which is the one to compare a run's times with. */
export const serverNow = () => Date.now() + clockOffset;

/** Returns a successful response, and throws an `ApiError` for any other. */
export async function request(address: string, options: Options = {}) {
  const { method, body, accept = 'application/json', signal, idempotencyKey } = options;
  const headers: Record<string, string> = { ...authorization(), Accept: accept };
  if (body) {
    headers['Content-Type'] = 'application/json';
  }
  if (idempotencyKey) {
    headers['Idempotency-Key'] = idempotencyKey;
  }
  const response = await fetch(BASE + address, { method, headers, body: JSON.stringify(body), signal }).catch(() => {
    throw unreachableError();
  });
  // The header counts whole seconds, so it only corrects a clock that is further off than that.
  const offset = Date.parse(response.headers.get('Date') ?? '') - Date.now();
  clockOffset = Math.abs(offset) > 2000 ? offset : 0;
  if (!response.ok) {
    throw errorFromResponse(response.status, await response.text());
  }
  return response;
}

export async function requestJson<Body>(address: string, options?: Options): Promise<Body> {
  const response = await request(address, options);
  return (await response.json()) as Body;
}

/** Waits for the given time, or until the signal aborts. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal.aborted ? 0 : milliseconds);
    signal.addEventListener('abort', end);
  });
}
