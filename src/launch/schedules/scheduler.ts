import { Injectable } from '@nestjs/common';
import { messageOf, TransientError } from '../../core/errors.js';
import { Secrets } from '../../core/secrets.js';
import { Database } from '../../database/database.js';
import { databaseTime } from '../../repository/cluster.js';
import type { ScheduleEntity } from '../../repository/entities/schedule.entity.js';
import { type TransactionHook, ExecutionRepository } from '../../repository/execution-repository.js';
import { ScheduleRows } from '../../repository/schedules.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { launchedBySchedule } from '../access/actor.js';
import { Outbox } from '../notifications/outbox.js';
import { JobRegistry } from '../registry/job-registry.js';
import { Launches } from '../requests/launches.js';
import { PeriodicTask } from '../periodic-task.js';
import { BatchRequestError } from '../requests/request-error.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import { tickAfter } from './schedule.js';

const POLL_MS = 500;
/** A tick that nobody has acted on for this long is a missed one. */
const MISSED_AFTER_MS = 60_000;
const STILL_RUNNING = 'Its previous launch had not ended.';

/**
 * Launches the schedules that are due. Every process does, and the repository lets only one of them launch each tick.
 */
@Injectable()
export class Scheduler {
  private readonly logger = new SafeLogger();
  private readonly pollTask = new PeriodicTask('launch the schedules', () => this.launchDue());
  private readonly rows: ScheduleRows;

  constructor(
    private readonly registry: JobRegistry,
    private readonly launches: Launches,
    private readonly executions: ExecutionRepository,
    private readonly queue: WorkQueue,
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly secrets: Secrets,
  ) {
    this.rows = new ScheduleRows(database);
  }

  start(): void {
    this.pollTask.start(POLL_MS);
  }

  stop(): Promise<void> {
    return this.pollTask.stop();
  }

  private async launchDue(): Promise<void> {
    for (const row of await this.rows.findDue(this.registry.runnable())) {
      if (!this.pollTask.isRunning) {
        return;
      }
      // A process that stalled while it launched this tick may hold the row's lock, and is then evicted by this tag.
      const tag = `chunkwise tick ${row.revision}`;
      await this.database.evicting(tag, this.queue.leaseMilliseconds, () => this.launchTick(row, tag));
    }
  }

  private async launchTick(row: ScheduleEntity, tag: string): Promise<void> {
    const { name, jobName, rule } = row;
    const now = await databaseTime(this.database);
    const nextRunAt = tickAfter(rule, now);
    const skipTick = async (lastProblem: string) => {
      const isFirstToSkip = await this.storeSkippedTick(row, { nextRunAt, lastProblem }, tag);
      if (isFirstToSkip) {
        this.logger.warn(`The schedule ${name} launches nothing this time. ${lastProblem}`);
      }
    };
    if (rule.overlap !== 'allow' && (await this.queue.hasWorkOf(launchedBySchedule(name)))) {
      // With the rule `wait`, the tick stays due until the previous launch has ended.
      if (rule.overlap === 'skip') {
        await skipTick(STILL_RUNNING);
      }
      return;
    }
    if (rule.missed === 'skip' && (await this.isMissed(row, now))) {
      return skipTick('The tick was missed.');
    }

    const transactionHook: TransactionHook = {
      tag,
      write: async (manager, lastExecutionId) => {
        const change = { nextRunAt, lastRunAt: now, lastExecutionId, lastProblem: null };
        const isChanged = await this.rows.change(row, change, manager);
        if (!isChanged) {
          throw new BatchRequestError('conflict', 'Another process has launched this tick.');
        }
      },
    };
    try {
      await this.launches.launch({
        jobName,
        actor: { kind: 'schedule', name },
        transactionHook,
        receive: () => Promise.resolve(rule.parameters),
      });
    } catch (error) {
      if (error instanceof TransientError) {
        throw error;
      }
      await skipTick(this.secrets.redact(messageOf(error)));
    }
  }

  /** Returns false if another process has dealt with the tick. */
  private storeSkippedTick(
    row: ScheduleEntity,
    change: { nextRunAt: number | null; lastProblem: string },
    tag: string,
  ) {
    // One long run may make a frequent schedule skip many ticks, and only the first of those is news.
    const isNews = change.lastProblem !== STILL_RUNNING || row.lastProblem !== STILL_RUNNING;
    return this.database.write(async (manager) => {
      const isChanged = await this.rows.change(row, change, manager);
      if (isChanged && isNews) {
        await this.outbox.addRefusedTick(manager, row, change.lastProblem);
      }
      return isChanged;
    }, tag);
  }

  /** Whether all due ticks are too old. A tick that waited for the previous launch counts from that launch's end. */
  private async isMissed({ rule, lastExecutionId }: ScheduleEntity, now: number): Promise<boolean> {
    const missedBefore = now - MISSED_AFTER_MS;
    const recentTick = tickAfter(rule, missedBefore);
    if (recentTick !== null && recentTick <= now) {
      return false;
    }
    const previous = rule.overlap === 'wait' && lastExecutionId ? await this.executions.find(lastExecutionId) : null;
    return (previous?.endedAt ?? 0) < missedBefore;
  }
}
