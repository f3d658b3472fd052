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
import { QueueDispatch } from './queue/queue-dispatch.js';
import { Housekeeper } from './retention/housekeeper.js';
import { RunEvents } from './run-events.js';
import { Scheduler } from './schedules/scheduler.js';

/** Starts and stops the work of this process with the application. */
@Injectable()
export class Lifecycle implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown {
  constructor(
    private readonly registry: JobRegistry,
    private readonly databases: Databases,
    private readonly dispatcher: Dispatcher,
    private readonly queueDispatch: QueueDispatch,
    private readonly scheduler: Scheduler,
    private readonly housekeeper: Housekeeper,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    for (const { name, migrations } of this.registry.all()) {
      if (migrations.length > 0) await migrate(this.databases.repository, `job:${name}`, migrations);
    }
    const { role, queueUrl, passive } = this.settings;
    if (passive) return;
    await this.scheduler.start();
    if (queueUrl !== undefined) await this.queueDispatch.start(queueUrl);
    if (role !== 'api') this.dispatcher.start({ polls: queueUrl === undefined });
    this.housekeeper.start();
  }

  /** The first hook of a shutdown, so the data sources are still open. */
  async onModuleDestroy(): Promise<void> {
    this.events.beginShutdown();
    await Promise.all(
      [this.dispatcher, this.queueDispatch, this.scheduler, this.housekeeper].map((part) => part.stop()),
    );
  }

  onApplicationShutdown(): Promise<void> {
    return this.databases.close();
  }
}
