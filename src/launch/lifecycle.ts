import { Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { awaitUntilDeadline } from '../core/interruption.js';
import { Databases } from '../database/databases.js';
import { Dispatcher } from './dispatch/dispatcher.js';
import { JobInboxes } from './inboxes/job-inboxes.js';
import { JobEvents } from './job-events.js';
import { migrateJob } from './registry/job-migrations.js';
import { JobRegistry } from './registry/job-registry.js';
import { LaunchSettings } from './launch-settings.js';
import { Notifier } from './notifications/notifier.js';
import { QueueDispatch } from './queue/queue-dispatch.js';
import { Housekeeper } from './retention/housekeeper.js';
import { RunEvents } from './run-events.js';
import { Runner } from './run/runner.js';
import { JobSchedules } from './schedules/job-schedules.js';
import { Scheduler } from './schedules/scheduler.js';

/** Starts and stops the work of this process with the application. */
@Injectable()
export class Lifecycle implements OnApplicationBootstrap, OnApplicationShutdown {
  constructor(
    private readonly registry: JobRegistry,
    private readonly databases: Databases,
    private readonly dispatcher: Dispatcher,
    private readonly runner: Runner,
    private readonly queueDispatch: QueueDispatch,
    private readonly schedules: JobSchedules,
    private readonly scheduler: Scheduler,
    private readonly inboxes: JobInboxes,
    private readonly housekeeper: Housekeeper,
    private readonly notifier: Notifier,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
    private readonly jobEvents: JobEvents,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    for (const job of this.registry.all()) {
      await migrateJob(this.databases.repository, job);
    }
    const { role, queueUrl, passive } = this.settings;
    this.housekeeper.registerRepositoryOnLaunch();
    if (passive) {
      this.notifier.start();
      return;
    }
    // Whatever can make the start fail comes before any timer is started.
    await this.schedules.storeDeclared();
    await this.inboxes.register();
    if (queueUrl !== undefined) {
      await this.queueDispatch.start(queueUrl);
    }
    if (role !== 'api') {
      this.dispatcher.start({ shouldPoll: queueUrl === undefined });
    }
    this.scheduler.start();
    this.inboxes.start();
    this.housekeeper.start();
    this.notifier.start();
  }

  /**
   * Suspends the runs at once, because on SQLite the other services may be waiting for a transaction that a run holds.
   */
  async stop(): Promise<void> {
    this.events.beginShutdown();
    const services = [this.dispatcher, this.queueDispatch, this.scheduler, this.inboxes, this.housekeeper];
    const stopped = Promise.all([this.runner.suspendAll(), ...services.map((service) => service.stop())]);
    const announced = stopped.then(() => this.jobEvents.waitForListeners());
    const deadline = performance.now() + this.settings.shutdownSeconds * 1000;
    await awaitUntilDeadline(deadline, announced);
    this.runner.stopRenewingLeases();
    // The notifier comes last, so that it still reports the runs that have just ended.
    await awaitUntilDeadline(deadline, this.notifier.stop());
  }

  onApplicationShutdown(): Promise<void> {
    return this.databases.close();
  }
}
