import { collectDefaultMetrics } from 'prom-client';
import { messageOf } from '../core/errors.js';
import { BatchMetrics } from '../observability/batch-metrics.js';
import type { Imports } from './app.module.js';
import { tuneHeap } from './heap.js';
import { startServer } from './server.js';
import { readSettings, type Variables } from './settings.js';

/** Serves until SIGTERM or SIGINT, then lets the current chunks commit. A second signal ends the process at once. */
export async function serve(variables: Variables, imports?: Imports): Promise<void> {
  tuneHeap();
  try {
    const app = await startServer(readSettings(variables), { imports });
    collectDefaultMetrics({ register: app.get(BatchMetrics).registry });
    const close = () => {
      process.off('SIGTERM', close).off('SIGINT', close);
      void app.close().then(() => process.exit(0));
    };
    process.on('SIGTERM', close).on('SIGINT', close);
  } catch (error) {
    console.error(`Chunkwise cannot start. ${messageOf(error)}`);
    process.exit(1);
  }
}
