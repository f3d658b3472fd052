// Every decision on what an actor may do or see is made in this file.

import type { JobDefinition } from '../../core/definition.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import type { ExecutionFilter } from '../../repository/execution-repository.js';
import { BatchRequestError } from '../requests/request-error.js';
import { type Actor, INBOX_PREFIX, launchedByOf, SCHEDULE_PREFIX } from './actor.js';

/** The role that includes every other, and that sees everyone's executions. */
export const ADMIN_ROLE = 'admin';

const NO_ROLE = '';

type OwnedExecution = Pick<JobExecutionEntity, 'launchedBy'>;

/** The role with which the actor acts. */
export function roleOf(actor: Actor): string {
  switch (actor.kind) {
    case 'user':
      return actor.role;
    case 'parent-job':
      return actor.isAdmin ? ADMIN_ROLE : NO_ROLE;
    case 'schedule':
    case 'inbox':
    case 'application':
      return ADMIN_ROLE;
  }
}

/** Whether the actor may do and see everything. */
export function isAdmin(actor: Actor): boolean {
  return roleOf(actor) === ADMIN_ROLE;
}

/** Throws unless the actor has the role that a route needs. A route without one is open to every actor. */
export function assertMayUseRoute(actor: Actor, requiredRole: string | undefined): void {
  assertNameNotReserved(actor);
  if (hasRole(actor, requiredRole)) {
    return;
  }
  throw new BatchRequestError('forbidden', `This route needs the role ${requiredRole}.`);
}

/**
 * Throws unless the actor has the roles that a job and the jobs among its steps need, for a launch or a restart. So a
 * parent job may launch its children: whoever launched or restarted it has passed this check.
 */
export function assertMayLaunch(actor: Actor, job: JobDefinition, descendants: readonly JobDefinition[]): void {
  if (actor.kind === 'parent-job') {
    return;
  }
  assertNameNotReserved(actor);
  if (!hasRole(actor, job.role)) {
    throw new BatchRequestError('forbidden', `The job ${job.name} needs the role ${job.role}.`);
  }
  const child = descendants.find(({ role }) => !hasRole(actor, role));
  if (child) {
    throw new BatchRequestError(
      'forbidden',
      `The job ${job.name} runs ${child.name}, which needs the role ${child.role}.`,
    );
  }
}

/** Whether the actor may read and control the execution. To anyone else it must look as if it did not exist. */
export function mayAccessExecution(actor: Actor, execution: OwnedExecution): boolean {
  if (isAdmin(actor)) {
    return true;
  }
  return !hasReservedName(actor) && launchedByOf(actor) === execution.launchedBy;
}

/** Throws if a launch has the identifying parameters of someone else's instance, which it would restart. */
export function assertMayRelaunch(actor: Actor, job: JobDefinition, previous: OwnedExecution): void {
  if (mayAccessExecution(actor, previous)) {
    return;
  }
  throw new BatchRequestError('conflict', `Someone else has launched ${job.name} with these parameters.`);
}

/** Limits a list to the executions that the actor may see, whichever `launchedBy` was asked for. */
export function restrictToAccessible<Filter extends ExecutionFilter>(actor: Actor, filter: Filter): Filter {
  if (actor.kind !== 'user' || isAdmin(actor)) {
    return filter;
  }
  return { ...filter, launchedBy: actor.name };
}

/** A child job is exempt from the limit on waiting launches, because its parent is already running and waits for it. */
export function isSubjectToWaitingLimit(actor: Actor): boolean {
  return actor.kind !== 'parent-job';
}

/** Whether the actor is a user who would pass for the owner of a schedule's or an inbox's executions. */
function hasReservedName(actor: Actor): boolean {
  return actor.kind === 'user' && [SCHEDULE_PREFIX, INBOX_PREFIX].some((prefix) => actor.name.startsWith(prefix));
}

function assertNameNotReserved(actor: Actor): void {
  if (hasReservedName(actor) && !isAdmin(actor)) {
    throw new BatchRequestError(
      'forbidden',
      `Names that start with "${SCHEDULE_PREFIX}" are reserved for schedules, and with "${INBOX_PREFIX}" for inboxes.`,
    );
  }
}

function hasRole(actor: Actor, requiredRole: string | undefined): boolean {
  const role = roleOf(actor);
  return requiredRole === undefined || role === ADMIN_ROLE || role === requiredRole;
}
