import { type IncomingMessage, type OutgoingHttpHeaders, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { messageOf, TransientError } from '../core/errors.js';
import { UsageError } from './exit-codes.js';

export interface Call {
  readonly headers?: OutgoingHttpHeaders;
  /** A call with a body is a POST, and one without is a GET. */
  readonly body?: Iterable<string> | AsyncIterable<string | Uint8Array>;
}

const IDLE_TIMEOUT_SECONDS = 120;

/** Calls a Chunkwise server. Bodies are streamed both ways, and a redirect is never followed with the key. */
export class HttpClient {
  readonly base: string;

  constructor(
    url: string,
    private readonly apiKey: string | undefined,
  ) {
    const parsed = URL.canParse(url) ? new URL(url) : undefined;
    if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password) {
      throw new UsageError('--url must be like http://localhost:3000 or https://host/prefix, without a login in it.');
    }
    if (/[^\x20-\x7e]/.test(apiKey ?? '')) {
      throw new UsageError('The API key holds a character that cannot be sent.');
    }
    this.base = parsed.origin + parsed.pathname.replace(/\/+$/, '');
  }

  async json<Body>(path: string, call?: Call): Promise<Body> {
    const response = await this.send(path, call);
    if (!response.headers['content-type']?.includes('json')) {
      response.destroy();
      throw this.notChunkwiseError();
    }
    try {
      return (await json(response)) as Body;
    } catch (error) {
      throw this.unreachableError(error);
    }
  }

  /** Returns a successful response, and throws for any other. */
  async send(path: string, { headers, body }: Call = {}): Promise<IncomingMessage> {
    const allHeaders: OutgoingHttpHeaders = { Accept: 'application/json', ...headers };
    if (this.apiKey) {
      allHeaders.Authorization = `Bearer ${this.apiKey}`;
    }
    const startRequest = this.base.startsWith('https:') ? httpsRequest : httpRequest;
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const request = startRequest(this.base + path, {
        method: body ? 'POST' : 'GET',
        headers: allHeaders,
        timeout: IDLE_TIMEOUT_SECONDS * 1000,
      });
      request.on('response', resolve).on('error', (error) => reject(this.unreachableError(error)));
      request.on('timeout', () => request.destroy(new Error(`silent for ${IDLE_TIMEOUT_SECONDS} s`)));
      pipeline(body ?? [], request).catch((error: unknown) => reject(this.unreachableError(error)));
    });
    const { statusCode: status = 0, statusMessage } = response;
    if (status >= 200 && status < 300) {
      return response;
    }

    const problem = (await json(response).catch(() => null)) as { detail?: string } | null;
    const message = problem?.detail ?? `${this.base + path} answered ${status} ${statusMessage}.`;
    if (status === 401) {
      throw new UsageError(`${this.apiKey ? message : 'The server needs a key.'} Set CHUNKWISE_API_KEY.`);
    }
    const isRetryable = status >= 500 || status === 429 || status === 408;
    throw isRetryable ? new TransientError(message) : new UsageError(message);
  }

  notChunkwiseError(): Error {
    return new UsageError(`${this.base} does not answer as Chunkwise does. Check --url and its prefix.`);
  }

  private unreachableError(error: unknown): Error {
    return new TransientError(`The request to ${this.base} failed: ${messageOf(error)}.`, { cause: error });
  }
}
