import type * as BullMq from 'bullmq';
import type { Connect, Ticket } from './queue-types.js';

/** Connects BullMQ to Redis. */
export function createRedisConnector(
  { Queue, Worker, createRedisBackend }: typeof BullMq,
  url: string,
  name: string,
): Connect {
  // A broken connection is replaced by a new one, so commands must fail and not wait for it.
  const connection = { url, retryStrategy: () => null, disconnectTimeout: 200 };
  return (onError, registerCloser) => {
    const queue = new Queue<Ticket>(name, { connection }, createRedisBackend).on('error', onError);
    // `queue.close` sends QUIT, and keeps the socket until a stalled server has replied.
    registerCloser(() => queue.getBackend().close(true));
    return Promise.resolve({
      queue,
      createWorker(options) {
        const worker = new Worker<Ticket, null>(name, null, { ...options, connection }, createRedisBackend);
        registerCloser(() => worker.close(true));
        return worker.on('error', onError);
      },
    });
  };
}
