import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';

/** The guards that a host puts in front of the routes. */
export class HostGuards {
  constructor(private readonly guards: readonly CanActivate[]) {}

  async allow(context: ExecutionContext): Promise<boolean> {
    for (const guard of this.guards) {
      if (!(await isAllowedBy(guard, context))) {
        return false;
      }
    }
    return true;
  }
}

/** Runs one guard, which may return its result directly, as a promise or as an observable. */
export async function isAllowedBy(guard: CanActivate, context: ExecutionContext): Promise<boolean> {
  const result = guard.canActivate(context);
  return isObservable(result) ? lastValueFrom(result) : result;
}
