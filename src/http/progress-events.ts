import type { ServerResponse } from 'node:http';
import { hasEnded } from '../core/status.js';
import type { JobOperator } from '../launch/operator/job-operator.js';
import { closeSignal } from './responses.js';

const INTERVAL_SECONDS = 0.25;
const KEEP_ALIVE_MS = 15_000;
const KEEP_ALIVE_COMMENT = ':\n\n';

/**
 * Sends the whole execution as server-sent events: one at once, one for each change, and a last one when it has ended.
 */
export async function sendProgress(operator: JobOperator, id: string, response: ServerResponse, shutdown: AbortSignal) {
  const signal = closeSignal(response);
  let execution = await operator.get(id);
  response.writeHead(200, {
    'Content-Type': 'text/event-stream; charset=utf-8',
    'Cache-Control': 'no-store, no-transform',
    'X-Accel-Buffering': 'no',
  });
  let sentData = '';
  let sentAt = 0;
  for (;;) {
    const data = JSON.stringify(execution);
    const hasChanged = data !== sentData;
    const isKeepAliveDue = Date.now() - sentAt > KEEP_ALIVE_MS;
    const isLast = hasEnded(execution.status) || signal.aborted || shutdown.aborted;
    // A client that does not keep up misses events, so that they do not pile up in memory. The last is always sent.
    const canWrite = isLast || !response.writableNeedDrain;
    if ((hasChanged || isKeepAliveDue) && canWrite) {
      response.write(hasChanged ? `data: ${data}\n\n` : KEEP_ALIVE_COMMENT);
      sentData = data;
      sentAt = Date.now();
    }
    if (isLast) {
      break;
    }
    execution = await operator.wait(id, { seconds: INTERVAL_SECONDS, signal });
  }
  response.end();
}
