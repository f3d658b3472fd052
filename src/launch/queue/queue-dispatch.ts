import { Injectable, Logger } from '@nestjs/common';
import { messageOf } from '../../core/errors.js';
import { Database } from '../../database/database.js';
import { repositoryId } from '../../repository/cluster.js';
import { isPartition, type Lease, WorkQueue } from '../../repository/work-queue.js';
import { Dispatcher } from '../dispatch/dispatcher.js';
import { JobRegistry } from '../registry/job-registry.js';
import { LaunchSettings } from '../launch-settings.js';
import { PeriodicTask } from '../periodic-task.js';
import { RunEvents } from '../run-events.js';
import { Runner } from '../run/runner.js';
import { type Connect, loadBullMq } from './bullmq.js';
import { QueueLink } from './queue-link.js';

const MAX_SWEEP_MS = 2000;

/**
 * Sends work to the workers through BullMQ. Only the head of each caller's line has a ticket, and whoever claims it
 * sends the next to the back of the queue, so callers take turns. Tickets are made from the repository each time, so
 * one that is lost is simply sent again.
 */
@Injectable()
export class QueueDispatch {
  private readonly logger = new Logger('Chunkwise');
  private readonly sending = new PeriodicTask('look for work to queue', () => this.send());
  private readonly receiving = new PeriodicTask('take work from the queue', () => this.receive());
  private readonly sweeping = new PeriodicTask('check the queue against the repository', () => this.sweep());
  private link?: QueueLink;
  private connect?: Connect;
  private isDown = false;
  /** What waited at the last sweep, although this process had a free slot. */
  private passedOver = new Set<string>();

  constructor(
    private readonly registry: JobRegistry,
    private readonly database: Database,
    private readonly queue: WorkQueue,
    private readonly dispatcher: Dispatcher,
    private readonly runner: Runner,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {}

  /** Does not wait for the queue: the application starts and takes launches while that is down. */
  async start(url: string): Promise<void> {
    this.connect = await loadBullMq(url, `chunkwise-${await repositoryId(this.database)}`);
    this.runner.sharesPartitions = true;
    this.sending.start();
    if (this.settings.role !== 'api') this.receiving.start();
    this.sweeping.start(Math.min(this.queue.leaseMilliseconds / 4, MAX_SWEEP_MS));
    this.events.on('queued', this.wake).on('claimed', this.wake).on('slotFreed', this.wake).on('ended', this.wake);
    this.sweeping.wake();
  }

  async stop(): Promise<void> {
    const stopped = [this.sweeping.stop(), this.sending.stop(), this.receiving.stop()];
    await Promise.all([...stopped, this.link?.close()]);
  }

  private readonly wake = (): void => {
    this.sending.wake();
    this.receiving.wake();
    if (this.isDown) this.dispatcher.wake();
  };

  private async sweep(): Promise<void> {
    if (!this.link || this.link.fault) {
      if (this.link) this.noteFault(this.link.fault);
      void this.link?.close();
      this.link = new QueueLink(this.connect!, this.queue.leaseMilliseconds);
    }
    this.wake();
    const ready = this.receiving.isRunning && this.runner.freeSlots > 0 ? await this.ready() : [];
    // A run without an owner has waited for a whole lease already.
    for (const work of ready) if (work.leaseUntil !== null) await this.dispatcher.take(work);
    // A ticket may be stuck with a frozen worker, or be dropped by those that lack the job.
    const waiting = ready.map(({ id, fence }) => `${id} ${fence}`);
    if (waiting.some((key) => this.passedOver.has(key))) this.dispatcher.wake();
    this.passedOver = new Set(waiting);
  }

  private async send(): Promise<void> {
    const work = await this.ready();
    if (work.length > 0) await this.through((link) => link.send(work));
  }

  private async receive(): Promise<void> {
    while (this.receiving.isRunning && this.runner.freeSlots > 0 && this.link && !this.link.fault) {
      const id = await this.through((link) => link.receive(this.registry.runnable()));
      const work = id === undefined ? undefined : await this.queue.find(id);
      if (work) await this.dispatcher.take(work);
    }
  }

  /** What can be claimed, less the executions that are behind partitions of their own line or at their job's limit. */
  private async ready(): Promise<Lease[]> {
    const claimable = await this.queue.claimable(this.registry.runnable());
    const lineOf = ({ jobName, launchedBy }: Lease) => `${jobName} ${launchedBy}`;
    const withPartitions = new Set(claimable.filter(isPartition).map(lineOf));
    const ready: Lease[] = [];
    for (const work of claimable) {
      if (!isPartition(work) && work.leaseUntil === null && withPartitions.has(lineOf(work))) continue;
      const limit = this.registry.get(work.jobName).concurrency;
      const needsPlace = limit !== undefined && !isPartition(work) && work.place === null;
      if (!needsPlace || (await this.queue.freePlace(work.jobName, limit)) !== undefined) ready.push(work);
    }
    return ready;
  }

  private async through<Answer>(request: (link: QueueLink) => Promise<Answer>): Promise<Answer | undefined> {
    try {
      const answer = await request(this.link!);
      if (this.isDown) this.logger.log('The queue is back.');
      this.isDown = false;
      return answer;
    } catch (error) {
      this.noteFault(error);
      return undefined;
    }
  }

  private noteFault(error: unknown): void {
    if (this.isDown || !this.sweeping.isRunning) return;
    this.isDown = true;
    this.logger.warn(`The queue is down, so work is taken straight from the repository: ${messageOf(error)}`);
    this.dispatcher.wake();
  }
}
