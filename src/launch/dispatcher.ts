import { Injectable, Logger } from '@nestjs/common';
import { messageOf } from '../core/errors.js';
import { isPartition, type Lease, WorkQueue } from '../repository/work-queue.js';
import { JobRegistry } from './job-registry.js';
import { RunEvents } from './run-events.js';
import { Runner } from './runner.js';

const POLL_MS = 500;
/** Work whose owners died this often may be what kills them, and is kept apart from other such work. */
const SUSPECT_TAKEOVERS = 2;

/** Fills this process's free slots from the repository's queue. */
@Injectable()
export class Dispatcher {
  private readonly logger = new Logger('Chunkwise');
  private timer?: NodeJS.Timeout;
  private round?: Promise<void>;
  private isDue = false;
  private isFailing = false;
  /** Callers in the order in which this process last served them. */
  private readonly served = new Set<string | null>();

  constructor(
    private readonly registry: JobRegistry,
    private readonly queue: WorkQueue,
    private readonly runner: Runner,
    private readonly events: RunEvents,
  ) {}

  start(): void {
    this.timer = setInterval(this.wake, POLL_MS);
    this.events.on('queued', this.wake).on('slotFreed', this.wake);
    this.wake();
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    await this.round;
    await this.runner.suspendAll();
  }

  readonly wake = (): void => {
    this.isDue = true;
    if (this.timer) this.round ??= this.fillSlots().finally(() => (this.round = undefined));
  };

  private async fillSlots(): Promise<void> {
    try {
      while (this.isDue && this.timer && this.runner.freeSlots > 0) {
        this.isDue = false;
        if (await this.claimNext()) this.isDue = true;
      }
      this.isFailing = false;
    } catch (error) {
      if (!this.isFailing) this.logger.warn(`Cannot look for work, and will keep trying: ${messageOf(error)}`);
      this.isFailing = true;
    }
  }

  private async claimNext(): Promise<boolean> {
    for (const work of await this.candidates()) {
      const lease = await this.queue.claim(work, this.registry.get(work.jobName).concurrency);
      if (!lease) continue;
      this.served.delete(lease.launchedBy);
      this.served.add(lease.launchedBy);
      this.events.emit('claimed', lease, work.leaseUntil !== null);
      this.runner.start(lease);
      return true;
    }
    return false;
  }

  /** Takeovers first; then the caller with the least running, and among those the one served longest ago. */
  private async candidates(): Promise<Lease[]> {
    const own = this.runner.leases;
    const isSuspect = ({ takeovers }: Lease) => takeovers >= SUSPECT_TAKEOVERS;
    const claimable = (await this.queue.claimable(this.registry.runnable())).filter(
      (work) => !own.some(({ id }) => id === work.id),
    );
    if (claimable.length === 0) return [];
    const running = await this.queue.running();
    const hasSuspect = running.some((work) => isSuspect(work) && own.some(({ id }) => id === work.id));
    const served = [...this.served];
    const rank = (work: Lease) => [
      work.leaseUntil === null ? 1 : 0,
      running.filter(({ launchedBy }) => launchedBy === work.launchedBy).length,
      served.indexOf(work.launchedBy),
      isPartition(work) ? 0 : 1,
    ];
    return claimable
      .filter((work) => !(hasSuspect && isSuspect(work)))
      .map((work) => ({ work, rank: rank(work) }))
      .sort((a, b) => a.rank.map((value, at) => value - b.rank[at]!).find(Boolean) ?? 0)
      .map(({ work }) => work);
  }
}
