import { Injectable, Logger } from '@nestjs/common';
import { runAll } from '../../core/concurrency.js';
import { Database } from '../../database/database.js';
import { claimSweep } from '../../repository/cluster.js';
import { LaunchSettings } from '../launch-settings.js';
import { PeriodicTask } from '../periodic-task.js';
import { RunEvents } from '../run-events.js';
import { Orphans } from './orphans.js';
import { Retention } from './retention.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** Has one process of the cluster clean up every hour. Every part of that bears being run twice at once. */
@Injectable()
export class Housekeeper {
  private readonly logger = new Logger('Chunkwise');
  private readonly sweeping = new PeriodicTask('clean up', () => this.sweepIfDue());
  private readonly marking = new PeriodicTask('write to the data folder', () => this.orphans.registerRepository());
  private readonly maxAge: number;
  private readonly interval: number;

  constructor(
    private readonly retention: Retention,
    private readonly orphans: Orphans,
    private readonly database: Database,
    private readonly events: RunEvents,
    settings: LaunchSettings,
  ) {
    this.maxAge = (settings.retentionDays ?? Infinity) * DAY;
    this.interval = Math.max(1000, Math.min(HOUR, this.maxAge / 2));
  }

  /** The data folder may come into being only with the first launch, and in a process that never cleans up. */
  markOnLaunch(): void {
    this.marking.start();
    this.events.once('queued', this.marking.wake);
  }

  start(): void {
    this.marking.wake();
    this.sweeping.start(Math.min(this.interval, MINUTE));
    this.sweeping.wake();
  }

  async stop(): Promise<void> {
    await Promise.all([this.sweeping.stop(), this.marking.stop()]);
  }

  async sweep(now = Date.now()): Promise<void> {
    const { shutdown } = this.events;
    await runAll([
      async () => {
        const count = this.maxAge < now ? await this.retention.deleteEndedBefore(now - this.maxAge, shutdown) : 0;
        if (count > 0) this.logger.log(`Deleted ${count} instances that were past their retention.`);
      },
      () => this.orphans.sweep(now - HOUR),
      () => this.retention.finishDeletionsBefore(now - DAY, shutdown),
    ]);
  }

  private async sweepIfDue(): Promise<void> {
    if (await claimSweep(this.database, this.interval)) await this.sweep();
  }
}
