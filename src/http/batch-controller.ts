import { applyDecorators, Controller, UseFilters, UseGuards } from '@nestjs/common';
import { AccessGuard } from './access.guard.js';
import { ProblemFilter } from './problem.filter.js';

/**
 * Declares a controller with the access guard and the error filter. Neither is global, so a host's routes are not
 * affected.
 */
export function BatchController(path: string): ClassDecorator {
  return applyDecorators(Controller(path), UseGuards(AccessGuard), UseFilters(ProblemFilter));
}
