import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import { causesOf, InvalidCursorError, messageOf, TransientError } from '../core/errors.js';
import { isInstanceOf } from '../core/realms.js';
import { DATABASE_DISK_FULL_CODES } from '../database/driver-errors.js';
import { BatchRequestError, type BatchRequestReason } from '../launch/requests/request-error.js';
import { SafeLogger } from '../logging/safe-logger.js';
import { LaunchInDoubtError } from '../repository/launch-commit.js';
import { StoreUnavailableError } from '../storage/bucket/request-error.js';
import { codeOf } from '../storage/system-errors.js';
import { nodeRequestOf, nodeResponseOf } from './fastify.js';
import { setHeaders, setLocation } from './responses.js';
import { pathOf, type RouteRequest } from './route-request.js';

const STATUS_BY_REASON: Record<BatchRequestReason, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  idle: 408,
  conflict: 409,
  'too-large': 413,
  'key-reused': 422,
  'too-many': 429,
};
const DISK_FULL_CODES = ['ENOSPC', 'EDQUOT', ...DATABASE_DISK_FULL_CODES];
/** How long the rest of a body is read and discarded. A client that is still sending reads the response only after that. */
const DRAIN_MS = 10_000;
/** A client that has stopped sending gets just enough time to read the response. */
const IDLE_DRAIN_MS = 100;
const RETRY_AFTER_SECONDS = '5';

/** Sends every error as RFC 9457 problem details. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  private readonly logger = new SafeLogger();

  catch(error: unknown, host: ArgumentsHost): void {
    const request = nodeRequestOf(host.switchToHttp().getRequest<object>());
    const response = nodeResponseOf(host.switchToHttp().getResponse<object>());
    if (request.socket.destroyed) {
      return;
    }
    const [status, detail] = problemOf(error);
    if (status >= 500) {
      this.logger.error(`${request.method} ${pathOf(request.url ?? '')}: ${messageOf(error)}`, error);
    }
    if (response.headersSent) {
      response.destroy();
      return;
    }

    if (!request.complete) {
      drainBody(request, status === 408 ? IDLE_DRAIN_MS : DRAIN_MS);
    }
    if (status === 401) {
      response.setHeader('WWW-Authenticate', 'Bearer');
    }
    if (status === 429 || status === 503) {
      response.setHeader('Retry-After', RETRY_AFTER_SECONDS);
    }
    if (error instanceof LaunchInDoubtError) {
      setLocation(error.executionId, request, response);
    }
    response.removeHeader('Content-Disposition');
    response.removeHeader('ETag');
    const problem = JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail });
    setHeaders(response, {
      'Content-Type': 'application/problem+json; charset=utf-8',
      'Content-Length': Buffer.byteLength(problem),
      'X-Content-Type-Options': 'nosniff',
    });
    response.statusCode = status;
    response.end(problem);
  }
}

/** Discards the rest of the body, and closes the connection if it has not all arrived in time. */
function drainBody(request: RouteRequest, milliseconds: number): void {
  request.resume();
  const timer = setTimeout(() => {
    if (!request.complete) {
      request.destroy();
    }
  }, milliseconds);
  timer.unref();
}

function problemOf(error: unknown): [status: number, detail: string] {
  if (error instanceof BatchRequestError) {
    return [STATUS_BY_REASON[error.reason], error.message];
  }
  if (error instanceof InvalidCursorError) {
    return [400, error.message];
  }
  if (error instanceof HttpException) {
    return [error.getStatus(), error.message];
  }
  if (isInstanceOf(error, URIError)) {
    return [400, 'The address has a broken % escape.'];
  }
  if (error instanceof LaunchInDoubtError) {
    return [503, error.message];
  }
  if (error instanceof StoreUnavailableError) {
    return [503, 'The file store cannot be reached just now. Try again.'];
  }
  if (error instanceof TransientError) {
    return [503, 'The database cannot be reached just now. Try again.'];
  }
  if (causesOf(error).some((cause) => DISK_FULL_CODES.includes(codeOf(cause) ?? ''))) {
    return [507, "The server's disk is full."];
  }
  return [500, 'The server failed. Its log has the cause.'];
}
