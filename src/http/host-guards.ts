import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';

/** The guards that a host puts in front of the routes. */
export class HostGuards {
  constructor(private readonly guards: readonly CanActivate[]) {}

  async allow(context: ExecutionContext): Promise<boolean> {
    for (const guard of this.guards) {
      const verdict = guard.canActivate(context);
      if (!(await (isObservable(verdict) ? lastValueFrom(verdict) : verdict))) return false;
    }
    return true;
  }
}
