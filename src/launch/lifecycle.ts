import {
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { Databases } from '../database/databases.js';
import { migrate } from '../database/migrate.js';
import { Dispatcher } from './dispatcher.js';
import { JobRegistry } from './job-registry.js';
import { LaunchSettings } from './launch-settings.js';
import { RunEvents } from './run-events.js';

/** Starts and stops the work of this process with the application. */
@Injectable()
export class Lifecycle implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown {
  constructor(
    private readonly registry: JobRegistry,
    private readonly databases: Databases,
    private readonly dispatcher: Dispatcher,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    for (const { name, migrations } of this.registry.all()) {
      if (migrations.length > 0) await migrate(this.databases.repository, `job:${name}`, migrations);
    }
    if (this.settings.role !== 'api') this.dispatcher.start();
  }

  /** The first hook of a shutdown, so the data sources are still open. */
  async onModuleDestroy(): Promise<void> {
    this.events.beginShutdown();
    await this.dispatcher.stop();
  }

  onApplicationShutdown(): Promise<void> {
    return this.databases.close();
  }
}
