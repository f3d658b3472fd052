import { Injectable } from '@nestjs/common';
import { runAll } from '../../core/concurrency.js';
import { Database } from '../../database/database.js';
import { claimCleanup } from '../../repository/cluster.js';
import { LaunchSettings } from '../launch-settings.js';
import { Notifier } from '../notifications/notifier.js';
import { PeriodicTask } from '../periodic-task.js';
import { RunEvents } from '../run-events.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import { Orphans } from './orphans.js';
import { Retention } from './retention.js';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** Has one process of the cluster clean up every hour. Each part of the clean-up is safe to run twice at once. */
@Injectable()
export class Housekeeper {
  private readonly logger = new SafeLogger();
  private readonly sweeping = new PeriodicTask('clean up', () => this.sweepIfDue());
  private readonly registering = new PeriodicTask('write to the data folder', () => this.orphans.registerRepository());
  private readonly retentionMs: number;
  private readonly intervalMs: number;

  constructor(
    private readonly retention: Retention,
    private readonly orphans: Orphans,
    private readonly notifier: Notifier,
    private readonly database: Database,
    private readonly events: RunEvents,
    settings: LaunchSettings,
  ) {
    this.retentionMs = (settings.retentionDays ?? Infinity) * DAY;
    this.intervalMs = Math.max(SECOND, Math.min(HOUR, this.retentionMs / 2));
  }

  /**
   * Registers the repository in the file store after the first launch. The data folder may be created only by that
   * launch, and in a process that never cleans up.
   */
  registerRepositoryOnLaunch(): void {
    this.registering.start();
    this.events.once('queued', this.registering.wake);
  }

  start(): void {
    this.registering.wake();
    this.sweeping.start(Math.min(this.intervalMs, MINUTE));
    this.sweeping.wake();
  }

  async stop(): Promise<void> {
    await Promise.all([this.sweeping.stop(), this.registering.stop()]);
  }

  async sweep(now = Date.now()): Promise<void> {
    const { shutdown } = this.events;
    await runAll([
      () => this.deleteExpiredInstances(now),
      () => this.orphans.sweep(now - HOUR),
      () => this.retention.finishDeletionsBefore(now - DAY, shutdown),
      () => this.notifier.sweep(now),
    ]);
  }

  private async deleteExpiredInstances(now: number): Promise<void> {
    // Without a retention period, this is minus infinity.
    const cutoff = now - this.retentionMs;
    const count = cutoff > 0 ? await this.retention.deleteEndedBefore(cutoff, this.events.shutdown) : 0;
    if (count > 0) {
      this.logger.log(`Deleted ${count} instances that were past their retention.`);
    }
  }

  private async sweepIfDue(): Promise<void> {
    if (await claimCleanup(this.database, this.intervalMs)) {
      await this.sweep();
    }
  }
}
