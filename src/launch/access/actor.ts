import type { LaunchContext } from '../../core/run.js';

/** Who makes a request. An `admin` may do everything; anyone else sees only their own executions. */
export interface Caller {
  readonly name: string;
  readonly role: string;
}

/**
 * On whose authority something is done. Every launch and restart names one, and `access-rules.ts` decides what it may
 * do.
 *
 * - `user` is a caller with a name and a role.
 * - `schedule` launches a job at one of its ticks.
 * - `inbox` launches a job for a file that has arrived.
 * - `parent-job` is a run that launches another job as one of its steps. It acts for whoever launched the parent, of
 *   whom it knows the name, the captured context, and whether they were an admin.
 * - `application` is the host's own code, the command line, or a request to a server that identifies nobody.
 */
export type Actor =
  | { readonly kind: 'user'; readonly name: string; readonly role: string }
  | { readonly kind: 'schedule'; readonly name: string }
  | { readonly kind: 'inbox'; readonly name: string }
  | {
      readonly kind: 'parent-job';
      readonly launchedBy: string | null;
      readonly launchContext: LaunchContext | null;
      readonly isAdmin: boolean;
      readonly instanceId: string;
    }
  | { readonly kind: 'application' };

/** Starts the `launchedBy` of a schedule's executions. */
export const SCHEDULE_PREFIX = 'schedule:';
/** Starts the `launchedBy` of an inbox's executions. */
export const INBOX_PREFIX = 'inbox:';

export const APPLICATION: Actor = { kind: 'application' };

/** A host's caller may be its whole user record, so only the name and the role are kept. */
export function userActor({ name, role }: Caller): Actor {
  return { kind: 'user', name, role };
}

/** Converts the optional `caller` of a public method. Code that names no caller acts as the application. */
export function actorOfOptionalCaller(caller: Caller | undefined): Actor {
  return caller ? userActor(caller) : APPLICATION;
}

/** The value of `launchedBy` in the executions that the actor launches. */
export function launchedByOf(actor: Actor): string | null {
  switch (actor.kind) {
    case 'user':
      return actor.name;
    case 'schedule':
      return launchedBySchedule(actor.name);
    case 'inbox':
      return INBOX_PREFIX + actor.name;
    case 'parent-job':
      return actor.launchedBy;
    case 'application':
      return null;
  }
}

/** The value of `launchedBy` in the executions of the schedule with this name. */
export function launchedBySchedule(scheduleName: string): string {
  return SCHEDULE_PREFIX + scheduleName;
}

/**
 * Throws unless the name can keep one caller's executions apart from another's. Without a name, a list would have no
 * filter. To MySQL the number 0 equals most names, and a space at the end makes no difference.
 */
export function assertValidCallerName({ name }: Caller): void {
  if (typeof name === 'string' && /^[^\0]{1,255}(?<! )$/u.test(name)) {
    return;
  }
  throw new TypeError(
    `A caller's name must be a string of 1 to 255 characters with no space at its end, not ${JSON.stringify(name)}.`,
  );
}
