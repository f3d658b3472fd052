import { AsyncResource } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';
import { Injectable, Logger } from '@nestjs/common';
import { messageOf, TransientError } from '../../core/errors.js';
import { isInstance } from '../../core/faults.js';
import { Interruption, interruptionBehind } from '../../core/interruption.js';
import { runDispatchedPartition, runJob } from '../../core/run-job.js';
import { outcome } from '../../core/status.js';
import { Database } from '../../database/database.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { Executions } from '../../repository/executions.js';
import { LeasedStore } from '../../repository/leased-store.js';
import { isPartition, type Lease, WorkQueue } from '../../repository/work-queue.js';
import { DataFolder, removeFolder } from '../../storage/data-folder.js';
import { Environments } from './environments.js';
import { JobRegistry } from '../registry/job-registry.js';
import { checkParameters } from '../requests/launch-checks.js';
import { LaunchSettings } from '../launch-settings.js';
import { keepLease } from './lease-keeper.js';
import { withinRun } from './run-context.js';
import { RunEvents } from '../run-events.js';
import { inJobSpan } from './spans.js';

/** Owners in a row that may die without a commit before the run is taken for the cause. */
const MAX_TAKEOVERS = 5;
/** A run that has only waited this long is not what kills its process: the runs it waits for count for themselves. */
const HARMLESS_WAIT_MS = 1000;

interface ActiveRun {
  readonly lease: Lease;
  readonly control: AbortController;
  readonly stopKeeping: () => void;
  /** How many waits for other runs are under way. */
  waits: number;
  done?: Promise<void>;
}

/** Runs the work that this process has claimed. */
@Injectable()
export class Runner {
  /** Set by a dispatcher through which other workers can take partitions. */
  sharesPartitions = false;
  private readonly logger = new Logger('Chunkwise');
  private readonly active = new Map<string, ActiveRun>();
  /** Runs begin here, and not in the async context of the request or the run that launched them. */
  private readonly context = new AsyncResource('chunkwise.run');

  constructor(
    private readonly registry: JobRegistry,
    private readonly executions: Executions,
    private readonly queue: WorkQueue,
    private readonly database: Database,
    private readonly folder: DataFolder,
    private readonly environments: Environments,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {
    events.on('stopRequested', (executionId) => {
      for (const { lease, control } of this.active.values()) {
        if (lease.executionId === executionId) control.abort(new Interruption('stop'));
      }
    });
  }

  get freeSlots(): number {
    return this.settings.jobConcurrency - [...this.active.values()].filter(({ waits }) => waits === 0).length;
  }

  holds({ id }: Lease): boolean {
    return this.active.has(id);
  }

  /** Runs in the background. Whatever goes wrong, the work ends or stays in the queue. */
  start(lease: Lease): void {
    const control = new AbortController();
    setMaxListeners(0, control.signal);
    const stopKeeping = keepLease(lease, this.queue, this.executions, control);
    const run: ActiveRun = { lease, control, stopKeeping, waits: 0 };
    this.active.set(lease.id, run);
    const { jobName, executionId } = lease;
    run.done = this.context.runInAsyncScope(() => withinRun({ jobName, executionId }, () => this.hold(run)));
  }

  /** Lets the chunks in hand commit, and puts the runs back in line. */
  async suspendAll(): Promise<void> {
    const runs = [...this.active.values()];
    for (const { control } of runs) control.abort(new Interruption('shutdown'));
    await Promise.all(runs.flatMap(({ done }) => done ?? []));
  }

  /** Lets the leases of the runs that are still going run out. */
  leaveToTakeover(): void {
    for (const { lease, stopKeeping } of this.active.values()) {
      this.logger.warn(`Execution ${lease.executionId} did not come to a checkpoint in time.`);
      stopKeeping();
    }
  }

  private async hold(run: ActiveRun): Promise<void> {
    const { lease, control, stopKeeping } = run;
    try {
      await this.execute(run);
      this.events.emit('ended', lease.id);
    } catch (error) {
      const isShutdown = interruptionBehind(error, control.signal)?.kind === 'shutdown';
      if (isShutdown) await this.queue.release(lease).catch(() => {});
      else this.logger.warn(`This process gives the run up, and it goes on from its checkpoint: ${messageOf(error)}`);
    } finally {
      stopKeeping();
      this.active.delete(lease.id);
      this.events.emit('slotFreed');
    }
  }

  private async execute(run: ActiveRun): Promise<void> {
    const { lease, control } = run;
    const execution = await this.executions.find(lease.executionId);
    if (!execution) throw new Interruption('takeover');
    const store = new LeasedStore(
      this.database,
      this.queue,
      lease,
      execution,
      this.folder.output(execution.instanceId),
    );
    if (lease.takeovers >= MAX_TAKEOVERS) {
      const cause = `Its process died or went silent ${lease.takeovers} times in a row with no commit between. The run itself may be the cause, by running out of memory for example.`;
      this.logger.error(cause);
      return store.end(outcome('FAILED', cause));
    }
    try {
      await this.runToEnd(run, execution, store);
    } catch (error) {
      if (interruptionBehind(error, control.signal) || isInstance(error, [TransientError])) throw error;
      // Every later owner would meet the same error, and the last would report only that the others went silent.
      await store.end(outcome('FAILED', messageOf(error))).catch(() => Promise.reject(error as Error));
      this.logger.error(`${lease.jobName} cannot go on: ${messageOf(error)}`);
    }
  }

  private async runToEnd(run: ActiveRun, execution: JobExecutionEntity, store: LeasedStore): Promise<void> {
    const { lease, control } = run;
    if (execution.stopRequested) control.abort(new Interruption('stop'));

    const job = this.registry.get(lease.jobName);
    const environment = this.environments.create({
      job,
      execution,
      store,
      signal: control.signal,
      sharesPartitions: this.sharesPartitions,
      whileWaiting: (wait) => this.withoutSlot(run, wait),
    });
    if (isPartition(lease)) {
      await runDispatchedPartition(job, lease.id, environment);
      return store.end(outcome('COMPLETED'));
    }
    // A host's own logger does not add the id.
    const log = (news: string) => this.logger.log(`${job.name} ${news}, execution ${execution.id}`);
    log(execution.status === 'STARTING' ? 'starts' : 'goes on from its checkpoint');
    if (execution.status === 'STARTING') await store.markStarted();
    // The parameter class may have changed while the run had no owner.
    else checkParameters(job, {}, execution.parameters);
    const { status } = await inJobSpan(execution, () => runJob(job, environment));
    log(`ended as ${status}`);
    if (status === 'COMPLETED') await removeFolder(environment.folders.workDirectory).catch(() => {});
  }

  private async withoutSlot<T>(run: ActiveRun, wait: () => Promise<T>): Promise<T> {
    run.waits++;
    this.events.emit('slotFreed');
    const clear = () => void this.queue.noteProgress(run.lease).catch(() => {});
    const timer = run.lease.takeovers > 0 ? setTimeout(clear, HARMLESS_WAIT_MS) : undefined;
    try {
      return await wait();
    } finally {
      clearTimeout(timer);
      run.waits--;
    }
  }
}
