import { setTimeout as sleep } from 'node:timers/promises';
import { causesOf, ConstraintError, FatalError, TransientError } from '../../core/errors.js';
import type { Endpoint } from './endpoints.js';
import type { Message } from './message.js';

/** The options of `httpWriter` that apply to a single request, with their defaults filled in. */
export interface SendPolicy {
  readonly method: string;
  readonly attempts: number;
  readonly maxWaitSeconds: number;
  readonly rejectOn: readonly number[];
}

/** Why a request did not succeed. It has no status if no response arrived. */
interface RequestFailure {
  readonly problem: string;
  readonly status?: number;
  readonly retryAfterMs?: number;
}

const EXCERPT_BYTES = 4096;
const EXCERPT_LENGTH = 300;
const FIRST_BACKOFF_MS = 200;
const MAX_BACKOFF_MS = 10_000;
/** Request Timeout, Too Early and Too Many Requests. */
const RETRYABLE_CLIENT_STATUSES = [408, 425, 429];

/** When each endpoint may be called again. A `Retry-After` holds back all requests of this process to that endpoint. */
const pausedUntilByEndpoint = new WeakMap<Endpoint, number>();

/** Sends requests to one endpoint, and tries again where that may help. */
export class Sender {
  constructor(
    private readonly endpoint: Endpoint,
    private readonly policy: SendPolicy,
  ) {}

  /** Resolves to an error if the endpoint refuses this content, and to undefined if it accepts it. Other failures throw. */
  async send(message: Message, signal: AbortSignal): Promise<ConstraintError | undefined> {
    const { attempts, maxWaitSeconds, rejectOn } = this.policy;
    for (let attempt = 1; ; attempt++) {
      while (Date.now() < this.pausedUntil) {
        await sleep(this.pausedUntil - Date.now(), undefined, { signal });
      }
      const failure = await this.request(message, signal);
      if (!failure) {
        return undefined;
      }
      const { status, retryAfterMs } = failure;
      const problem = `HTTP endpoint "${this.endpoint.name}" ${failure.problem}`;
      if (status !== undefined && !isRetryable(status, retryAfterMs)) {
        if (rejectOn.includes(status)) {
          return new ConstraintError(problem);
        }
        throw new FatalError(`${problem}. Check its URL and credentials.`);
      }
      if (retryAfterMs !== undefined) {
        if (retryAfterMs > maxWaitSeconds * 1000) {
          throw new FatalError(`${problem}. It asks to wait ${Math.ceil(retryAfterMs / 1000)} s: restart after that.`);
        }
        pausedUntilByEndpoint.set(this.endpoint, Math.max(this.pausedUntil, Date.now() + retryAfterMs));
      }
      if (attempt >= attempts) {
        throw new TransientError(problem);
      }
      if (retryAfterMs === undefined) {
        await sleep(backoffMs(attempt), undefined, { signal });
      }
    }
  }

  private get pausedUntil(): number {
    return pausedUntilByEndpoint.get(this.endpoint) ?? 0;
  }

  /** Makes one request, and resolves to undefined if it succeeds. It throws only if the signal is aborted. */
  async request(
    { key, body, path }: Pick<Message, 'key' | 'body'> & Partial<Pick<Message, 'path'>>,
    signal: AbortSignal,
    extraHeaders: Readonly<Record<string, string>> = {},
  ): Promise<RequestFailure | undefined> {
    const { endpoint } = this;
    const url = new URL(endpoint.url);
    if (path) {
      url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
    }
    const headers = new Headers(endpoint.headers);
    if (!headers.has('content-type')) {
      headers.set('content-type', 'application/json');
    }
    headers.set('idempotency-key', key);
    for (const [name, value] of Object.entries(extraHeaders)) {
      headers.set(name, value);
    }

    signal.throwIfAborted();
    const controller = new AbortController();
    const abort = () => controller.abort();
    const timer = setTimeout(abort, endpoint.timeoutSeconds * 1000);
    signal.addEventListener('abort', abort);
    try {
      // Following a redirect would turn a POST into a GET, or take the secrets to an address that nobody configured.
      const { method } = this.policy;
      const response = await fetch(url, { method, headers, body, redirect: 'manual', signal: controller.signal });
      const text = await readStartOfBody(response);
      if (response.ok) {
        return undefined;
      }
      const excerpt = excerptOf(endpoint.redact(text));
      const { status } = response;
      const retryAfterMs = parseRetryAfter(response.headers.get('retry-after'));
      const problem = excerpt ? `answered ${status}: ${excerpt}` : `answered ${status}`;
      return { status, retryAfterMs, problem };
    } catch (error) {
      signal.throwIfAborted();
      if (controller.signal.aborted) {
        return { problem: `did not answer within ${endpoint.timeoutSeconds} s` };
      }
      const { code, message } = causesOf(error).at(-1) as NodeJS.ErrnoException;
      return { problem: `could not be reached (${code ?? endpoint.redact(message)})` };
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    }
  }
}

/** Whether the same request may succeed later. */
export function isRetryable(status: number, retryAfterMs?: number): boolean {
  // A 409 with `Retry-After` is how an endpoint says that it is still working on the same key.
  const isStillInProgress = status === 409 && retryAfterMs !== undefined;
  return status >= 500 || RETRYABLE_CLIENT_STATUSES.includes(status) || isStillInProgress;
}

/** Exponential backoff, with jitter so that concurrent requests do not all retry at the same moment. */
function backoffMs(attempt: number): number {
  const delay = Math.min(FIRST_BACKOFF_MS * 2 ** (attempt - 1), MAX_BACKOFF_MS);
  const jitter = 0.5 + Math.random() / 2;
  return delay * jitter;
}

/** The wait in milliseconds that a `Retry-After` header asks for, as a number of seconds or as a date. */
function parseRetryAfter(value: string | null): number | undefined {
  if (value === null) {
    return undefined;
  }
  const ms = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}

/** The start of a response's text on one line, for a message. */
function excerptOf(text: string): string {
  const oneLine = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  // The cut may leave half of a surrogate pair.
  return oneLine.slice(0, EXCERPT_LENGTH).replace(/\p{Cs}/u, '');
}

/** Reads enough of a body for an excerpt. A short one is read to its end, which frees the connection for reuse. */
async function readStartOfBody(response: Response): Promise<string> {
  let bytes = Buffer.alloc(0);
  try {
    for await (const piece of response.body ?? []) {
      bytes = Buffer.concat([bytes, piece as Uint8Array]);
      if (bytes.length >= EXCERPT_BYTES) {
        break;
      }
    }
  } catch {
    // A broken body is ignored, because the status has arrived and decides the outcome.
  }
  return bytes.toString();
}
