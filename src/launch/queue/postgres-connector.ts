import { Socket } from 'node:net';
import type * as BullMq from 'bullmq';
import type Pg from 'pg';
import { FatalError } from '../../core/errors.js';
import { awaitUntilDeadline } from '../../core/interruption.js';
import { connectionOptions } from '../../database/connection-options.js';
import type { Connect } from './queue-types.js';

const SCHEMA = 'bullmq';
/** A stalled process may hold the lock of the migrations, and connections must not pile up behind it. */
const SESSION_OPTIONS = `-c search_path=${SCHEMA} -c lock_timeout=10s`;
/** One connection to listen on, one to send and one to receive. */
const POOL_SIZE = 3;
const GRACEFUL_CLOSE_MS = 200;

/** An address of PostgreSQL, as it is read for a database. */
interface Address {
  readonly url: string;
  readonly extra: Pg.ClientConfig & { readonly Client: typeof Pg.Client };
}

/** Connects BullMQ to PostgreSQL, and creates its tables if they are missing. */
export function createPostgresConnector(bullMq: typeof BullMq, pg: typeof Pg, url: string, name: string): Connect {
  if (!Object.hasOwn(bullMq, 'createPostgresBackend')) {
    throw new FatalError('A queue on PostgreSQL needs BullMQ 6. Run "npm install bullmq@6", or use a queue on Redis.');
  }
  const address = connectionOptions(url) as Address;
  const { Queue, Worker, createPostgresBackend, runMigrations } = bullMq;
  return async (onError, registerCloser) => {
    const { pool: connection, close } = openPool(pg, address);
    connection.on('error', onError);
    registerCloser(close);
    const client = await connection.connect().catch(explainPooler);
    await runMigrations(client, SCHEMA).finally(() => client.release());
    const queue = new Queue(name, { connection }, createPostgresBackend).on('error', onError);
    registerCloser(() => queue.close());
    return {
      queue,
      createWorker(options) {
        const worker = new Worker(name, null, { ...options, connection }, createPostgresBackend);
        // `close` leaves the timer of a wait for a ticket running, which would keep the process alive.
        registerCloser(() => worker.close(true).then(() => worker.getBackend().disconnectBlocking(false)));
        return worker.on('error', onError);
      },
    };
  };
}

/** A pooler refuses the session's options. In transaction mode it would also lose what BullMQ listens for. */
function explainPooler(error: Error): never {
  if (!error.message.includes('unsupported startup parameter')) {
    throw error;
  }
  const advice = "The queue's address must lead straight to PostgreSQL, not through a pooler such as PgBouncer";
  throw new Error(`${advice} (${error.message})`);
}

/**
 * Opens a pool of our own. BullMQ's does not survive a restart of the server, and cannot disconnect from a stalled one.
 */
function openPool(pg: typeof Pg, { url, extra }: Address) {
  /** BullMQ takes the error listeners off a client that it closes, so a restart of the server would end the process. */
  class Client extends extra.Client {
    override emit(event: string | symbol, ...details: unknown[]): boolean {
      return this.listenerCount(event) > 0 && super.emit(event, ...details);
    }
  }
  const sockets = new Set<Socket>();
  const stream = () => {
    const socket: Socket = new Socket().on('close', () => sockets.delete(socket));
    sockets.add(socket);
    return socket;
  };
  const pool = new pg.Pool({ ...extra, ...withSessionOptions(url), max: POOL_SIZE, Client, stream });
  const close = async () => {
    await awaitUntilDeadline(performance.now() + GRACEFUL_CLOSE_MS, pool.end());
    for (const socket of sockets) {
      socket.destroy();
    }
  };
  return { pool, close };
}

/** Merges `options` in the address with ours. In pg they would replace ours, and BullMQ would not find its tables. */
function withSessionOptions(url: string): Pick<Pg.PoolConfig, 'connectionString' | 'options'> {
  const address = new URL(url);
  const given = address.searchParams.get('options');
  if (given === null) {
    return { connectionString: url, options: SESSION_OPTIONS };
  }
  address.searchParams.delete('options');
  return { connectionString: address.href, options: `${given} ${SESSION_OPTIONS}` };
}
