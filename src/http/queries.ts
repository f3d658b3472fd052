import type { IncomingMessage } from 'node:http';
import { type BatchStatus, STATUSES } from '../core/status.js';
import { restrictToAccessible } from '../launch/access/access-rules.js';
import type { Actor } from '../launch/access/actor.js';
import type { PageQuery } from '../launch/operator/page-query.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import type { ExecutionFilter } from '../repository/execution-repository.js';
import type { RejectFilter } from '../repository/reject-pages.js';
import { headerOf } from './route-request.js';

const MAX_WAIT_SECONDS = 3600;

/** Parses the query from the address itself, because a host may have set another query parser, or none. */
export function queryOf(request: IncomingMessage): URLSearchParams {
  return new URLSearchParams(/\?(.*)$/s.exec(request.url ?? '')?.[1]);
}

/** The values of these query parameters. One that is empty counts as absent. */
export function pickQueryValues<Name extends string>(
  request: IncomingMessage,
  ...names: Name[]
): Partial<Record<Name, string>> {
  const query = queryOf(request);
  const given = names.filter((name) => query.get(name)).map((name) => [name, query.get(name)]);
  return Object.fromEntries(given) as Partial<Record<Name, string>>;
}

/** A query parameter that is `true`, `false` or absent. */
function queryFlagOf(request: IncomingMessage, name: string): boolean | undefined {
  const value = queryOf(request).get(name);
  if (value && value !== 'true' && value !== 'false') {
    throw new BatchRequestError('invalid', `${name} must be true or false, not "${value}".`);
  }
  return value ? value === 'true' : undefined;
}

export function pageQueryOf(request: IncomingMessage): PageQuery {
  const { cursor, limit } = pickQueryValues(request, 'cursor', 'limit');
  return { cursor, limit: limit === undefined ? undefined : Number(limit) };
}

/** The filter and page of a list of executions, limited to those that the actor may see. */
export function executionQueryOf(request: IncomingMessage, actor: Actor): ExecutionFilter & PageQuery {
  const statusLists = queryOf(request).getAll('status');
  const status = statusLists.flatMap((list) => list.toUpperCase().split(',')).filter(Boolean) as BatchStatus[];
  const unknown = status.find((each) => !STATUSES.includes(each));
  if (unknown) {
    throw new BatchRequestError('invalid', `status must be one of ${STATUSES.join(', ')}, not "${unknown}".`);
  }
  const query = {
    ...pageQueryOf(request),
    ...pickQueryValues(request, 'job', 'instanceId', 'launchedBy', 'since', 'until', 'q'),
    restarted: queryFlagOf(request, 'restarted'),
    status,
    check: queryFlagOf(request, 'check'),
  };
  return restrictToAccessible(actor, query);
}

/** The filter of a list of rejects. */
export function rejectFilterOf(request: IncomingMessage): RejectFilter {
  return { ...pickQueryValues(request, 'step', 'kind', 'file'), corrected: queryFlagOf(request, 'corrected') };
}

/** The N of `Prefer: wait=N`, or 0. */
export function waitSecondsOf(request: IncomingMessage): number {
  const seconds = /(?:^|[,;])\s*wait\s*=\s*"?(\d+(\.\d+)?)/i.exec(headerOf(request, 'prefer'))?.[1];
  return Math.min(Number(seconds ?? 0), MAX_WAIT_SECONDS);
}
