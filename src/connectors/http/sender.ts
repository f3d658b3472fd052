import { setTimeout as sleep } from 'node:timers/promises';
import { causesOf, ConstraintError, FatalError, TransientError } from '../../core/errors.js';
import type { Endpoint } from './endpoints.js';
import type { Message } from './message.js';

export interface SendPolicy {
  readonly method: string;
  readonly attempts: number;
  readonly maxWaitSeconds: number;
  readonly rejectOn: readonly number[];
}

type Answer = { readonly problem: string; readonly status?: number; readonly retryAfterMs?: number };

const EXCERPT_BYTES = 4096;
const EXCERPT_LENGTH = 300;

/** A `Retry-After` speaks for the endpoint, so it holds back every request of this process. */
const pauses = new WeakMap<Endpoint, number>();

/** Sends requests to one endpoint, and tries again where that may help. */
export class Sender {
  constructor(
    private readonly endpoint: Endpoint,
    private readonly policy: SendPolicy,
  ) {}

  /** Resolves to the refusal, where the endpoint will not take this content. */
  async send(message: Message, signal: AbortSignal): Promise<ConstraintError | undefined> {
    const { attempts, maxWaitSeconds, rejectOn } = this.policy;
    for (let attempt = 1; ; attempt++) {
      while (Date.now() < this.pausedUntil) await sleep(this.pausedUntil - Date.now(), undefined, { signal });
      const answer = await this.request(message, signal);
      if (!answer) return undefined;
      const { status, retryAfterMs } = answer;
      const problem = `HTTP endpoint "${this.endpoint.name}" ${answer.problem}`;
      if (status !== undefined && !isRetryable(status, retryAfterMs)) {
        if (rejectOn.includes(status)) return new ConstraintError(problem);
        throw new FatalError(`${problem}. Check its URL and credentials.`);
      }
      if (retryAfterMs !== undefined) {
        if (retryAfterMs > maxWaitSeconds * 1000) {
          throw new FatalError(`${problem}. It asks to wait ${Math.ceil(retryAfterMs / 1000)} s: restart after that.`);
        }
        pauses.set(this.endpoint, Math.max(this.pausedUntil, Date.now() + retryAfterMs));
      }
      if (attempt >= attempts) throw new TransientError(problem);
      if (retryAfterMs === undefined) await sleep(backoffMs(attempt), undefined, { signal });
    }
  }

  private get pausedUntil(): number {
    return pauses.get(this.endpoint) ?? 0;
  }

  private async request({ key, body, path }: Message, stop: AbortSignal): Promise<Answer | undefined> {
    const { endpoint } = this;
    const url = new URL(endpoint.url);
    if (path) url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
    const headers = new Headers(endpoint.headers);
    if (!headers.has('content-type')) headers.set('content-type', 'application/json');
    headers.set('idempotency-key', key);

    stop.throwIfAborted();
    const controller = new AbortController();
    const abort = () => controller.abort();
    const timer = setTimeout(abort, endpoint.timeoutSeconds * 1000);
    stop.addEventListener('abort', abort);
    try {
      // Following a redirect would turn a POST into a GET, or take the secrets to an address that nobody configured.
      const { method } = this.policy;
      const response = await fetch(url, { method, headers, body, redirect: 'manual', signal: controller.signal });
      const text = await startOf(response);
      if (response.ok) return undefined;
      const excerpt = endpoint
        .redact(text)
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim()
        .slice(0, EXCERPT_LENGTH)
        .replace(/\p{Cs}/u, '');
      const { status } = response;
      const retryAfterMs = parseRetryAfter(response.headers.get('retry-after'));
      return { status, retryAfterMs, problem: `answered ${status}${excerpt && `: ${excerpt}`}` };
    } catch (error) {
      stop.throwIfAborted();
      if (controller.signal.aborted) return { problem: `did not answer within ${endpoint.timeoutSeconds} s` };
      const { code, message } = causesOf(error).at(-1) as NodeJS.ErrnoException;
      return { problem: `could not be reached (${code ?? endpoint.redact(message)})` };
    } finally {
      clearTimeout(timer);
      stop.removeEventListener('abort', abort);
    }
  }
}

/** A 409 with `Retry-After` is how an endpoint says that the same key is still being worked on. */
export function isRetryable(status: number, retryAfterMs?: number): boolean {
  return status >= 500 || [408, 425, 429].includes(status) || (status === 409 && retryAfterMs !== undefined);
}

function backoffMs(attempt: number): number {
  return Math.min(200 * 2 ** (attempt - 1), 10_000) * (0.5 + Math.random() / 2);
}

function parseRetryAfter(value: string | null): number | undefined {
  if (value === null) return undefined;
  const ms = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}

/** A short answer is read to its end, which frees the connection for the next request. */
async function startOf(response: Response): Promise<string> {
  let bytes = Buffer.alloc(0);
  try {
    for await (const piece of response.body ?? []) {
      bytes = Buffer.concat([bytes, piece as Uint8Array]);
      if (bytes.length >= EXCERPT_BYTES) break;
    }
  } catch {
    // The status has arrived, and it alone decides.
  }
  return bytes.toString();
}
