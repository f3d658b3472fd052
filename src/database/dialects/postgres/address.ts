import type { ClientConfig } from 'pg';
import { assertValidUrl, KEEP_ALIVE_MS } from '../../connection-settings.js';
import { clientClassFor } from './client.js';
import { TLS_OPTIONS, tlsSettingsOf } from './tls.js';

/** By default pg waits for ever, both for a server that never responds and for a free connection in the pool. */
const CONNECT_TIMEOUT_SECONDS = 30;

/** The options that the driver reads from the address itself. */
const DRIVER_OPTIONS = [
  'host',
  'port',
  'user',
  'password',
  'options',
  'application_name',
  'fallback_application_name',
  'sslnegotiation',
];
const NUMERIC_DRIVER_OPTIONS = [
  'statement_timeout',
  'lock_timeout',
  'idle_in_transaction_session_timeout',
  'query_timeout',
];
/** The options of psql that the driver would ignore, and that are passed to it in another way. */
const TRANSLATED_OPTIONS = ['dbname', 'connect_timeout', 'keepalives_idle', ...TLS_OPTIONS];
/** The options of which only these values can be honoured. */
const CHOICES = new Map([
  ['channel_binding', ['disable', 'prefer', 'require']],
  ['client_encoding', ['utf8', 'utf-8']],
  ['gssencmode', ['disable', 'prefer']],
  ['keepalives', ['0', '1']],
  ['load_balance_hosts', ['disable']],
  ['sslcompression', ['0']],
  ['sslsni', ['1']],
  ['target_session_attrs', ['any']],
  ['uselibpqcompat', ['true', 'false']],
]);

/** An address, split into what the driver reads from a URL and what it needs as options. */
interface Address {
  readonly url: string;
  readonly config: ClientConfig & { readonly Client: unknown };
}

/** Reads an address as psql does, and throws for an option that would be ignored. No message repeats a value. */
export function parseAddress(text: string): Address {
  assertValidUrl(text);
  const url = new URL(text);
  const query = new Map(url.searchParams);
  for (const [name, value] of query) {
    assertSupported(name, value);
  }
  if (`${url.hostname}${query.get('host')}`.includes(',')) {
    throw new TypeError('the address names several hosts, and the driver can use only one');
  }

  const { ssl, isTlsOptional } = tlsSettingsOf(query);
  const channelBinding = query.get('channel_binding')?.toLowerCase();
  if (channelBinding === 'require' && !ssl) {
    throw new TypeError('channel_binding=require needs TLS. Add sslmode=require');
  }
  const config = {
    ssl,
    enableChannelBinding: Boolean(ssl) && (channelBinding === 'prefer' || channelBinding === 'require'),
    connectionTimeoutMillis: (wholeNumberOf(query, 'connect_timeout') ?? CONNECT_TIMEOUT_SECONDS) * 1000,
    keepAlive: query.get('keepalives') !== '0',
    keepAliveInitialDelayMillis: (wholeNumberOf(query, 'keepalives_idle') ?? KEEP_ALIVE_MS / 1000) * 1000,
    Client: clientClassFor({ isTlsOptional, needsChannelBinding: channelBinding === 'require' }),
  };
  return { url: query.size === 0 ? text : toDriverUrl(url, query), config };
}

function assertSupported(name: string, value: string): void {
  if (DRIVER_OPTIONS.includes(name) || TRANSLATED_OPTIONS.includes(name)) {
    return;
  }
  if (NUMERIC_DRIVER_OPTIONS.includes(name)) {
    // The driver would read "30s" as 30 ms.
    if (!/^\d+$/.test(value)) {
      throw new TypeError(`the option ${name} must be a whole number of milliseconds`);
    }
    return;
  }
  const choices = CHOICES.get(name);
  if (choices?.includes(value.toLowerCase())) {
    return;
  }
  if (choices) {
    throw new TypeError(`the option ${name} can only be ${choices.join(' or ')}`);
  }
  // What does not look like an option may be the rest of a password that has a question mark in it.
  const option = /^[a-z_]{1,40}$/i.test(name) && value !== '' ? `the option ${name}` : 'an option';
  throw new TypeError(
    `${option} of the address is not supported. Remove it, or give a server setting as options=-c%20name%3Dvalue`,
  );
}

function wholeNumberOf(query: ReadonlyMap<string, string>, name: string): number | undefined {
  const value = query.get(name);
  if (value !== undefined && !/^\d{1,5}$/.test(value)) {
    throw new TypeError(`the option ${name} must be a whole number of seconds`);
  }
  return value === undefined ? undefined : Number(value);
}

/** Leaves only the driver's own options in the URL, because what it reads there replaces what it is given. */
function toDriverUrl(url: URL, query: ReadonlyMap<string, string>): string {
  const driverUrl = new URL(url);
  const kept = [...query].filter(([name]) => DRIVER_OPTIONS.includes(name) || NUMERIC_DRIVER_OPTIONS.includes(name));
  driverUrl.search = new URLSearchParams(kept).toString();
  if (query.has('dbname')) {
    driverUrl.pathname = `/${encodeURI(query.get('dbname')!)}`;
  }
  return driverUrl.href;
}
