import { type CanActivate, type CustomDecorator, type DynamicModule, Logger, Module, type Type } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, RouterModule } from '@nestjs/core';
import { LaunchSettings } from '../launch/launch-settings.js';
import { CallerController } from './caller.controller.js';
import { DashboardController } from './dashboard.controller.js';
import { DiagnosticsController } from './diagnostics.controller.js';
import { ExecutionDetailController } from './execution-detail.controller.js';
import { ExecutionListController } from './execution-list.controller.js';
import { FollowUpsController } from './follow-ups.controller.js';
import { HostGuards, isAllowedBy } from './host-guards.js';
import { HttpSettings } from './http-settings.js';
import { InboxesController } from './inboxes.controller.js';
import { JobsController } from './jobs.controller.js';
import { MetricsController } from './metrics.controller.js';
import { mountedController, MountedControllers } from './mounted-controllers.js';
import { ResultsController } from './results.controller.js';
import { SchedulesController } from './schedules.controller.js';
import { TablesController } from './tables.controller.js';

const REST_CONTROLLERS = [
  JobsController,
  ExecutionListController,
  ExecutionDetailController,
  ResultsController,
  FollowUpsController,
  TablesController,
  DiagnosticsController,
  SchedulesController,
  InboxesController,
  CallerController,
];

/** Where the routes are mounted, and which guards protect them. */
export interface RouteOptions {
  /** `batch` puts them at `/batch/jobs`, `/batch/executions` and so on. */
  readonly prefix?: string;
  /** They run first. A class is looked up among the application's providers. */
  readonly guards?: readonly (CanActivate | Type<CanActivate>)[];
  /**
   * True serves the dashboard at the prefix. The page holds no data, so `guards` protect its requests but not the page.
   */
  readonly dashboard?: boolean;
  /** Put on every route, for the host's global guards to read: `[Roles('ops')]`, or `[Public()]` beside `apiKeys`. */
  readonly decorators?: readonly CustomDecorator<unknown>[];
  /**
   * Put on the dashboard's page alone, to let it through a global guard that still protects its requests.
   * @example
   * BatchModule.forRoot({ routes: { prefix: 'batch', dashboard: true, dashboardDecorators: [Public()] } })
   */
  readonly dashboardDecorators?: readonly CustomDecorator<unknown>[];
}

/** Serves the REST routes and, on request, the dashboard. */
@Module({})
export class BatchHttpModule {
  constructor(
    private readonly settings: HttpSettings,
    private readonly launchSettings: LaunchSettings,
    private readonly controllers: MountedControllers,
  ) {}

  configure(): void {
    this.controllers.prepare();
  }

  onApplicationBootstrap(): void {
    const { apiKeys, identify, hasHostGuards } = this.settings;
    const isProtected = apiKeys.length > 0 || identify !== undefined || hasHostGuards;
    if (isProtected || this.launchSettings.passive) {
      return;
    }
    new Logger('Chunkwise').warn(
      'The routes have no API keys, identify or guards, so every program on this machine is an admin. ' +
        'Requests from other machines, or with the headers of a proxy, are refused.',
    );
  }

  static register(options: RouteOptions): DynamicModule {
    const { dashboard, decorators = [], dashboardDecorators = [] } = options;
    const controllers = REST_CONTROLLERS.map((controller) => mountedController(controller, decorators));
    if (dashboard) {
      controllers.push(mountedController(DashboardController, [...decorators, ...dashboardDecorators]));
    }
    return mountModule(BatchHttpModule, controllers, options);
  }
}

/** Serves the metrics. It is separate from the other routes, because a worker serves it too. */
@Module({})
export class MetricsHttpModule {
  constructor(private readonly controllers: MountedControllers) {}

  configure(): void {
    this.controllers.prepare();
  }

  static register(options: RouteOptions): DynamicModule {
    return mountModule(MetricsHttpModule, [mountedController(MetricsController, options.decorators ?? [])], options);
  }
}

/** A dynamic module that puts its routes below the prefix and behind the host's guards. */
function mountModule(module: Type, controllers: Type[], { prefix, guards = [] }: RouteOptions): DynamicModule {
  const createHostGuards = (moduleRef: ModuleRef) =>
    new HostGuards(guards.map((guard) => (typeof guard === 'function' ? lazyGuard(guard, moduleRef) : guard)));
  return {
    module,
    imports: prefix ? [RouterModule.register([{ path: prefix, module }])] : [],
    controllers,
    providers: [
      { provide: HostGuards, useFactory: createHostGuards, inject: [ModuleRef] },
      {
        provide: MountedControllers,
        useFactory: (adapterHost: HttpAdapterHost, config: ApplicationConfig) =>
          new MountedControllers(controllers, adapterHost, config),
        inject: [HttpAdapterHost, ApplicationConfig],
      },
    ],
  };
}

/** Looks a guard class up at the first request, when every provider exists. If it is not a provider, it is created. */
function lazyGuard(type: Type<CanActivate>, moduleRef: ModuleRef): CanActivate {
  const find = async () => {
    try {
      return moduleRef.get(type, { strict: false });
    } catch {
      return moduleRef.create(type);
    }
  };
  let guard: Promise<CanActivate> | undefined;
  return {
    async canActivate(context) {
      guard ??= find();
      return isAllowedBy(await guard, context);
    },
  };
}
