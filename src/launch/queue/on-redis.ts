import type * as BullMq from 'bullmq';
import type { Connect, Ticket } from './bullmq.js';

export function onRedis({ Queue, Worker, createRedisBackend }: typeof BullMq, url: string, name: string): Connect {
  // A broken connection is replaced by a new one, so commands must fail and not wait for it.
  const connection = { url, retryStrategy: () => null, disconnectTimeout: 200 };
  return (onError, own) => {
    const queue = new Queue<Ticket>(name, { connection }, createRedisBackend).on('error', onError);
    // `queue.close` sends QUIT, and keeps the socket until a frozen server has answered that.
    own(() => queue.getBackend().close(true));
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
