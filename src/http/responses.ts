import type { Request, Response } from 'express';
import { stringify } from '../core/json.js';
import type { JobOperator } from '../launch/operator/job-operator.js';
import type { Execution } from '../repository/execution-types.js';
import { waitSecondsOf } from './queries.js';

/** Aborted when the client has gone or has been answered. */
export function closeSignal(response: Response): AbortSignal {
  const control = new AbortController();
  if (response.closed) control.abort();
  else response.once('close', () => control.abort());
  return control.signal;
}

/** The execution, after the wait that the request prefers. */
export function awaited(operator: JobOperator, id: string, request: Request, response: Response): Promise<Execution> {
  const seconds = waitSecondsOf(request);
  return seconds > 0 ? operator.wait(id, { seconds, signal: closeSignal(response) }) : operator.get(id);
}

/** Sends the answer itself, so that a host's interceptors cannot wrap or reshape it. */
export function sendJson(response: Response, body: unknown, status = 200): void {
  const text = stringify(body);
  response.status(status).type('json').set({ 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' });
  response.end(text);
}

/** 202 with the execution's address, below whatever prefix the routes are mounted. */
export function sendAccepted(execution: Execution, request: Request, response: Response): void {
  const path = request.originalUrl.replace(/\?.*$/s, '');
  const prefix = path.replace(/\/(jobs|executions)\/[^/]+\/[^/]+\/?$/i, '');
  sendJson(response.location(`${prefix}/executions/${execution.id}`), execution, 202);
}

/** Makes the answer a download that no browser renders. */
export function asDownload(response: Response, name: string): Response {
  return response.attachment(name).set({
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
    'Content-Security-Policy': "sandbox; default-src 'none'",
  });
}
