import { loadOptionalPackage } from '../../core/optional-package.js';
import { createPostgresConnector } from './postgres-connector.js';
import { createRedisConnector } from './redis-connector.js';
import type { Connect } from './queue-types.js';
import { backEndOf } from './queue-url.js';

/**
 * Loads BullMQ and the driver for the address. The back end is passed to each queue and worker, because BullMQ's
 * default for the process belongs to the host.
 */
export async function loadBullMq(url: string, name: string): Promise<Connect> {
  const isRedis = backEndOf(url) === 'redis';
  const packages = ['bullmq', isRedis ? 'ioredis' : 'pg'];
  const load = <Module>(module: () => Promise<Module>) => loadOptionalPackage('The queue', packages, module);
  const bullMq = await load(() => import('bullmq'));
  if (!isRedis) {
    const { default: pg } = await load(() => import('pg'));
    return createPostgresConnector(bullMq, pg, url, name);
  }
  await load(() => import('ioredis'));
  return createRedisConnector(bullMq, url, name);
}
