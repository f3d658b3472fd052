import { Injectable } from '@nestjs/common';
import { messageOf } from '../../core/errors.js';
import { Database } from '../../database/database.js';
import { repositoryId } from '../../repository/cluster.js';
import { isPartition, type Lease, WorkQueue } from '../../repository/work-queue.js';
import { Dispatcher } from '../dispatch/dispatcher.js';
import { RunningLimit } from '../dispatch/running-limit.js';
import { JobRegistry } from '../registry/job-registry.js';
import { LaunchSettings } from '../launch-settings.js';
import { PeriodicTask } from '../periodic-task.js';
import { RunEvents } from '../run-events.js';
import { Runner } from '../run/runner.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import { loadBullMq } from './bullmq.js';
import type { Connect } from './queue-types.js';
import { QueueLink } from './queue-link.js';

const MAX_SWEEP_MS = 2000;

/**
 * Sends work to the workers through BullMQ. Only each caller's oldest waiting work has a ticket. Whoever claims it
 * sends the next ticket to the back of the queue, so callers take turns. Tickets are made from the repository each
 * time, so one that is lost is simply sent again.
 */
@Injectable()
export class QueueDispatch {
  private readonly logger = new SafeLogger();
  private readonly sendTask = new PeriodicTask('look for work to queue', () => this.send());
  private readonly receiveTask = new PeriodicTask('take work from the queue', () => this.receive());
  private readonly sweepTask = new PeriodicTask('check the queue against the repository', () => this.sweep());
  private link?: QueueLink;
  private connect?: Connect;
  private isDown = false;
  /** The work that was waiting at the last sweep, although this process had a free slot. */
  private waitingAtLastSweep = new Set<string>();

  constructor(
    private readonly registry: JobRegistry,
    private readonly database: Database,
    private readonly queue: WorkQueue,
    private readonly runningLimit: RunningLimit,
    private readonly dispatcher: Dispatcher,
    private readonly runner: Runner,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {}

  /** Does not wait for the queue: the application starts and takes launches while that is down. */
  async start(url: string): Promise<void> {
    this.connect = await loadBullMq(url, `chunkwise-${await repositoryId(this.database)}`);
    this.runner.sharesPartitions = true;
    this.sendTask.start();
    if (this.settings.role !== 'api') {
      this.receiveTask.start();
    }
    this.sweepTask.start(Math.min(this.queue.leaseMilliseconds / 4, MAX_SWEEP_MS));
    this.events.on('queued', this.wake).on('claimed', this.wake).on('slotFreed', this.wake).on('ended', this.wake);
    this.sweepTask.wake();
  }

  async stop(): Promise<void> {
    const stopped = [this.sweepTask.stop(), this.sendTask.stop(), this.receiveTask.stop()];
    await Promise.all([...stopped, this.link?.close()]);
  }

  /** Asks the queue for a sign of life. True if there is no queue. */
  async isQueueUp(): Promise<boolean> {
    if (!this.link) {
      return true;
    }
    await this.tryRequest((link) => link.ping());
    return !this.isDown;
  }

  /** Whether the check of the queue against the repository fails, or has hung for the given time. */
  isStalled(milliseconds: number): boolean {
    return this.sweepTask.isStalled(milliseconds);
  }

  private readonly wake = (): void => {
    this.sendTask.wake();
    this.receiveTask.wake();
    if (this.isDown) {
      this.dispatcher.wake();
    }
  };

  /** Replaces a broken connection, and picks up the work that tickets have failed to deliver. */
  private async sweep(): Promise<void> {
    if (!this.link || this.link.failure) {
      if (this.link) {
        this.markDown(this.link.failure);
      }
      void this.link?.close();
      this.link = new QueueLink(this.connect!, this.queue.leaseMilliseconds);
    }
    this.wake();
    const ready = this.canReceive ? await this.findReadyWork() : [];
    for (const work of ready) {
      // A run that has lost its owner has waited for a whole lease already, so it does not wait for a ticket too.
      if (work.leaseUntil !== null) {
        await this.dispatcher.tryToStart(work);
      }
    }
    // A ticket may be stuck with a stalled worker, or be dropped by workers that lack the job.
    const waitingKeys = ready.map(({ id, fence }) => `${id} ${fence}`);
    if (waitingKeys.some((key) => this.waitingAtLastSweep.has(key))) {
      this.dispatcher.wake();
    }
    this.waitingAtLastSweep = new Set(waitingKeys);
  }

  private get canReceive(): boolean {
    return this.receiveTask.isRunning && this.runner.freeSlots > 0;
  }

  private async send(): Promise<void> {
    const work = await this.findReadyWork();
    if (work.length > 0) {
      await this.tryRequest((link) => link.send(work));
    }
  }

  private async receive(): Promise<void> {
    while (this.canReceive && this.link && !this.link.failure) {
      const id = await this.tryRequest((link) => link.receive(this.registry.runnable()));
      const work = id === undefined ? undefined : await this.queue.find(id);
      if (work) {
        await this.dispatcher.tryToStart(work);
      }
    }
  }

  /**
   * The work that can be claimed. An execution is left out if partitions of the same caller and job are waiting, or if
   * its job has reached its limit on concurrency.
   */
  private async findReadyWork(): Promise<Lease[]> {
    const claimable = await this.runningLimit.claimable(this.registry.runnable());
    const groupKeyOf = ({ jobName, launchedBy }: Lease) => `${jobName} ${launchedBy}`;
    const groupsWithPartitions = new Set(claimable.filter(isPartition).map(groupKeyOf));
    const ready: Lease[] = [];
    for (const work of claimable) {
      const isWaitingExecution = !isPartition(work) && work.leaseUntil === null;
      if (isWaitingExecution && groupsWithPartitions.has(groupKeyOf(work))) {
        continue;
      }
      if (await this.isWithinJobConcurrency(work)) {
        ready.push(work);
      }
    }
    return ready;
  }

  private async isWithinJobConcurrency(work: Lease): Promise<boolean> {
    const limit = this.registry.get(work.jobName).concurrency;
    const needsSlot = limit !== undefined && !isPartition(work) && work.place === null;
    if (!needsSlot) {
      return true;
    }
    const freeSlot = await this.queue.findFreeConcurrencySlot(work.jobName, limit);
    return freeSlot !== undefined;
  }

  /** Makes a request to the queue, and notes whether it is up. Returns nothing if the request fails. */
  private async tryRequest<Result>(request: (link: QueueLink) => Promise<Result>): Promise<Result | undefined> {
    try {
      const result = await request(this.link!);
      if (this.isDown) {
        this.logger.log('The queue is back.');
      }
      this.isDown = false;
      return result;
    } catch (error) {
      this.markDown(error);
      return undefined;
    }
  }

  private markDown(error: unknown): void {
    if (this.isDown || !this.sweepTask.isRunning) {
      return;
    }
    this.isDown = true;
    this.logger.warn(`The queue is down, so work is taken straight from the repository: ${messageOf(error)}`);
    this.dispatcher.wake();
  }
}
