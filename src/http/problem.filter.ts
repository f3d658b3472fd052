import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Logger } from '@nestjs/common';
import type { Request, Response } from 'express';
import { causesOf, InvalidCursorError, messageOf, TransientError } from '../core/errors.js';
import { BatchRequestError, type BatchRequestReason } from '../launch/requests/request-error.js';
import { codeOf } from '../storage/disk.js';

const STATUS: Record<BatchRequestReason, number> = {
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
const DISK_FULL = ['ENOSPC', 'EDQUOT', 'SQLITE_FULL', '53100'];
/** A client that is still sending reads the answer only if the rest of its body is taken. */
const DRAIN_MS = 10_000;

/** Answers every error as RFC 9457 problem details. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  private readonly logger = new Logger('Chunkwise');

  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<Request>();
    const response = host.switchToHttp().getResponse<Response>();
    if (request.socket.destroyed) return;
    const [status, detail] = problemOf(error);
    if (status >= 500)
      this.logger.error(`${request.method} ${request.path}: ${messageOf(error)}`, (error as Error).stack);
    if (response.headersSent) return void response.destroy();

    if (!request.complete) {
      request.resume();
      setTimeout(() => request.complete || request.destroy(), status === 408 ? 100 : DRAIN_MS).unref();
    }
    if (status === 401) response.set('WWW-Authenticate', 'Bearer');
    if (status === 429 || status === 503) response.set('Retry-After', '5');
    response.removeHeader('Content-Disposition');
    response.status(status).type('application/problem+json').set('X-Content-Type-Options', 'nosniff');
    response.json({ type: 'about:blank', title: STATUS_CODES[status], status, detail });
  }
}

function problemOf(error: unknown): [status: number, detail: string] {
  if (error instanceof BatchRequestError) return [STATUS[error.reason], error.message];
  if (error instanceof InvalidCursorError) return [400, error.message];
  if (error instanceof HttpException) return [error.getStatus(), error.message];
  if (error instanceof URIError) return [400, 'The address has a broken % escape.'];
  if (error instanceof TransientError) return [503, 'The database cannot be reached just now. Try again.'];
  if (causesOf(error).some((cause) => DISK_FULL.includes(codeOf(cause) ?? '')))
    return [507, "The server's disk is full."];
  return [500, 'The server failed. Its log has the cause.'];
}
