import { Injectable } from '@nestjs/common';
import { isPartition, type Lease, WorkQueue } from '../../repository/work-queue.js';
import { JobRegistry } from '../registry/job-registry.js';
import { PeriodicTask } from '../periodic-task.js';
import { RunEvents } from '../run-events.js';
import { Runner } from '../run/runner.js';

const POLL_MS = 500;
/** Work whose owners died this often may be what kills them, and is kept apart from other such work. */
const SUSPECT_TAKEOVERS = 2;

/** Claims work in the repository for this process's free slots. */
@Injectable()
export class Dispatcher {
  private readonly filling = new PeriodicTask('look for work', () => this.fillSlots());
  /** Claims take turns, so that two cannot fill the same slot. */
  private turn: Promise<unknown> = Promise.resolve();
  /** Callers in the order in which this process last served them. */
  private readonly served = new Set<string | null>();

  constructor(
    private readonly registry: JobRegistry,
    private readonly queue: WorkQueue,
    private readonly runner: Runner,
    private readonly events: RunEvents,
  ) {}

  /** Without polling, work comes only through `take` and `wake`. */
  start({ polls }: { polls: boolean }): void {
    this.filling.start(polls ? POLL_MS : undefined);
    if (!polls) return;
    this.events.on('queued', this.wake).on('slotFreed', this.wake);
    this.wake();
  }

  async stop(): Promise<void> {
    await this.filling.stop();
    await this.turn;
    await this.runner.suspendAll();
  }

  /** Fills the free slots with what waits in the repository. */
  readonly wake = this.filling.wake;

  /** Starts the work if a slot is free and nobody else has it. */
  take(work: Lease): Promise<boolean> {
    const taken = this.turn.then(() => this.claim(work));
    this.turn = taken.catch(() => {});
    return taken;
  }

  private get hasRoom(): boolean {
    return this.filling.isRunning && this.runner.freeSlots > 0;
  }

  private async fillSlots(): Promise<void> {
    for (let isTaken = true; isTaken && this.hasRoom;) {
      isTaken = false;
      for (const work of await this.candidates()) if ((isTaken = await this.take(work))) break;
    }
  }

  private async claim(work: Lease): Promise<boolean> {
    if (!this.hasRoom || this.runner.holds(work)) return false;
    const isSuspect = ({ takeovers }: Lease) => takeovers >= SUSPECT_TAKEOVERS;
    if (isSuspect(work) && (await this.queue.running()).some((other) => isSuspect(other) && this.runner.holds(other))) {
      return false;
    }
    const lease = await this.queue.claim(work, this.registry.get(work.jobName).concurrency);
    if (!lease) return false;
    this.served.delete(lease.launchedBy);
    this.served.add(lease.launchedBy);
    this.runner.start(lease);
    this.events.emit('claimed', lease, work.leaseUntil !== null);
    return true;
  }

  /** Takeovers first; then the caller with the least running, and among those the one served longest ago. */
  private async candidates(): Promise<Lease[]> {
    const claimable = await this.queue.claimable(this.registry.runnable());
    if (claimable.length < 2) return claimable;
    const running = await this.queue.running();
    const served = [...this.served];
    const rank = (work: Lease) => [
      work.leaseUntil === null ? 1 : 0,
      running.filter(({ launchedBy }) => launchedBy === work.launchedBy).length,
      served.indexOf(work.launchedBy),
      isPartition(work) ? 0 : 1,
    ];
    return claimable
      .map((work) => ({ work, rank: rank(work) }))
      .sort((a, b) => a.rank.map((value, at) => value - b.rank[at]!).find(Boolean) ?? 0)
      .map(({ work }) => work);
  }
}
