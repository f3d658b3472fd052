import type { Queue, Worker, WorkerOptions } from 'bullmq';
import { loadOptional } from '../../core/optional-package.js';
import { backEndOf } from './queue-url.js';

/** All that a queue carries: the id of an execution or a partition. */
export interface Ticket {
  readonly id: string;
}

export type TicketQueue = Pick<Queue<Ticket>, 'addBulk'>;
export type TicketWorker = Pick<Worker<Ticket, null>, 'getNextJob' | 'startStalledCheckTimer'>;

/** Opens BullMQ's two ends of one queue. `own` is told how to close each thing that is opened. */
export type Connect = (
  onError: (error: Error) => void,
  own: (close: () => Promise<void>) => void,
) => Promise<{ queue: TicketQueue; worker: (options: Omit<WorkerOptions, 'connection'>) => TicketWorker }>;

const SCHEMA = 'bullmq';
/** A frozen process may hold the lock of the migrations, and connections must not pile up behind it. */
const SESSION = `-c search_path=${SCHEMA} -c lock_timeout=10s`;
/** One to listen on, one to send and one to receive. */
const POOL_SIZE = 3;

/** The back end is given to each object, as BullMQ's default for the process belongs to the host. */
export async function loadBullMq(url: string, name: string): Promise<Connect> {
  const isRedis = backEndOf(url) === 'redis';
  const packages = ['bullmq', isRedis ? 'ioredis' : 'pg'];
  const load = <Module>(module: () => Promise<Module>) => loadOptional('The queue', packages, module);
  const { Queue, Worker, createPostgresBackend, createRedisBackend, runMigrations } = await load(
    () => import('bullmq'),
  );

  if (isRedis) {
    await load(() => import('ioredis'));
    // A broken connection is replaced by a new one, so commands must fail and not wait for it.
    const connection = { url, retryStrategy: () => null };
    return (onError, own) => {
      const queue = new Queue<Ticket>(name, { connection }, createRedisBackend).on('error', onError);
      own(() => queue.close());
      return Promise.resolve({
        queue,
        worker(options) {
          const worker = new Worker<Ticket, null>(name, null, { ...options, connection }, createRedisBackend);
          own(() => worker.close(true));
          return worker.on('error', onError);
        },
      });
    };
  }

  const { default: pg } = await load(() => import('pg'));
  /** BullMQ takes the error listeners off a client that it closes, so a restart of the server would end the process. */
  class Client extends pg.Client {
    override emit(event: string | symbol, ...details: unknown[]): boolean {
      return this.listenerCount(event) > 0 && super.emit(event, ...details);
    }
  }
  return async (onError, own) => {
    // Only with a pool of ours are all of BullMQ's clients of that class.
    const settings = { connectionString: url, options: SESSION, max: POOL_SIZE, keepAlive: true };
    const connection = new pg.Pool({ ...settings, Client }).on('error', onError);
    own(() => connection.end());
    const client = await connection.connect();
    await runMigrations(client, SCHEMA).finally(() => client.release());
    const queue = new Queue(name, { connection }, createPostgresBackend).on('error', onError);
    own(() => queue.close());
    return {
      queue,
      worker(options) {
        const worker = new Worker(name, null, { ...options, connection }, createPostgresBackend);
        own(() => worker.close(true));
        return worker.on('error', onError);
      },
    };
  };
}
