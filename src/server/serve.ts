import type { INestApplication } from '@nestjs/common';
import { collectDefaultMetrics } from 'prom-client';
import { messageOf } from '../core/errors.js';
import { BatchMetrics } from '../observability/batch-metrics.js';
import type { Imports } from './app.module.js';
import { tuneHeap } from './heap.js';
import { startServer } from './server.js';
import { readSettings, type Variables } from './settings.js';
import { WorkerPool } from './workers/worker-pool.js';
import { isWorkerProcess, serveAsWorker } from './workers/worker-process.js';

/** Serves until SIGTERM or SIGINT, then lets the current chunks commit. A second signal ends the process at once. */
export async function serve(variables: Variables, imports?: Imports): Promise<void> {
  tuneHeap();
  try {
    const app = isWorkerProcess() ? await serveAsWorker(imports) : await serveRequests(variables, imports);
    collectDefaultMetrics({ register: app.get(BatchMetrics).registry });
  } catch (error) {
    console.error(`Chunkwise cannot start. ${messageOf(error)}`);
    process.exit(1);
  }
}

async function serveRequests(variables: Variables, imports: Imports | undefined): Promise<INestApplication> {
  const settings = readSettings(variables);
  const app = await startServer(settings, { imports });
  const pool = settings.workers ? new WorkerPool(app, settings.workers, variables) : undefined;
  pool?.start();
  const close = () => {
    process.off('SIGTERM', close).off('SIGINT', close);
    void Promise.all([pool?.stop(), app.close()]).then(() => process.exit(0));
  };
  process.on('SIGTERM', close).on('SIGINT', close);
  return app;
}
