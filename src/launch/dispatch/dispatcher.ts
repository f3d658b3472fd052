import { Injectable } from '@nestjs/common';
import { isPartition, type Lease, WorkQueue } from '../../repository/work-queue.js';
import { JobRegistry } from '../registry/job-registry.js';
import { PeriodicTask } from '../periodic-task.js';
import { RunEvents } from '../run-events.js';
import { Runner } from '../run/runner.js';
import { RunningLimit } from './running-limit.js';

const POLL_MS = 500;
/** Work whose owners have died this often may be what kills them. A process runs only one such piece at a time. */
const SUSPECT_TAKEOVERS = 2;
/** How long work is left to a process that has less to do. That process may be stuck, or unable to take it. */
const MAX_DEFERRAL_MS = 1000;

/** Claims work in the repository for this process's free slots. */
@Injectable()
export class Dispatcher {
  private readonly fillTask = new PeriodicTask('look for work', () => this.fillSlots());
  /** Claims are made one after another, so that two cannot fill the same slot. */
  private latestClaim: Promise<unknown> = Promise.resolve();
  /** Callers in the order in which this process last served them. */
  private readonly servedCallers = new Set<string | null>();
  /** The fewest runs that another worker process of this server has, if there is one. */
  private lowestLoad: number | undefined;
  /** Since when this process has been leaving each waiting piece of work to the others. */
  private deferredSince = new Map<string, number>();

  constructor(
    private readonly registry: JobRegistry,
    private readonly queue: WorkQueue,
    private readonly runningLimit: RunningLimit,
    private readonly runner: Runner,
    private readonly events: RunEvents,
  ) {}

  /** Without polling, work comes only through `tryToStart` and `wake`. */
  start({ shouldPoll }: { shouldPoll: boolean }): void {
    this.fillTask.start(shouldPoll ? POLL_MS : undefined);
    if (!shouldPoll) {
      return;
    }
    this.events.on('queued', this.wake).on('slotFreed', this.wake);
    this.wake();
  }

  async stop(): Promise<void> {
    await this.fillTask.stop();
    await this.latestClaim;
    await this.runner.suspendAll();
  }

  /** Fills the free slots with what waits in the repository. */
  readonly wake = this.fillTask.wake;

  /** Takes note of what the server's other worker processes have to do. */
  setLowestLoad(load: number | undefined): void {
    this.lowestLoad = load;
    if (this.deferredSince.size > 0) {
      this.wake();
    }
  }

  /** Starts the work if a slot is free and nobody else has it. */
  tryToStart(work: Lease): Promise<boolean> {
    const isClaimed = this.latestClaim.then(() => this.claim(work));
    this.latestClaim = isClaimed.catch(() => {});
    return isClaimed;
  }

  /** Whether the search for work fails, or has hung for the given time. */
  isStalled(milliseconds: number): boolean {
    return this.fillTask.isStalled(milliseconds);
  }

  private get hasFreeSlot(): boolean {
    return this.fillTask.isRunning && this.runner.freeSlots > 0;
  }

  private async fillSlots(): Promise<void> {
    while (this.hasFreeSlot) {
      const hasStartedWork = await this.startFirstOf(this.withoutDeferred(await this.findCandidates()));
      if (!hasStartedWork) {
        return;
      }
      this.fillTask.noteProgress();
    }
  }

  /** Leaves work to a process that has fewer runs, for a while. Otherwise the quickest would fill all its slots first. */
  private withoutDeferred(candidates: Lease[]): Lease[] {
    if (this.lowestLoad === undefined || this.runner.load <= this.lowestLoad) {
      this.deferredSince.clear();
      return candidates;
    }
    const now = performance.now();
    this.deferredSince = new Map(candidates.map(({ id }) => [id, this.deferredSince.get(id) ?? now]));
    return candidates.filter(({ id }) => now - this.deferredSince.get(id)! >= MAX_DEFERRAL_MS);
  }

  private async startFirstOf(candidates: readonly Lease[]): Promise<boolean> {
    for (const work of candidates) {
      if (await this.tryToStart(work)) {
        return true;
      }
    }
    return false;
  }

  private async claim(work: Lease): Promise<boolean> {
    if (!this.hasFreeSlot || this.runner.isRunning(work)) {
      return false;
    }
    if (mayCrashProcess(work) && (await this.isRunningWorkThatMayCrash())) {
      return false;
    }
    const lease = await this.runningLimit.claim(work, this.registry.get(work.jobName).concurrency);
    if (!lease) {
      return false;
    }
    // Adding the caller again moves it to the end of the set.
    this.servedCallers.delete(lease.launchedBy);
    this.servedCallers.add(lease.launchedBy);
    this.runner.start(lease);
    this.events.emit('claimed', lease, work.leaseUntil !== null);
    return true;
  }

  private async isRunningWorkThatMayCrash(): Promise<boolean> {
    const running = await this.queue.findRunning();
    return running.some((work) => mayCrashProcess(work) && this.runner.isRunning(work));
  }

  /**
   * The work that could be claimed, best first: takeovers, then the work of the caller with the least running, then of
   * the one that was served longest ago, and then partitions before executions.
   */
  private async findCandidates(): Promise<Lease[]> {
    const claimable = await this.runningLimit.claimable(this.registry.runnable());
    if (claimable.length < 2) {
      return claimable;
    }
    const running = await this.queue.findRunning();
    const servedCallers = [...this.servedCallers];
    const rankOf = (work: Lease) => [
      work.leaseUntil === null ? 1 : 0,
      running.filter(({ launchedBy }) => launchedBy === work.launchedBy).length,
      servedCallers.indexOf(work.launchedBy),
      isPartition(work) ? 0 : 1,
    ];
    return claimable
      .map((work) => ({ work, rank: rankOf(work) }))
      .sort((a, b) => compareRanks(a.rank, b.rank))
      .map(({ work }) => work);
  }
}

function mayCrashProcess({ takeovers }: Lease): boolean {
  return takeovers >= SUSPECT_TAKEOVERS;
}

/** Compares two lists of equal length by the first position at which they differ. */
function compareRanks(a: readonly number[], b: readonly number[]): number {
  const differences = a.map((value, index) => value - b[index]!);
  return differences.find((difference) => difference !== 0) ?? 0;
}
