import { AsyncResource } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';
import { Injectable, Logger } from '@nestjs/common';
import { messageOf } from '../../core/errors.js';
import { Interruption, interruptionBehind } from '../../core/interruption.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { type Lease, WorkQueue } from '../../repository/work-queue.js';
import { LaunchSettings } from '../launch-settings.js';
import { RunEvents } from '../run-events.js';
import { Executor } from './executor.js';
import { keepLease } from './lease-keeper.js';
import { withinRun } from './run-context.js';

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

/** Holds the work that this process has claimed: its slots, its leases and its signals. */
@Injectable()
export class Runner {
  /** Set by a dispatcher through which other workers can take partitions. */
  sharesPartitions = false;
  private readonly logger = new Logger('Chunkwise');
  private readonly active = new Map<string, ActiveRun>();
  /** Runs begin here, and not in the async context of the request or the run that launched them. */
  private readonly context = new AsyncResource('chunkwise.run');

  constructor(
    private readonly executions: ExecutionRepository,
    private readonly queue: WorkQueue,
    private readonly executor: Executor,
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
    // Whatever outlasts the shutdown is taken over, but has not killed its process. That is noted now, as the process
    // may be killed before its time is up.
    await Promise.all(runs.flatMap((run) => [this.clearTakeovers(run), run.done ?? Promise.resolve()]));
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
      await this.executor.execute(lease, {
        signal: control.signal,
        stop: () => control.abort(new Interruption('stop')),
        sharesPartitions: this.sharesPartitions,
        whileWaiting: (wait) => this.withoutSlot(run, wait),
      });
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

  private async withoutSlot<T>(run: ActiveRun, wait: () => Promise<T>): Promise<T> {
    run.waits++;
    this.events.emit('slotFreed');
    const timer = setTimeout(() => void this.clearTakeovers(run), HARMLESS_WAIT_MS);
    try {
      return await wait();
    } finally {
      clearTimeout(timer);
      run.waits--;
    }
  }

  private async clearTakeovers({ lease }: ActiveRun): Promise<void> {
    if (lease.takeovers > 0) await this.queue.clearTakeovers(lease).catch(() => {});
  }
}
