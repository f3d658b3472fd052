import { messageOf } from '../../core/errors.js';
import type { InboxSource } from '../../core/inbox-source.js';
import type { Secrets } from '../../core/secrets.js';
import { toStorableText } from '../../core/status.js';
import type { Database } from '../../database/database.js';
import { databaseTime } from '../../repository/cluster.js';
import type { InboxReport } from '../../repository/entities/inbox.entity.js';
import { PeriodicTask } from '../periodic-task.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import type { InboxLaunching } from './file-launch.js';
import { InboxPoller, type PollResult } from './inbox-poller.js';

const RENEWALS_PER_LEASE = 3;
const MAX_PROBLEM_LENGTH = 1000;
const NEVER_POLLED = { lastPolledAt: null, waiting: 0, isFailing: false, lastProblem: null, lastProblemAt: null };

/** Polls one inbox while this process holds its lease, and stores what it finds for all processes to show. */
export class InboxWatcher {
  private readonly logger = new SafeLogger();
  private readonly stopController = new AbortController();
  private readonly poller: InboxPoller;
  private readonly leaseTask: PeriodicTask;
  private readonly pollTask: PeriodicTask;
  private hasLease = false;

  constructor(
    private readonly inbox: InboxLaunching,
    private readonly source: InboxSource,
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly leaseMilliseconds: number,
  ) {
    this.poller = new InboxPoller(inbox, source);
    this.leaseTask = new PeriodicTask(`lease the inbox ${inbox.rule.name}`, () => this.renewLease());
    this.pollTask = new PeriodicTask(`poll the inbox ${inbox.rule.name}`, () => this.pollAndReport());
  }

  /** Stores the inbox, so that it is listed before its first poll. */
  register(): Promise<void> {
    const { job, from } = this.inbox.rule;
    return this.inbox.rows.create({ ...NEVER_POLLED, job, from });
  }

  start(): void {
    this.pollTask.start(this.inbox.rule.pollSeconds * 1000);
    this.leaseTask.start(this.leaseMilliseconds / RENEWALS_PER_LEASE);
    this.leaseTask.wake();
  }

  async stop(): Promise<void> {
    this.stopController.abort();
    await Promise.all([this.pollTask.stop(), this.leaseTask.stop()]);
    await this.source.close?.();
    if (this.hasLease) {
      // If this fails, the lease runs out by itself.
      await this.inbox.rows.release().catch(() => {});
    }
  }

  private async renewLease(): Promise<void> {
    const hadLease = this.hasLease;
    this.hasLease = await this.inbox.rows.lease(this.leaseMilliseconds);
    if (this.hasLease && !hadLease) {
      this.pollTask.wake();
    }
  }

  private async pollAndReport(): Promise<void> {
    if (!this.hasLease) {
      return;
    }
    const { signal } = this.stopController;
    const result = await this.poller.poll(signal).catch((error: unknown) => ({ problems: [messageOf(error)] }));
    if (!signal.aborted) {
      await this.report(result);
    }
  }

  private async report({ waiting, problems }: Partial<PollResult> & Pick<PollResult, 'problems'>): Promise<void> {
    const { rule, rows } = this.inbox;
    const previous = (await rows.findReport()) ?? NEVER_POLLED;
    const now = await databaseTime(this.database);
    const report: InboxReport = {
      ...previous,
      job: rule.job,
      from: rule.from,
      lastPolledAt: now,
      waiting: waiting ?? previous.waiting,
      isFailing: problems.length > 0,
    };
    if (problems.length === 0) {
      return rows.saveReport(report);
    }
    const others = problems.length > 1 ? ` (and ${problems.length - 1} more)` : '';
    const lastProblem = toStorableText(this.secrets.redact(problems[0]!), MAX_PROBLEM_LENGTH) + others;
    if (!previous.isFailing || previous.lastProblem !== lastProblem) {
      this.logger.warn(`The inbox ${rule.name} has a problem, and will keep trying. ${lastProblem}`);
    }
    await rows.saveReport({ ...report, lastProblem, lastProblemAt: now });
  }
}
