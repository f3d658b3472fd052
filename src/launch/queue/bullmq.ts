import type { Queue, Worker, WorkerOptions } from 'bullmq';
import { loadOptional } from '../../core/optional-package.js';
import { onPostgres } from './on-postgres.js';
import { onRedis } from './on-redis.js';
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

/** The back end is given to each object, as BullMQ's default for the process belongs to the host. */
export async function loadBullMq(url: string, name: string): Promise<Connect> {
  const isRedis = backEndOf(url) === 'redis';
  const packages = ['bullmq', isRedis ? 'ioredis' : 'pg'];
  const load = <Module>(module: () => Promise<Module>) => loadOptional('The queue', packages, module);
  const bullMq = await load(() => import('bullmq'));
  if (!isRedis) return onPostgres(bullMq, (await load(() => import('pg'))).default, url, name);
  await load(() => import('ioredis'));
  return onRedis(bullMq, url, name);
}
