import { FatalError } from '../../core/errors.js';
import { decodeIfValid, Secrets } from '../../core/secrets.js';
import { checkTimeout, NamedTargets, checkSettingKeys } from '../named-targets.js';

/** Where `httpWriter` may send items, and notifications may go. Jobs and requests know it only by its name. */
export interface HttpEndpoint {
  /** `http://` or `https://`. A user and password in it are sent as Basic authentication. */
  readonly url: string;
  /** Sent with every request, such as `Authorization`. */
  readonly headers?: Readonly<Record<string, string>>;
  /** For one request, its response included. 30 by default, 300 at most. */
  readonly timeoutSeconds?: number;
}

/** An `HttpEndpoint` whose settings have been checked. */
export interface Endpoint {
  readonly name: string;
  readonly url: URL;
  readonly headers: Headers;
  readonly timeoutSeconds: number;
  readonly secrets: readonly string[];
  /** Takes the endpoint's secrets out of text that came from it. */
  redact(text: string): string;
}

/** The configured HTTP endpoints. Inject it to check a name before a job is launched. */
export class HttpEndpoints {
  private readonly endpoints: NamedTargets<Endpoint>;

  constructor(endpoints: Readonly<Record<string, HttpEndpoint>> = {}) {
    this.endpoints = new NamedTargets('HTTP endpoint', endpoints, checkEndpoint);
  }

  /** The names that are configured. */
  get names(): string[] {
    return this.endpoints.names;
  }

  /** Throws a `FatalError` that lists the names, unless this is one of them. */
  check(name: string): void {
    this.get(name);
  }

  /** @internal */
  get(name: string): Endpoint {
    return this.endpoints.get(name);
  }
}

/** `fetch` waits no longer than this for a response, whatever it is told. */
const MAX_TIMEOUT_SECONDS = 300;
/** `fetch` manages these headers itself, and fails every request that sets one. */
const CONNECTION_HEADERS = ['content-length', 'expect', 'keep-alive', 'transfer-encoding', 'upgrade'];
const PUBLIC_HEADERS = ['accept', 'content-type', 'user-agent'];
/** A chat webhook's secret is a part of its path. Shorter parts are ordinary words. */
const MIN_TOKEN_LENGTH = 16;

function checkEndpoint(value: unknown, name: string): Endpoint {
  const settings = checkSettingKeys(value, ['url', 'headers', 'timeoutSeconds']);
  const url = typeof settings.url === 'string' && URL.canParse(settings.url) ? new URL(settings.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new FatalError('url must start with http:// or https://');
  }
  const headers = checkHeaders(settings.headers ?? {});
  const reserved = CONNECTION_HEADERS.find((header) => headers.has(header));
  if (reserved) {
    throw new FatalError(`the header ${reserved} cannot be set`);
  }
  const username = decodeIfValid(url.username);
  const password = decodeIfValid(url.password);
  if (username || password) {
    const credentials = Buffer.from(`${username}:${password}`).toString('base64');
    headers.set('authorization', `Basic ${credentials}`);
    url.username = '';
    url.password = '';
  }
  // A user without a password is a token.
  const secrets = [password || username, ...secretsOf(url, headers)];
  const redactor = new Secrets(secrets);
  const timeoutSeconds = checkTimeout(settings.timeoutSeconds, MAX_TIMEOUT_SECONDS);
  return { name, url, headers, timeoutSeconds, secrets, redact: (text) => redactor.redact(text) };
}

function secretsOf({ pathname, searchParams }: URL, headers: Headers): string[] {
  const headerValues = [...headers].filter(([name]) => !PUBLIC_HEADERS.includes(name)).map(([, value]) => value);
  return [
    ...pathname.split('/').filter((segment) => segment.length >= MIN_TOKEN_LENGTH),
    ...searchParams.values(),
    // The last word is a header's value without a scheme such as `Bearer`.
    ...headerValues.flatMap((value) => [value, value.split(' ').at(-1)!]),
  ];
}

function checkHeaders(value: unknown): Headers {
  try {
    if (Object.values(value as object).every((text) => typeof text === 'string')) {
      return new Headers(value as Record<string, string>);
    }
  } catch {
    // The error from `Headers` is dropped, because it would quote the value.
  }
  throw new FatalError('headers must map header names to text on one line');
}
