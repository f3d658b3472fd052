import { authorization, BASE, keyEvents } from './key.js';

export type Query = Readonly<Record<string, string | number | undefined>>;

/** A refusal by the server, or with the status 0 no answer at all. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const unreachable = () => new ApiError(0, 'The server cannot be reached.');

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** A template tag whose values stay one path segment each. */
export function path(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

export function withQuery(address: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `${address}?${new URLSearchParams(given)}` : address;
}

export function refusal(status: number, body: string): ApiError {
  if (status === 401) keyEvents.dispatchEvent(new Event('refused'));
  try {
    const { detail } = JSON.parse(body) as { detail?: unknown };
    if (typeof detail === 'string') return new ApiError(status, detail);
  } catch {
    // A proxy's own error page.
  }
  return new ApiError(status, `The server answered with the status ${status}.`);
}

interface Options {
  readonly method?: string;
  readonly body?: object;
  readonly accept?: string;
  readonly signal?: AbortSignal;
}

let clockOffset = 0;

/** The time by the server's clock, which is what the times of a run are to be held against. */
export const serverNow = () => Date.now() + clockOffset;

/** The answer, if it is a success. */
export async function request(address: string, { method, body, accept = 'application/json', signal }: Options = {}) {
  const headers = { ...authorization(), Accept: accept, ...(body && { 'Content-Type': 'application/json' }) };
  const response = await fetch(BASE + address, { method, headers, body: JSON.stringify(body), signal }).catch(() => {
    throw unreachable();
  });
  // The header counts whole seconds, so it only corrects a clock that is further off than that.
  const offset = Date.parse(response.headers.get('Date') ?? '') - Date.now();
  clockOffset = Math.abs(offset) > 2000 ? offset : 0;
  if (!response.ok) throw refusal(response.status, await response.text());
  return response;
}

export async function requestJson<Answer>(address: string, options?: Options): Promise<Answer> {
  return (await (await request(address, options)).json()) as Answer;
}

/** Ends early when the signal aborts. */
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
