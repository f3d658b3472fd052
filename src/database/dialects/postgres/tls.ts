import { readFileSync } from 'node:fs';
import { type ConnectionOptions, createSecureContext, type SecureVersion } from 'node:tls';

/** What an address asks of TLS. */
export interface TlsSettings {
  readonly ssl: ConnectionOptions | false;
  /** Whether a server that offers no TLS is used without it. */
  readonly isTlsOptional: boolean;
}

type Query = ReadonlyMap<string, string>;

/** The options of an address that `tlsSettingsOf` reads. */
export const TLS_OPTIONS = [
  'ssl',
  'sslmode',
  'sslrootcert',
  'sslcert',
  'sslkey',
  'sslpassword',
  'sslcrl',
  'ssl_min_protocol_version',
  'ssl_max_protocol_version',
];

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const VERSIONS: readonly SecureVersion[] = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'];
/** The `pg` driver's own option `ssl`, as the modes that it stands for. */
const MODES_BY_SSL_OPTION = new Map([
  ['true', 'verify-full'],
  ['1', 'verify-full'],
  ['false', 'disable'],
  ['0', 'disable'],
  ['no-verify', 'no-verify'],
]);
/** The variables that psql reads for an option that the address lacks. */
const VARIABLES = new Map([
  ['sslrootcert', 'PGSSLROOTCERT'],
  ['sslcert', 'PGSSLCERT'],
  ['sslkey', 'PGSSLKEY'],
  ['sslcrl', 'PGSSLCRL'],
]);

/** Gives the TLS options of an address the meaning that they have in psql. The driver verifies fully in every mode. */
export function tlsSettingsOf(query: Query): TlsSettings {
  const mode = modeOf(query);
  if (mode === 'disable') {
    return { ssl: false, isTlsOptional: false };
  }
  const usesSystemRoots = valueOf(query, 'sslrootcert') === 'system';
  if (usesSystemRoots && mode !== 'verify-full') {
    throw new TypeError('sslrootcert=system needs sslmode=verify-full');
  }
  const ssl: ConnectionOptions = {
    ca: usesSystemRoots ? undefined : readFileOf(query, 'sslrootcert'),
    cert: readFileOf(query, 'sslcert'),
    key: readFileOf(query, 'sslkey'),
    crl: readFileOf(query, 'sslcrl'),
    passphrase: query.get('sslpassword'),
    minVersion: versionOf(query, 'ssl_min_protocol_version'),
    maxVersion: versionOf(query, 'ssl_max_protocol_version'),
  };
  assertUsable(ssl);

  const hasOwnRoots = ssl.ca !== undefined;
  ssl.rejectUnauthorized = mode.startsWith('verify-') || (mode === 'require' && hasOwnRoots);
  // Anyone can get a certificate from a public authority, so the name is always checked against those.
  if (mode !== 'verify-full' && hasOwnRoots) {
    ssl.checkServerIdentity = () => undefined;
  }
  return { ssl, isTlsOptional: mode === 'allow' || mode === 'prefer' };
}

function modeOf(query: Query): string {
  const sslOption = query.get('ssl');
  if (sslOption !== undefined && !MODES_BY_SSL_OPTION.has(sslOption)) {
    throw new TypeError('the option ssl must be true or false. Use sslmode to say more');
  }
  const impliesTls = query.get('sslnegotiation') === 'direct' || TLS_OPTIONS.some((name) => query.has(name));
  const defaultMode = process.env.PGSSLMODE || (impliesTls ? 'verify-full' : 'disable');
  const mode = query.get('sslmode') ?? MODES_BY_SSL_OPTION.get(sslOption ?? '') ?? defaultMode;
  if (!MODES.includes(mode) && mode !== 'no-verify') {
    throw new TypeError(`sslmode must be one of ${MODES.join(', ')}`);
  }
  return mode;
}

function valueOf(query: Query, name: string): string | undefined {
  return query.get(name) || process.env[VARIABLES.get(name)!] || undefined;
}

/** No message shows the path, since people paste a key in its place. */
function readFileOf(query: Query, name: string): string | undefined {
  const path = valueOf(query, name);
  if (path === undefined) {
    return undefined;
  }
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // eslint-disable-next-line preserve-caught-error -- The cause holds the path.
    throw new TypeError(`the file that ${name} names cannot be read (${code})`);
  }
  if (!text.includes('-----BEGIN ')) {
    throw new TypeError(`the file that ${name} names is not in PEM format`);
  }
  return text;
}

function versionOf(query: Query, name: string): SecureVersion | undefined {
  const version = VERSIONS.find((each) => each === query.get(name));
  if (!version && query.has(name)) {
    throw new TypeError(`${name} must be one of ${VERSIONS.join(', ')}`);
  }
  return version;
}

function assertUsable(ssl: ConnectionOptions): void {
  if ((ssl.cert === undefined) !== (ssl.key === undefined)) {
    throw new TypeError('sslcert and sslkey must be given together');
  }
  try {
    createSecureContext(ssl);
  } catch (cause) {
    const problem = `sslcert, sslkey, sslpassword and sslcrl do not fit together: ${(cause as Error).message}`;
    throw new TypeError(problem, { cause });
  }
}
