import type { Request } from 'express';
import { type BatchStatus, STATUSES } from '../core/status.js';
import { restrictToAccessible } from '../launch/access/access-rules.js';
import type { Actor } from '../launch/access/actor.js';
import type { PageQuery } from '../launch/operator/page-query.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import type { ExecutionFilter } from '../repository/execution-repository.js';

const MAX_WAIT_SECONDS = 3600;

/** Read from the address itself, since a host may have set another query parser, or none. */
export function queryOf(request: Request): URLSearchParams {
  return new URLSearchParams(/\?(.*)$/s.exec(request.url)?.[1]);
}

export function pick<Name extends string>(request: Request, ...names: Name[]): Partial<Record<Name, string>> {
  const query = queryOf(request);
  const given = names.filter((name) => query.get(name)).map((name) => [name, query.get(name)]);
  return Object.fromEntries(given) as Partial<Record<Name, string>>;
}

export function pageQueryOf(request: Request): PageQuery {
  const { cursor, limit } = pick(request, 'cursor', 'limit');
  return { cursor, limit: limit === undefined ? undefined : Number(limit) };
}

/** The filter and page of a list of executions, limited to those that the actor may see. */
export function executionQueryOf(request: Request, actor: Actor): ExecutionFilter & PageQuery {
  const asked = queryOf(request).getAll('status');
  const status = asked.flatMap((list) => list.toUpperCase().split(',')).filter(Boolean) as BatchStatus[];
  const unknown = status.find((each) => !STATUSES.includes(each));
  if (unknown)
    throw new BatchRequestError('invalid', `status must be one of ${STATUSES.join(', ')}, not "${unknown}".`);
  const query = {
    ...pageQueryOf(request),
    ...pick(request, 'job', 'instanceId', 'launchedBy'),
    status,
  };
  return restrictToAccessible(actor, query);
}

/** The N of `Prefer: wait=N`, or 0. */
export function waitSecondsOf(request: Request): number {
  const seconds = /(?:^|[,;])\s*wait\s*=\s*"?(\d+(\.\d+)?)/i.exec(request.get('prefer') ?? '')?.[1];
  return Math.min(Number(seconds ?? 0), MAX_WAIT_SECONDS);
}
