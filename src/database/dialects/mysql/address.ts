import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { PoolOptions, SslOptions } from 'mysql2';
import { messageOf } from '../../../core/errors.js';
import { assertValidUrl } from '../../connection-settings.js';

/*
 * Reads a MySQL address as `mysql2` does, with the TLS options of the mysql client too. An address may hold secrets, so
 * no message repeats a value from it.
 */

/** How the value of an option is written. A size is a whole number from 1. */
type ValueType = 'boolean' | 'number' | 'size' | 'text' | 'object';

/** The driver's options that are passed on as they are. */
const PLAIN_OPTIONS = new Map<string, ValueType>([
  ['allowPublicKeyRetrieval', 'boolean'],
  ['bigNumberStrings', 'boolean'],
  ['compress', 'boolean'],
  ['connectAttributes', 'object'],
  ['connectionLimit', 'size'],
  ['connectTimeout', 'number'],
  ['dateStrings', 'boolean'],
  ['debug', 'boolean'],
  ['decimalNumbers', 'boolean'],
  ['disableEval', 'boolean'],
  ['enableCleartextPlugin', 'boolean'],
  ['enableKeepAlive', 'boolean'],
  ['gracefulEnd', 'boolean'],
  ['idleTimeout', 'number'],
  ['insecureAuth', 'boolean'],
  ['jsonStrings', 'boolean'],
  ['keepAliveInitialDelay', 'number'],
  ['localAddress', 'text'],
  ['maxAllowedPacket', 'size'],
  ['maxIdle', 'number'],
  ['maxPreparedStatements', 'size'],
  ['multipleStatements', 'boolean'],
  ['password2', 'text'],
  ['password3', 'text'],
  ['serverPublicKey', 'text'],
  ['socketPath', 'text'],
  ['supportBigNumbers', 'boolean'],
  ['trace', 'boolean'],
]);

/** The driver's options of which only some values leave the stored data right. */
const RESTRICTED_OPTIONS = new Map([
  // The + of an offset arrives as a space, unless it is encoded.
  ['timezone', { pattern: /^(Z|[ +-]00:00)$/, allowed: 'Z, since timestamps are read and written in UTC' }],
  ['charset', { pattern: /^utf8mb4(_\w+)?$/i, allowed: 'utf8mb4 or one of its collations' }],
  ['waitForConnections', { pattern: /^true$/, allowed: 'true' }],
  ['queueLimit', { pattern: /^0$/, allowed: '0' }],
]);

/** The mysql client's options that name a file, and the member of `ssl` that takes its content. */
const TLS_FILE_OPTIONS = { 'ssl-ca': 'ca', 'ssl-cert': 'cert', 'ssl-key': 'key', 'ssl-crl': 'crl' };
const CLIENT_TLS_OPTIONS = ['ssl-mode', ...Object.keys(TLS_FILE_OPTIONS)];
const SSL_MODES = ['DISABLED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'];
/** The members of `ssl` that the driver reads. It would drop any other without a word. */
const SSL_MEMBERS = [
  ...['ca', 'cert', 'ciphers', 'crl', 'ecdhCurve', 'key', 'maxVersion', 'minVersion', 'passphrase', 'pfx'],
  ...['rejectUnauthorized', 'secureOptions', 'sigalgs', 'verifyIdentity'],
];
const SSL_PROFILE = 'Amazon RDS';

/** Turns an address into the driver's options. Throws for an option that would not take effect. */
export function parseAddress(address: string): PoolOptions {
  assertValidUrl(address);
  const url = new URL(address);
  if (url.hash) {
    throw new TypeError('a # in the address must be written as %23');
  }
  const query = url.searchParams;
  const options: Record<string, unknown> = {};
  for (const [name, text] of query) {
    if (query.getAll(name).length > 1) {
      throw optionError(name, 'is given twice');
    }
    if (name !== 'ssl' && !CLIENT_TLS_OPTIONS.includes(name)) {
      options[name] = parseOption(name, text);
    }
  }
  const host = decodePart(url.hostname.replace(/^\[(.*)\]$/, '$1'));
  const ssl = query.has('ssl') ? parseDriverTls(query) : parseClientTls(query);
  if (typeof ssl === 'object' && ssl.verifyIdentity && isIP(host)) {
    // The driver would compare the certificate with the name "localhost".
    throw optionError(query.has('ssl') ? 'ssl' : 'ssl-mode', 'can verify the identity only of a host name, not an IP');
  }
  return {
    host,
    port: url.port ? Number(url.port) : undefined,
    user: decodePart(url.username),
    password: decodePart(url.password),
    database: decodePart(url.pathname.slice(1)) || undefined,
    ssl,
    // Without TLS, MySQL's default password plugin encrypts the password with a key that the server sends.
    allowPublicKeyRetrieval: true,
    ...options,
  };
}

function parseOption(name: string, text: string): unknown {
  const restriction = RESTRICTED_OPTIONS.get(name);
  if (restriction) {
    if (!restriction.pattern.test(text)) {
      throw optionError(name, `can only be ${restriction.allowed}`);
    }
    return parseJsonOrText(text);
  }
  const value = parseJsonOrText(text);
  switch (PLAIN_OPTIONS.get(name)) {
    case 'text':
      return typeof value === 'string' ? value : text;
    case 'boolean':
      return checked(name, value, typeof value === 'boolean', 'true or false');
    case 'number':
      return checked(name, value, Number.isInteger(value) && Number(value) >= 0, 'a whole number');
    case 'size':
      return checked(name, value, Number.isInteger(value) && Number(value) >= 1, 'a whole number from 1');
    case 'object':
      return checked(name, value, isObject(value), 'a JSON object');
    default:
      throw optionError(name, 'is not supported');
  }
}

/** Reads the driver's own `ssl` option. */
function parseDriverTls(query: URLSearchParams): SslOptions | string | undefined {
  const clientOption = CLIENT_TLS_OPTIONS.find((name) => query.has(name));
  if (clientOption) {
    throw optionError(clientOption, 'cannot be combined with "ssl"');
  }
  const value = parseJsonOrText(query.get('ssl')!);
  if (typeof value === 'boolean') {
    return value ? {} : undefined;
  }
  if (value === SSL_PROFILE) {
    return value;
  }
  if (!isObject(value)) {
    throw optionError('ssl', `must be a JSON object, true, false or ${SSL_PROFILE}`);
  }
  const unknownMember = Object.keys(value).find((member) => !SSL_MEMBERS.includes(member));
  if (unknownMember !== undefined) {
    throw optionError(`ssl.${unknownMember}`, 'is not supported');
  }
  return value;
}

/** Reads `ssl-mode` and the options that name certificate files. */
function parseClientTls(query: URLSearchParams): SslOptions | undefined {
  const files = Object.entries(TLS_FILE_OPTIONS).filter(([name]) => query.has(name));
  const mode = query.get('ssl-mode')?.toUpperCase() ?? (files.length > 0 ? 'REQUIRED' : 'DISABLED');
  // PREFERRED is not among them, because the driver cannot fall back from TLS.
  if (!SSL_MODES.includes(mode)) {
    throw optionError('ssl-mode', `must be one of ${SSL_MODES.join(', ')}`);
  }
  if (mode === 'DISABLED') {
    if (files.length > 0) {
      throw optionError(files[0]![0], 'cannot be combined with ssl-mode=DISABLED');
    }
    return undefined;
  }
  const contents = files.map(([name, member]) => [member, readTlsFile(name, query.get(name)!)] as const);
  return {
    ...Object.fromEntries(contents),
    rejectUnauthorized: mode !== 'REQUIRED' || query.has('ssl-ca') || query.has('ssl-crl'),
    verifyIdentity: mode === 'VERIFY_IDENTITY',
  };
}

function readTlsFile(name: string, path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    // The system's message ends with the path, where a key may have been pasted by mistake.
    throw optionError(name, `names a file that cannot be read (${messageOf(error).split(',')[0]})`);
  }
}

function decodePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw new TypeError('a % in the address must be written as %25');
  }
}

function parseJsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function checked(name: string, value: unknown, isValid: boolean, expected: string): unknown {
  if (!isValid) {
    throw optionError(name, `must be ${expected}`);
  }
  return value;
}

function optionError(name: string, problem: string): TypeError {
  return new TypeError(`the option "${name}" of the address ${problem}`);
}
