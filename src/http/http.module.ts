import { type CanActivate, type DynamicModule, Module, type Type } from '@nestjs/common';
import { ModuleRef, RouterModule } from '@nestjs/core';
import { CallerController } from './caller.controller.js';
import { DashboardController } from './dashboard.controller.js';
import { ExecutionController } from './execution.controller.js';
import { ExecutionsController } from './execution-list.controller.js';
import { HostGuards } from './host-guards.js';
import { JobsController } from './jobs.controller.js';
import { MetricsController } from './metrics.controller.js';
import { ResultsController } from './results.controller.js';
import { SchedulesController } from './schedules.controller.js';

/** Where the routes are, and what stands in front of them. */
export interface RouteOptions {
  /** `batch` puts them at `/batch/jobs`, `/batch/executions` and so on. */
  readonly prefix?: string;
  /** They run first. A class is looked up among the application's providers. */
  readonly guards?: readonly (CanActivate | Type<CanActivate>)[];
  /** True serves the dashboard at the prefix. The page holds no data, so `guards` stand before its requests, not before it. */
  readonly dashboard?: boolean;
}

@Module({})
export class BatchHttpModule {
  static register(options: RouteOptions): DynamicModule {
    return {
      ...mounted(BatchHttpModule, options),
      controllers: [
        JobsController,
        ExecutionsController,
        ExecutionController,
        ResultsController,
        SchedulesController,
        CallerController,
        ...(options.dashboard ? [DashboardController] : []),
      ],
    };
  }
}

/** Apart from the other routes, since a worker serves it too. */
@Module({})
export class MetricsHttpModule {
  static register(options: RouteOptions): DynamicModule {
    return { ...mounted(MetricsHttpModule, options), controllers: [MetricsController] };
  }
}

function mounted(module: Type, { prefix, guards = [] }: RouteOptions): DynamicModule {
  const hostGuards = (moduleRef: ModuleRef) =>
    new HostGuards(guards.map((guard) => (typeof guard === 'function' ? lazyGuard(guard, moduleRef) : guard)));
  return {
    module,
    imports: prefix ? [RouterModule.register([{ path: prefix, module }])] : [],
    providers: [{ provide: HostGuards, useFactory: hostGuards, inject: [ModuleRef] }],
  };
}

/** Found at the first request, when every provider exists. A guard that is no provider is made here. */
function lazyGuard(type: Type<CanActivate>, moduleRef: ModuleRef): CanActivate {
  const find = async () => {
    try {
      return moduleRef.get(type, { strict: false });
    } catch {
      return moduleRef.create(type);
    }
  };
  let found: Promise<CanActivate> | undefined;
  return { canActivate: async (context) => new HostGuards([await (found ??= find())]).allow(context) };
}
