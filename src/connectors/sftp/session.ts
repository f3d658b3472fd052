import { connect } from 'node:net';
import { posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type SftpClient from 'ssh2-sftp-client';
import { FatalError, messageOf, TransientError } from '../../core/errors.js';
import { loadOptional } from '../../core/optional-package.js';
import type { RetryOptions } from './retry-options.js';
import { fingerprintOf, type Target } from './targets.js';

export interface Session {
  readonly client: SftpClient;
  readonly target: Target;
  /** The path of a file in the target's folder. */
  readonly pathOf: (name: string) => string;
}

const IGNORE_EVENTS = { error() {}, end() {}, close() {} };
const LOGIN_FAULT = /authentication methods failed|privateKey|Handshake failed/i;

/** Runs `work` on a connection of its own, and again on a new one while the fault is the connection's. */
export async function withSession<Result>(
  target: Target,
  { attempts = 3, retryDelaySeconds = 1 }: RetryOptions,
  signal: AbortSignal,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await connected(target, signal, work);
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof TransientError) || !(attempt < attempts)) {
        throw new FatalError(`SFTP target "${target.name}": ${messageOf(error)}`, { cause: error });
      }
      await sleep(Math.min(retryDelaySeconds * 2 ** (attempt - 1), 300) * 1000, undefined, { signal });
    }
  }
}

async function connected<Result>(target: Target, signal: AbortSignal, work: (session: Session) => Promise<Result>) {
  const { default: Client } = await loadOptional('SFTP', ['ssh2-sftp-client'], () => import('ssh2-sftp-client'));
  signal.throwIfAborted();
  const client = new (Client as new (name: string, events: object) => SftpClient)('sftp', IGNORE_EVENTS);
  // With Nagle's algorithm on, a transfer waits for an acknowledgement after nearly every packet.
  const sock = connect({ host: target.host, port: target.port, noDelay: true, timeout: target.timeoutSeconds * 1000 });
  const abort = () => sock.destroy();
  signal.addEventListener('abort', abort);
  let fault: Error | undefined;
  let lose: (problem: string) => void;
  // The client leaves some calls pending for ever when the connection goes.
  const lost = new Promise<never>((_resolve, reject) => {
    lose = (problem) => reject((fault ??= new TransientError(problem)));
  });
  sock.on('timeout', () => lose(`no answer within ${target.timeoutSeconds} s`));
  sock.on('error', (error: NodeJS.ErrnoException) => lose(`the connection failed (${error.code ?? error.message})`));
  sock.on('end', () => lose('the server closed the connection'));
  sock.on('close', () => lose('the connection was closed'));
  const hostVerifier = (key: Buffer) => {
    const seen = fingerprintOf(key);
    if (target.hostKeys.some(({ fingerprint }) => fingerprint === seen)) return true;
    fault = new FatalError(`the server's host key is ${seen}, which is not the configured hostKey. Nothing was sent.`);
    return false;
  };
  const session = async () => {
    const algorithms = { serverHostKey: hostKeyAlgorithms(target) };
    const settings = { ...target.login, sock, hostVerifier, algorithms, readyTimeout: 0 };
    const channel = await client.connect(settings).catch((cause) => {
      const problem = messageOf(cause).replace(/^getConnection: /, '');
      throw (fault ??= new (LOGIN_FAULT.test(problem) ? FatalError : TransientError)(`cannot log in: ${problem}`));
    });
    // The client does not listen to its channel, where an unheard error would end the process.
    channel.on('error', (error: Error) => lose(`the server's answer is not valid SFTP (${error.message})`));
    channel.on('end', () => lose('the server ended the SFTP session'));
    return work({ client, target, pathOf: (name) => posix.join(target.directory, name) });
  };
  try {
    return await Promise.race([session(), lost]);
  } catch (error) {
    throw fault ?? error;
  } finally {
    signal.removeEventListener('abort', abort);
    if (!fault) await Promise.race([client.end(), lost]).catch(() => {});
    sock.destroy();
  }
}

type Algorithms = NonNullable<SftpClient.ConnectOptions['algorithms']>['serverHostKey'];

/** A server has keys of several types, and must be asked for the type that is pinned. */
function hostKeyAlgorithms({ hostKeys }: Target): Algorithms {
  if (hostKeys.some(({ type }) => type === undefined)) return undefined;
  const names = hostKeys.flatMap(({ type }) => (type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256', type] : type));
  return [...new Set(names)] as Algorithms;
}
