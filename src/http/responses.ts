import type { IncomingMessage, ServerResponse } from 'node:http';
import { stringifyWithBigInts } from '../core/json.js';
import type { JobOperator } from '../launch/operator/job-operator.js';
import type { Execution } from '../repository/execution-types.js';
import { waitSecondsOf } from './queries.js';
import { pathOf, type RouteRequest } from './route-request.js';

/** What a client may have sent as it is, although an address must have it percent-encoded. */
const UNSAFE_IN_PATH = /[^\w\-.~!$&'()*+,;=:@/%]/gu;

/** A signal that is aborted when the client has disconnected or the response has been sent. */
export function closeSignal(response: ServerResponse): AbortSignal {
  const controller = new AbortController();
  if (response.closed) {
    controller.abort();
  } else {
    response.once('close', () => controller.abort());
  }
  return controller.signal;
}

/** Reads the execution. With `Prefer: wait=N` in the request, it first waits that long for the execution to end. */
export function getAfterPreferredWait(
  operator: JobOperator,
  id: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<Execution> {
  const seconds = waitSecondsOf(request);
  return seconds > 0 ? operator.wait(id, { seconds, signal: closeSignal(response) }) : operator.get(id);
}

export function setHeaders(response: ServerResponse, headers: Readonly<Record<string, string | number>>): void {
  for (const [name, value] of Object.entries(headers)) {
    response.setHeader(name, value);
  }
}

/** Writes the response directly, so that a host's interceptors cannot wrap or reshape it. */
export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  const text = stringifyWithBigInts(body);
  response.statusCode = status;
  setHeaders(response, {
    'Content-Type': 'application/json; charset=utf-8',
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(text);
}

export function sendNoContent(response: ServerResponse): void {
  response.statusCode = 204;
  response.end();
}

/**
 * Sends 202 for a request that has been carried out, after the wait that it prefers. If the database fails meanwhile,
 * the execution is sent as it was: a client that got an error would repeat the request.
 */
export async function sendAcceptedAfterWait(
  operator: JobOperator,
  accepted: Execution,
  request: RouteRequest,
  response: ServerResponse,
): Promise<void> {
  const execution = await getAfterPreferredWait(operator, accepted.id, request, response).catch(() => accepted);
  sendAccepted(execution, request, response);
}

/** Sends 202 with the execution's address, below the prefix at which the routes are mounted. */
export function sendAccepted(execution: Execution, request: RouteRequest, response: ServerResponse): void {
  setLocation(execution.id, request, response);
  sendJson(response, execution, 202);
}

/** Names an execution in the response to a launch, a restart, a stop or an abandon. */
export function setLocation(executionId: string, request: RouteRequest, response: ServerResponse): void {
  const prefix = pathOf(request.originalUrl).replace(/\/(jobs|executions)\/[^/]+\/[^/]+\/?$/i, '');
  const encodedPrefix = prefix.replace(UNSAFE_IN_PATH, (character) => encodeURIComponent(character));
  response.setHeader('Location', `${encodedPrefix}/executions/${executionId}`);
}
