import { connect, type Socket } from 'node:net';
import { posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type SftpClient from 'ssh2-sftp-client';
import { FatalError, messageOf, TransientError } from '../../core/errors.js';
import { loadOptionalPackage } from '../../core/optional-package.js';
import type { RetryOptions } from './retry-options.js';
import { fingerprintOf, type Target } from './targets.js';

/** An open, authenticated connection to a target. */
export interface Session {
  readonly client: SftpClient;
  readonly target: Target;
  /** The path of a file in the target's folder. */
  readonly pathOf: (name: string) => string;
}

const IGNORE_EVENTS = { error() {}, end() {}, close() {} };
const MAX_RETRY_DELAY_SECONDS = 300;
/** Matches the login errors that another try cannot cure. */
const PERMANENT_LOGIN_ERROR = /authentication methods failed|privateKey|Handshake failed/i;

/** Runs `work` on a connection of its own, and retries it on a new one if the connection fails. */
export async function withSession<Result>(
  target: Target,
  { attempts = 3, retryDelaySeconds = 1 }: RetryOptions,
  signal: AbortSignal,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await withConnection(target, signal, work);
    } catch (error) {
      signal.throwIfAborted();
      const shouldRetry = error instanceof TransientError && attempt < attempts;
      if (!shouldRetry) {
        throw new FatalError(`SFTP target "${target.name}": ${messageOf(error)}`, { cause: error });
      }
      const delaySeconds = Math.min(retryDelaySeconds * 2 ** (attempt - 1), MAX_RETRY_DELAY_SECONDS);
      await sleep(delaySeconds * 1000, undefined, { signal });
    }
  }
}

/** Connects, logs in, runs `work` and disconnects. A failure of the connection is thrown as a `TransientError`. */
async function withConnection<Result>(
  target: Target,
  signal: AbortSignal,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const { default: Client } = await loadOptionalPackage('SFTP', ['ssh2-sftp-client'], () => import('ssh2-sftp-client'));
  signal.throwIfAborted();
  const client = new (Client as new (name: string, events: object) => SftpClient)('sftp', IGNORE_EVENTS);
  // With Nagle's algorithm on, a transfer waits for an acknowledgement after nearly every packet.
  const socket = connect({
    host: target.host,
    port: target.port,
    noDelay: true,
    timeout: target.timeoutSeconds * 1000,
  });
  const abort = () => socket.destroy();
  signal.addEventListener('abort', abort);
  const monitor = new ConnectionMonitor(socket, target);
  const logInAndWork = async () => {
    await logIn(client, socket, target, monitor);
    return work({ client, target, pathOf: (name) => posix.join(target.directory, name) });
  };
  try {
    return await Promise.race([logInAndWork(), monitor.lost]);
  } catch (error) {
    throw monitor.failure ?? error;
  } finally {
    signal.removeEventListener('abort', abort);
    if (!monitor.failure) {
      await Promise.race([client.end(), monitor.lost]).catch(() => {});
    }
    socket.destroy();
  }
}

/** Notices when a connection fails, since the client leaves some of its calls pending for ever when that happens. */
class ConnectionMonitor {
  /** The cause of the connection's failure. Later errors are only its consequences. */
  failure: Error | undefined;
  /** Rejects when the connection is lost, and never resolves. */
  readonly lost: Promise<never>;
  private rejectLost!: (error: Error) => void;

  constructor(socket: Socket, target: Target) {
    this.lost = new Promise((_resolve, reject) => {
      this.rejectLost = reject;
    });
    socket.on('timeout', () => this.reportLoss(`no answer within ${target.timeoutSeconds} s`));
    socket.on('error', (error: NodeJS.ErrnoException) =>
      this.reportLoss(`the connection failed (${error.code ?? error.message})`),
    );
    socket.on('end', () => this.reportLoss('the server closed the connection'));
    socket.on('close', () => this.reportLoss('the connection was closed'));
  }

  reportLoss(problem: string): void {
    this.failure ??= new TransientError(problem);
    this.rejectLost(this.failure);
  }
}

/** Verifies the server's host key, logs in and opens the SFTP channel. */
async function logIn(client: SftpClient, socket: Socket, target: Target, monitor: ConnectionMonitor): Promise<void> {
  const hostVerifier = (key: Buffer) => {
    const actual = fingerprintOf(key);
    if (target.hostKeys.some(({ fingerprint }) => fingerprint === actual)) {
      return true;
    }
    monitor.failure = new FatalError(
      `the server's host key is ${actual}, which is not the configured hostKey. Nothing was sent.`,
    );
    return false;
  };
  const algorithms = { serverHostKey: hostKeyAlgorithms(target) };
  const settings = { ...target.login, sock: socket, hostVerifier, algorithms, readyTimeout: 0 };
  const channel = await client.connect(settings).catch((cause) => {
    const problem = messageOf(cause).replace(/^getConnection: /, '');
    const ErrorClass = PERMANENT_LOGIN_ERROR.test(problem) ? FatalError : TransientError;
    monitor.failure ??= new ErrorClass(`cannot log in: ${problem}`);
    throw monitor.failure;
  });
  // The client does not listen to its channel, where an unhandled error would end the process.
  channel.on('error', (error: Error) => monitor.reportLoss(`the server's answer is not valid SFTP (${error.message})`));
  channel.on('end', () => monitor.reportLoss('the server ended the SFTP session'));
}

type Algorithms = NonNullable<SftpClient.ConnectOptions['algorithms']>['serverHostKey'];

/** The algorithms of the pinned host keys. A server has keys of several types, and must be asked for a pinned one. */
function hostKeyAlgorithms({ hostKeys }: Target): Algorithms {
  if (hostKeys.some(({ type }) => type === undefined)) {
    return undefined;
  }
  const names = hostKeys.flatMap(({ type }) => (type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256', type] : type));
  return [...new Set(names)] as Algorithms;
}
