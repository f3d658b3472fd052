import type { Response } from 'express';
import { hasEnded } from '../core/status.js';
import type { JobOperator } from '../launch/operator/job-operator.js';
import { closeSignal } from './responses.js';

const INTERVAL_SECONDS = 0.25;
const KEEP_ALIVE_MS = 15_000;

/** Server-sent events, each the whole execution: one at once, one for each change, and a last one when it has ended. */
export async function sendProgress(operator: JobOperator, id: string, response: Response, shutdown: AbortSignal) {
  const signal = closeSignal(response);
  let execution = await operator.get(id);
  response.writeHead(200, {
    'Content-Type': 'text/event-stream; charset=utf-8',
    'Cache-Control': 'no-store, no-transform',
    'X-Accel-Buffering': 'no',
  });
  for (let sent = '', sentAt = 0; ; execution = await operator.wait(id, { seconds: INTERVAL_SECONDS, signal })) {
    const data = JSON.stringify(execution);
    const isLast = hasEnded(execution.status) || signal.aborted || shutdown.aborted;
    // A client that does not keep up misses events; they are not piled up for it.
    if ((data !== sent || Date.now() - sentAt > KEEP_ALIVE_MS) && (isLast || !response.writableNeedDrain)) {
      response.write(data === sent ? ':\n\n' : `data: ${data}\n\n`);
      [sent, sentAt] = [data, Date.now()];
    }
    if (isLast) return void response.end();
  }
}
