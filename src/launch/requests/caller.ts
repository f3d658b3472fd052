import type { JobDefinition } from '../../core/definition.js';
import { BatchRequestError } from './request-error.js';

/** Who makes a request. An `admin` may do everything; anyone else sees only their own executions. */
export interface Caller {
  readonly name: string;
  readonly role: string;
}

/**
 * Executions are kept apart by this name alone. Without one, a list would have no filter; and to MySQL the number 0
 * equals most names, and a space at the end is no difference.
 */
export function checkCaller(caller: Caller): Caller {
  if (typeof caller.name === 'string' && /^[^\0]{1,255}(?<! )$/u.test(caller.name)) return caller;
  throw new TypeError(
    `A caller's name must be a string of 1 to 255 characters with no space at its end, not ${JSON.stringify(caller.name)}.`,
  );
}

/** No caller stands for the application itself, or for a server without keys. */
export function hasRole(caller: Caller | undefined, role: string | undefined): boolean {
  return !caller || role === undefined || caller.role === 'admin' || caller.role === role;
}

export function maySee(caller: Caller | undefined, { launchedBy }: { launchedBy: string | null }): boolean {
  return hasRole(caller, 'admin') || caller?.name === launchedBy;
}

export function assertMayLaunch(caller: Caller | undefined, { name, role, unavailable }: JobDefinition): void {
  if (!hasRole(caller, role)) throw new BatchRequestError('forbidden', `The job ${name} needs the role ${role}.`);
  if (unavailable) throw new BatchRequestError('conflict', `The job ${name} is unavailable: ${unavailable}`);
}
