import type * as BullMq from 'bullmq';
import type { Connect, Ticket } from './queue-types.js';

interface QueueConnection {
  close(force: boolean): Promise<void>;
}

/** Connects BullMQ to Redis. Version 5 has no `createRedisBackend`, and needs none. */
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
    registerCloser(() => connectionOf(queue).close(true));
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

/** BullMQ 5 has no back ends, and keeps the connection on the queue itself. */
function connectionOf(queue: object): QueueConnection {
  if ('getBackend' in queue) {
    return (queue as BullMq.Queue).getBackend();
  }
  return (queue as { connection: QueueConnection }).connection;
}
