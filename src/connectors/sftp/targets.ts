import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { FatalError } from '../../core/errors.js';
import { checkTimeout, NamedTargets, checkSettingKeys } from '../named-targets.js';

/** A folder on an SFTP server. Jobs and requests know it only by its name. */
export interface SftpTarget {
  readonly host: string;
  /** 22 by default. */
  readonly port?: number;
  readonly username: string;
  readonly password?: string;
  /** The text of a private key. */
  readonly privateKey?: string;
  /** The path of a private key, read at start. */
  readonly privateKeyFile?: string;
  readonly passphrase?: string;
  /** The server's public key (`ssh-ed25519 AAAA…`) or its fingerprint (`SHA256:…`). Give several to change keys. */
  readonly hostKey: string | readonly string[];
  /** Must exist. The login's own folder by default. */
  readonly directory?: string;
  /** The longest silence of the server. 30 by default. */
  readonly timeoutSeconds?: number;
}

/** An `SftpTarget` whose settings have been checked, with their defaults filled in. */
export interface Target {
  readonly name: string;
  readonly host: string;
  readonly port: number;
  readonly login: Pick<SftpTarget, 'username' | 'password' | 'privateKey' | 'passphrase'>;
  /** The type is known only where the whole key was given. */
  readonly hostKeys: readonly { readonly fingerprint: string; readonly type?: string }[];
  readonly directory: string;
  readonly timeoutSeconds: number;
}

/** The configured SFTP targets. Inject it to check a name before a job is launched. */
export class SftpTargets {
  private readonly targets: NamedTargets<Target>;

  constructor(targets: Readonly<Record<string, SftpTarget>> = {}) {
    this.targets = new NamedTargets('SFTP target', targets, checkTarget);
  }

  /** The names that are configured. */
  get names(): string[] {
    return this.targets.names;
  }

  /** Throws a `FatalError` that lists the names, unless this is one of them. */
  check(name: string): void {
    this.get(name);
  }

  /** @internal */
  get(name: string): Target {
    return this.targets.get(name);
  }
}

/** The fingerprint of a public key, as OpenSSH prints it. */
export function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
}

const MAX_PORT = 65_535;
const MAX_TIMEOUT_SECONDS = 86_400;
const TEXT_SETTINGS = ['host', 'username', 'password', 'privateKey', 'privateKeyFile', 'passphrase', 'directory'];

function checkTarget(value: unknown, name: string): Target {
  const settings = checkSettingKeys(value, [...TEXT_SETTINGS, 'port', 'hostKey', 'timeoutSeconds']);
  const nonTextKey = TEXT_SETTINGS.find((key) => settings[key] !== undefined && typeof settings[key] !== 'string');
  if (nonTextKey) {
    throw new FatalError(`${nonTextKey} must be text`);
  }
  const { host, port = 22, username, password, passphrase, privateKeyFile, ...rest } = settings as Partial<SftpTarget>;
  if (!host || !username) {
    throw new FatalError('host and username are required');
  }
  if (!Number.isInteger(port) || port < 1 || port > MAX_PORT) {
    throw new FatalError('port must be a number from 1 to 65535');
  }
  const privateKey = rest.privateKey ?? (privateKeyFile === undefined ? undefined : readPrivateKey(privateKeyFile));
  if (!password && !privateKey) {
    throw new FatalError('password, privateKey or privateKeyFile is required');
  }
  const hostKeys = [rest.hostKey ?? []].flat().map(checkHostKey);
  if (hostKeys.length === 0) {
    throw new FatalError('hostKey is required. Ask the server\'s owner for it, or run "ssh-keyscan HOST"');
  }
  return {
    name,
    host,
    port,
    login: { username, password, privateKey, passphrase },
    hostKeys,
    directory: rest.directory || '.',
    timeoutSeconds: checkTimeout(rest.timeoutSeconds, MAX_TIMEOUT_SECONDS),
  };
}

/** Accepts a public key, also within a line of `known_hosts`, or a fingerprint. */
function checkHostKey(value: unknown): Target['hostKeys'][number] {
  const text = typeof value === 'string' ? value : '';
  const [, type, key] = /(?:^|\s)((?:ssh|ecdsa)-\S+)\s+(AAAA[\w+/]+=*)/.exec(text) ?? [];
  if (key) {
    return { type, fingerprint: fingerprintOf(Buffer.from(key, 'base64')) };
  }
  const [fingerprint] = /SHA256:[\w+/]{43}/.exec(text) ?? [];
  if (fingerprint) {
    return { fingerprint };
  }
  throw new FatalError('hostKey must be a public key ("ssh-ed25519 AAAA…") or a fingerprint ("SHA256:…")');
}

function readPrivateKey(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    // The cause is dropped because it quotes the path, and a key may have been given as the path by mistake.
    throw new FatalError(`privateKeyFile cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
}
