import type { Queue, Worker, WorkerOptions } from 'bullmq';
import { loadOptional } from '../../core/optional-package.js';
import { backEndOf } from './queue-url.js';

/** All that a queue carries: the id of an execution or a partition. */
export interface Ticket {
  readonly id: string;
}

export type TicketQueue = Pick<Queue<Ticket>, 'addBulk' | 'close'>;
export type TicketWorker = Pick<Worker<Ticket, null>, 'getNextJob' | 'startStalledCheckTimer' | 'close'>;

/** Makes BullMQ's two ends of one queue. Each connects by itself. */
export interface BullMq {
  queue(onError: (error: Error) => void): TicketQueue;
  worker(onError: (error: Error) => void, options: Omit<WorkerOptions, 'connection'>): TicketWorker;
}

/** The back end is given to each object, as BullMQ's default for the process belongs to the host. */
export async function loadBullMq(url: string, name: string): Promise<BullMq> {
  const isRedis = backEndOf(url) === 'redis';
  const packages = ['bullmq', isRedis ? 'ioredis' : 'pg'];
  const load = <Module>(module: () => Promise<Module>) => loadOptional('The queue', packages, module);
  const { Queue, Worker, createPostgresBackend, createRedisBackend } = await load(() => import('bullmq'));

  if (isRedis) {
    await load(() => import('ioredis'));
    // A broken connection is replaced by a new one, so commands must fail and not wait for it.
    const connection = { url, retryStrategy: () => null };
    return {
      queue: (onError) => new Queue<Ticket>(name, { connection }, createRedisBackend).on('error', onError),
      worker: (onError, options) =>
        new Worker<Ticket, null>(name, null, { ...options, connection }, createRedisBackend).on('error', onError),
    };
  }
  const { default: pg } = await load(() => import('pg'));
  /** BullMQ takes clients from its pool without listening for their errors, so a restart would end the process. */
  class Client extends pg.Client {
    constructor(...options: ConstructorParameters<typeof pg.Client>) {
      super(...options);
      this.on('error', () => {});
    }
  }
  const connection = { connectionString: url, migrate: true, max: 1, Client };
  return {
    queue: (onError) => new Queue(name, { connection }, createPostgresBackend).on('error', onError),
    worker: (onError, options) =>
      new Worker(name, null, { ...options, connection }, createPostgresBackend).on('error', onError),
  };
}
