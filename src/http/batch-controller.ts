import { applyDecorators, Controller, UseFilters, UseGuards } from '@nestjs/common';
import { AccessGuard } from './access.guard.js';
import { ProblemFilter } from './problem.filter.js';

/** A controller of ours. Its guard and filter are its own, so that nothing global changes in a host. */
export function BatchController(path: string): ClassDecorator {
  return applyDecorators(Controller(path), UseGuards(AccessGuard), UseFilters(ProblemFilter));
}
