import { setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';
import { messageOf } from '../../core/errors.js';
import { Interruption, findInterruption } from '../../core/interruption.js';
import { runDetached } from '../../database/host/detached.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { type Lease, WorkQueue } from '../../repository/work-queue.js';
import { LaunchSettings } from '../launch-settings.js';
import { RunEvents } from '../run-events.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import { Executor } from './executor.js';
import { LeaseKeeper } from './lease-keeper.js';
import { withinRun } from './run-context.js';

/**
 * A run that has done nothing but wait for this long is not what kills its process, so its count of takeovers is
 * cleared. The runs that it waits for have counts of their own.
 */
const HARMLESS_WAIT_MS = 1000;

interface ActiveRun {
  readonly lease: Lease;
  readonly abortController: AbortController;
  readonly leaseKeeper: LeaseKeeper;
  /** How many waits for other runs are in progress. */
  waitCount: number;
  done?: Promise<void>;
}

/** Holds the work that this process has claimed: its slots, its leases and its signals. */
@Injectable()
export class Runner {
  /** Set where other workers hear of partitions at once: through a queue, or as processes of one server. */
  sharesPartitions = false;
  private readonly logger = new SafeLogger();
  private readonly activeRuns = new Map<string, ActiveRun>();

  constructor(
    private readonly executions: ExecutionRepository,
    private readonly queue: WorkQueue,
    private readonly executor: Executor,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {
    events.on('stopRequested', (executionId) => {
      for (const { lease, abortController } of this.activeRuns.values()) {
        if (lease.executionId === executionId) {
          abortController.abort(new Interruption('stop'));
        }
      }
    });
  }

  /** How many runs hold a slot. */
  get load(): number {
    return [...this.activeRuns.values()].filter(({ waitCount }) => waitCount === 0).length;
  }

  get freeSlots(): number {
    return this.settings.jobConcurrency - this.load;
  }

  get leases(): Lease[] {
    return [...this.activeRuns.values()].map(({ lease }) => lease);
  }

  /** Whether this process is running the work. */
  isRunning({ id }: Lease): boolean {
    return this.activeRuns.has(id);
  }

  /** Runs the work in the background. Whatever goes wrong, the work either ends or stays in the queue. */
  start(lease: Lease): void {
    const abortController = new AbortController();
    setMaxListeners(0, abortController.signal);
    const leaseKeeper = new LeaseKeeper(lease, this.queue, this.executions, abortController);
    leaseKeeper.start();
    const run: ActiveRun = { lease, abortController, leaseKeeper, waitCount: 0 };
    this.activeRuns.set(lease.id, run);
    const { jobName, executionId } = lease;
    // A run does not begin in the async context of the request or the run that launched it.
    run.done = runDetached(() => withinRun({ jobName, executionId }, () => this.executeAndRelease(run)));
  }

  /** Lets the chunks in progress commit, and puts the runs back in the queue. */
  async suspendAll(): Promise<void> {
    const runs = [...this.activeRuns.values()];
    for (const { abortController } of runs) {
      abortController.abort(new Interruption('shutdown'));
    }
    // A run that outlasts the shutdown is taken over, although it has not killed its process. Its count of takeovers is
    // cleared now, because the process may be killed before the shutdown's time is up.
    await Promise.all(runs.flatMap((run) => [this.clearTakeovers(run), run.done ?? Promise.resolve()]));
  }

  /** Lets the leases of the unfinished runs expire, so that other processes take them over. */
  stopRenewingLeases(): void {
    for (const { lease, leaseKeeper } of this.activeRuns.values()) {
      this.logger.warn(`Execution ${lease.executionId} did not come to a checkpoint in time.`);
      leaseKeeper.stop();
    }
  }

  private async executeAndRelease(run: ActiveRun): Promise<void> {
    const { lease, abortController, leaseKeeper } = run;
    try {
      await this.executor.execute(lease, {
        signal: abortController.signal,
        interrupt: (reason) => abortController.abort(reason),
        sharesPartitions: this.sharesPartitions,
        whileWaiting: (wait) => this.waitWithoutSlot(run, wait),
      });
      this.events.emit('ended', lease.id);
    } catch (error) {
      const isShutdown = findInterruption(error, abortController.signal)?.kind === 'shutdown';
      if (isShutdown) {
        await this.queue.release(lease).catch(() => {});
      } else {
        this.logger.warn(`This process gives the run up, and it goes on from its checkpoint: ${messageOf(error)}`);
      }
    } finally {
      leaseKeeper.stop();
      this.activeRuns.delete(lease.id);
      this.events.emit('slotFreed');
    }
  }

  /** Frees the run's slot for as long as it waits for other runs. */
  private async waitWithoutSlot<T>(run: ActiveRun, wait: () => Promise<T>): Promise<T> {
    run.waitCount++;
    this.events.emit('slotFreed');
    const timer = setTimeout(() => void this.clearTakeovers(run), HARMLESS_WAIT_MS);
    try {
      return await wait();
    } finally {
      clearTimeout(timer);
      run.waitCount--;
    }
  }

  private async clearTakeovers({ lease }: ActiveRun): Promise<void> {
    if (lease.takeovers > 0) {
      await this.queue.clearTakeovers(lease).catch(() => {});
    }
  }
}
