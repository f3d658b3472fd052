import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import type { NotificationEntity } from '../../repository/entities/notification.entity.js';
import { NotificationRows } from '../../repository/notifications.js';
import { LaunchSettings } from '../launch-settings.js';
import { PeriodicTask } from '../periodic-task.js';
import { JobRegistry } from '../registry/job-registry.js';
import { RunEvents } from '../run-events.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import { Secrets } from '../../core/secrets.js';
import { NotificationSender, type SendFailure } from './notification-sender.js';
import { NotifyRules } from './notify-rules.js';

const POLL_MS = 1000;
const FIRST_BACKOFF_MS = 1000;
const MAX_BACKOFF_MS = 5 * 60_000;
const MAX_RETRY_AFTER_MS = 60 * 60_000;
/** A notification is given up when an attempt fails this long after it was made. */
const GIVE_UP_AFTER_MS = 3 * 24 * 60 * 60_000;
/** How long a shutdown goes on delivering. It lets the command line report the run that it has just ended. */
const SHUTDOWN_GRACE_MS = 5000;

/** Delivers stored notifications at least once. Every process does, and a slow endpoint holds up no other. */
@Injectable()
export class Notifier {
  private readonly logger = new SafeLogger();
  private readonly rows: NotificationRows;
  private readonly tasks: PeriodicTask[];
  private readonly endOfGrace = new AbortController();
  private readonly claimMs: number;

  constructor(
    private readonly rules: NotifyRules,
    private readonly sender: NotificationSender,
    private readonly secrets: Secrets,
    private readonly registry: JobRegistry,
    private readonly events: RunEvents,
    private readonly settings: LaunchSettings,
    database: Database,
  ) {
    this.rows = new NotificationRows(database);
    this.claimMs = settings.leaseSeconds * 1000;
    this.tasks = rules.endpoints.map(
      (endpoint) => new PeriodicTask(`notify "${endpoint}"`, () => this.deliverDue(endpoint)),
    );
  }

  /** A passive process delivers only after it has ended a run. */
  start(): void {
    const { passive } = this.settings;
    for (const task of this.tasks) {
      task.start(passive ? undefined : POLL_MS);
      this.events.on('ended', task.wake);
    }
    const unknownJobs = this.rules.jobNames.filter((name) => !this.registry.find(name));
    if (unknownJobs.length > 0 && !passive) {
      this.logger.warn(`The notification rules name jobs that this process does not have: ${unknownJobs.join(', ')}.`);
    }
  }

  async stop(): Promise<void> {
    const timer = setTimeout(() => this.endOfGrace.abort(), SHUTDOWN_GRACE_MS);
    await Promise.all(this.tasks.map((task) => task.stop()));
    clearTimeout(timer);
  }

  /** Deletes the notifications that no execution shows, once nothing more will be done about them. */
  sweep(now: number): Promise<void> {
    return this.rows.removeWithoutInstance(now - 2 * GIVE_UP_AFTER_MS);
  }

  private async deliverDue(endpoint: string): Promise<void> {
    while (!this.endOfGrace.signal.aborted) {
      const notification = await this.rows.claimNext(endpoint, this.claimMs);
      if (!notification) {
        return;
      }
      const failure = await this.sendUnderClaim(notification);
      if (failure) {
        await this.recordFailure(notification, failure);
      } else {
        await this.rows.markDelivered(notification);
      }
    }
  }

  /** If this process dies meanwhile, the claim lapses and another attempt is made. */
  private async sendUnderClaim(notification: NotificationEntity): Promise<SendFailure | undefined> {
    const { id, endpoint, body } = notification;
    const renewal = new PeriodicTask('renew a claim', () => this.rows.renew(notification, this.claimMs));
    renewal.start(this.claimMs / 4);
    try {
      const headers = this.rules.headersFor(endpoint, id, body);
      return await this.sender.send(endpoint, { id, body, headers }, this.endOfGrace.signal);
    } catch {
      return { problem: 'had not answered when the process shut down' };
    } finally {
      await renewal.stop();
    }
  }

  private async recordFailure(notification: NotificationEntity, failure: SendFailure): Promise<void> {
    const { id, endpoint, attempts, createdAt } = notification;
    const problem = this.secrets.redact(`HTTP endpoint "${endpoint}" ${failure.problem}`);
    if (Date.now() - createdAt > GIVE_UP_AFTER_MS) {
      await this.rows.giveUp(notification, problem);
      this.logger.error(`The notification ${id} is given up after ${attempts} attempts. ${problem}`);
      return;
    }
    const backoffMs = Math.min(FIRST_BACKOFF_MS * 2 ** (attempts - 1), MAX_BACKOFF_MS);
    const requestedMs = Math.min(failure.retryAfterMs ?? 0, MAX_RETRY_AFTER_MS);
    await this.rows.retryAfter(notification, Math.max(backoffMs, requestedMs), problem);
    if (attempts === 1) {
      this.logger.warn(`The notification ${id} is not delivered yet, and will be tried again. ${problem}`);
    }
  }
}
