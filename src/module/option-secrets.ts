import type { HttpEndpoints } from '../connectors/http/endpoints.js';
import { isPlainObject } from '../core/json.js';
import { decodeIfValid } from '../core/secrets.js';
import type { BatchOptions } from './batch-options.js';

const SECRET_KEY = /password|passphrase|secret|token|privateKey$/i;
/** The drivers read these by themselves. */
const SECRET_VARIABLES = ['PGPASSWORD', 'AWS_SECRET_ACCESS_KEY', 'AWS_SESSION_TOKEN'];
/** Enough for the options of a data source with replicas. */
const MAX_DEPTH = 6;

/** Collects the passwords, keys and tokens in the options. */
export function secretsIn(options: BatchOptions, endpoints: HttpEndpoints): string[] {
  const { secrets = [] } = options;
  const sources = [options.dataSource, ...Object.values(options.dataSources ?? {})];
  const connections = sources.map((source) => (typeof source === 'object' ? { ...source.options } : source));
  return [
    ...secrets.flatMap((secret) => [secret, ...secretsInAddress(secret)]),
    ...findSecrets([{ ...options }, ...connections], 0),
    ...endpoints.names.flatMap((name) => endpoints.get(name).secrets),
    ...SECRET_VARIABLES.flatMap((name) => process.env[name] ?? []),
  ];
}

function findSecrets(value: unknown, depth: number): string[] {
  if (typeof value === 'string') {
    return secretsInAddress(value);
  }
  if (depth > MAX_DEPTH || !(Array.isArray(value) || isPlainObject(value))) {
    return [];
  }
  return Object.entries(value).flatMap(([key, member]: [string, unknown]) => {
    if (typeof member !== 'string' || !SECRET_KEY.test(key)) {
      return findSecrets(member, depth + 1);
    }
    // A private key may be printed line by line, and a signing secret without its prefix.
    return [...member.split(/\r?\n/), member.replace(/^whsec_/, ''), ...secretsInAddress(member)];
  });
}

/** The password of an address, as written and decoded. This also reads addresses that name several hosts. */
function secretsInAddress(text: string): string[] {
  const [, password] = /^[a-z][\w+.-]*:\/\/[^:/@]*:([^/]+)@/i.exec(text) ?? [];
  const query = new URLSearchParams(/:\/\/.*?\?(.*)/s.exec(text)?.[1]);
  const inQuery = [...query].filter(([key]) => SECRET_KEY.test(key)).map(([, value]) => value);
  return password ? [password, decodeIfValid(password), ...inQuery] : inQuery;
}
