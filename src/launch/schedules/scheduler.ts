import { Injectable, Logger } from '@nestjs/common';
import { messageOf, TransientError } from '../../core/errors.js';
import { Database } from '../../database/database.js';
import { databaseTime } from '../../repository/cluster.js';
import type { ScheduleEntity } from '../../repository/entities/schedule.entity.js';
import { type TransactionHook, ExecutionRepository } from '../../repository/execution-repository.js';
import { ScheduleRows } from '../../repository/schedules.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { launchedBySchedule } from '../access/actor.js';
import { JobRegistry } from '../registry/job-registry.js';
import { Launches } from '../requests/launches.js';
import { PeriodicTask } from '../periodic-task.js';
import { BatchRequestError } from '../requests/request-error.js';
import { tickAfter } from './schedule.js';

const POLL_MS = 500;
/** A tick that nobody has acted on for this long is a missed one. */
const MISSED_AFTER_MS = 60_000;

/** Launches the schedules that are due. Every process does, and the repository lets one of them have each tick. */
@Injectable()
export class Scheduler {
  private readonly logger = new Logger('Chunkwise');
  private readonly ticking = new PeriodicTask('launch the schedules', () => this.launchDue());
  private readonly rows: ScheduleRows;

  constructor(
    private readonly registry: JobRegistry,
    private readonly launches: Launches,
    private readonly executions: ExecutionRepository,
    private readonly queue: WorkQueue,
    private readonly database: Database,
  ) {
    this.rows = new ScheduleRows(database);
  }

  start(): void {
    this.ticking.start(POLL_MS);
  }

  stop(): Promise<void> {
    return this.ticking.stop();
  }

  private async launchDue(): Promise<void> {
    for (const row of await this.rows.due(this.registry.runnable())) {
      if (!this.ticking.isRunning) return;
      // A process that froze while it launched this tick holds the row's lock.
      const tag = `chunkwise tick ${row.revision}`;
      await this.database.evicting(tag, this.queue.leaseMilliseconds, () => this.tick(row, tag));
    }
  }

  private async tick(row: ScheduleEntity, tag: string): Promise<void> {
    const { name, jobName, rule } = row;
    const now = await databaseTime(this.database);
    const nextRunAt = tickAfter(rule, now);
    const pass = async (lastProblem: string) => {
      const isOurs = await this.rows.change(row, { nextRunAt, lastProblem });
      if (isOurs) this.logger.warn(`The schedule ${name} launches nothing this time. ${lastProblem}`);
    };
    if (rule.overlap !== 'allow' && (await this.queue.hasWorkOf(launchedBySchedule(name)))) {
      return rule.overlap === 'skip' ? pass('Its previous launch had not ended.') : undefined;
    }
    if (rule.missed === 'skip' && (await this.isMissed(row, now))) return pass('The tick was missed.');

    const transactionHook: TransactionHook = {
      tag,
      write: async (manager, lastExecutionId) => {
        const change = { nextRunAt, lastRunAt: now, lastExecutionId, lastProblem: null };
        if (await this.rows.change(row, change, manager)) return;
        throw new BatchRequestError('conflict', 'Another process has launched this tick.');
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
      if (error instanceof TransientError) throw error;
      await pass(messageOf(error));
    }
  }

  /** Whether no tick is recent. One that waited for the previous launch counts from that launch's end. */
  private async isMissed({ rule, lastExecutionId }: ScheduleEntity, now: number): Promise<boolean> {
    const since = now - MISSED_AFTER_MS;
    if ((tickAfter(rule, since) ?? Infinity) <= now) return false;
    const previous = rule.overlap === 'wait' && lastExecutionId ? await this.executions.find(lastExecutionId) : null;
    return (previous?.endedAt ?? 0) < since;
  }
}
