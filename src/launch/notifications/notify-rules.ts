import { createHmac } from 'node:crypto';
import { isPlainObject } from '../../core/json.js';
import type { BatchStatus } from '../../core/status.js';

/**
 * Which endings are posted to an HTTP endpoint.
 *
 * @example
 * BatchModule.forRoot({
 *   httpEndpoints: { chat: { url: 'https://chat.example.com/hooks/ops' } },
 *   notify: [{ endpoint: 'chat', on: ['FAILED'] }],
 * });
 */
export interface NotifyRule {
  /** A name in `httpEndpoints`. */
  readonly endpoint: string;
  /** All by default. `FAILED` includes the ticks at which a schedule launches nothing. */
  readonly on?: readonly ('COMPLETED' | 'FAILED' | 'STOPPED')[];
  /** All by default. */
  readonly jobs?: readonly string[];
  /** `whsec_` and a key in base64. Requests are then signed as Standard Webhooks says. */
  readonly secret?: string;
}

const KEYS = ['endpoint', 'on', 'jobs', 'secret'];
const ENDINGS: readonly unknown[] = ['COMPLETED', 'FAILED', 'STOPPED'];
/** The name is stored with each notification. */
const MAX_NAME_LENGTH = 100;
const SECRET = /^(?:whsec_)?((?:[A-Za-z\d+/]{4})+(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?)$/;

/** The checked rules. No message quotes a secret, and logging this object shows none. */
export class NotifyRules {
  readonly #rules: readonly NotifyRule[];

  constructor(rules: unknown = [], endpointNames: readonly string[] = []) {
    if (!Array.isArray(rules)) {
      throw new TypeError('The notification rules must be a list, such as [{"endpoint": "chat", "on": ["FAILED"]}].');
    }
    for (const [index, rule] of rules.entries()) {
      const problem = findProblem(rule, endpointNames);
      if (problem) {
        throw new TypeError(`Notification rule ${index + 1}: ${problem}.`);
      }
    }
    this.#rules = rules as NotifyRule[];
  }

  get endpoints(): string[] {
    return endpointsOf(this.#rules);
  }

  get jobNames(): string[] {
    return [...new Set(this.#rules.flatMap(({ jobs = [] }) => jobs))];
  }

  /** The endpoints that are told when the job ends so. Each is told once, however many of its rules match. */
  endpointsFor(jobName: string, status: BatchStatus): string[] {
    const matches = ({ on, jobs }: NotifyRule) =>
      (on?.some((ending) => ending === status) ?? true) && (jobs?.includes(jobName) ?? true);
    return endpointsOf(this.#rules.filter(matches));
  }

  /** The headers of Standard Webhooks, with a signature for each secret that the endpoint's rules have. */
  headersFor(endpoint: string, id: string, body: string): Record<string, string> {
    const timestamp = String(Math.floor(Date.now() / 1000));
    const secrets = this.#rules.flatMap((rule) => (rule.endpoint === endpoint ? (rule.secret ?? []) : []));
    const signatures = [...new Set(secrets)].map((secret) => {
      const key = Buffer.from(SECRET.exec(secret)![1]!, 'base64');
      return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
    });
    const headers = { 'webhook-id': id, 'webhook-timestamp': timestamp };
    return signatures.length > 0 ? { ...headers, 'webhook-signature': signatures.join(' ') } : headers;
  }
}

function endpointsOf(rules: readonly NotifyRule[]): string[] {
  return [...new Set(rules.map(({ endpoint }) => endpoint))];
}

function findProblem(rule: unknown, endpointNames: readonly string[]): string | undefined {
  if (!isPlainObject(rule)) {
    return `it must be an object with ${KEYS.join(', ')}`;
  }
  const unknownKey = Object.keys(rule).find((key) => !KEYS.includes(key));
  if (unknownKey !== undefined) {
    return `"${unknownKey}" is not one of ${KEYS.join(', ')}`;
  }
  const { endpoint, on, jobs, secret } = rule;
  if (!endpointNames.some((name) => name === endpoint)) {
    const advice = endpointNames.length > 0 ? `Choose from: ${endpointNames.join(', ')}` : 'None is configured';
    return `endpoint must be the name of an HTTP endpoint. ${advice}`;
  }
  if (String(endpoint).length > MAX_NAME_LENGTH) {
    return `the name of the endpoint may have ${MAX_NAME_LENGTH} characters at most`;
  }
  if (on !== undefined && !isListOf(on, (ending) => ENDINGS.includes(ending))) {
    return `on must list one or more of ${ENDINGS.join(', ')}, or be left out`;
  }
  if (jobs !== undefined && !isListOf(jobs, (name) => typeof name === 'string')) {
    return 'jobs must list one or more names, or be left out';
  }
  if (secret !== undefined && !(typeof secret === 'string' && SECRET.test(secret))) {
    return 'secret must be "whsec_" and a key in base64, such as "openssl rand -base64 32" prints';
  }
  return undefined;
}

function isListOf(value: unknown, isValid: (member: unknown) => boolean): boolean {
  return Array.isArray(value) && value.length > 0 && value.every(isValid);
}
