import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import { findClaimedLaunches, findWaitingChildren, isAwaitedChild } from '../../repository/caller-usage.js';
import { isPartition, type Lease, WorkQueue } from '../../repository/work-queue.js';
import { LaunchSettings } from '../launch-settings.js';

/**
 * Keeps each caller's running launches within `maxRunningPerCaller`, in the whole cluster. Partitions and child jobs
 * are part of their launch, which waits for them, so they are never held back. Nor is a takeover.
 */
@Injectable()
export class RunningLimit {
  private readonly limit: number | undefined;

  constructor(
    private readonly database: Database,
    private readonly queue: WorkQueue,
    settings: LaunchSettings,
  ) {
    this.limit = settings.maxRunningPerCaller;
  }

  /** `WorkQueue.claimable`, without what the limit holds back. */
  async claimable(jobNames: readonly string[]): Promise<Lease[]> {
    const claimable = await this.queue.claimable(jobNames);
    const { limit } = this;
    if (limit === undefined || !claimable.some(isWaitingExecution)) {
      return claimable;
    }
    const claimed = await this.database.use(findClaimedLaunches);
    const allowed = claimable.filter((work) => !isWaitingExecution(work) || countOfSameCaller(claimed, work) < limit);
    if (allowed.length === claimable.length) {
      return claimable;
    }
    // A child may be in line behind a launch of the same job that is held back.
    const children = await this.database.use(findWaitingChildren);
    const isMissing = ({ id, jobName }: Lease) => jobNames.includes(jobName) && !allowed.some((work) => work.id === id);
    return [...allowed, ...children.filter(isMissing)];
  }

  /** `WorkQueue.claim`, unless the caller is at the limit. */
  async claim(work: Lease, concurrencyLimit: number | undefined): Promise<Lease | undefined> {
    if (this.limit === undefined || !isWaitingExecution(work)) {
      return this.queue.claim(work, concurrencyLimit);
    }
    if (!(await this.hasRoomFor(work, this.limit))) {
      return undefined;
    }
    const lease = await this.queue.claim(work, concurrencyLimit);
    if (!lease) {
      return undefined;
    }
    // Of two workers that claim at once, at least one sees the other's claim here. So no lock is needed, which a stalled
    // worker could keep. If both step back, the next look for work settles it.
    let hasRoom = false;
    try {
      hasRoom = await this.hasRoomFor(work, this.limit);
    } finally {
      if (!hasRoom) {
        await this.queue.release(lease);
      }
    }
    return hasRoom ? lease : undefined;
  }

  private async hasRoomFor(work: Lease, limit: number): Promise<boolean> {
    const claimed = await this.database.use(findClaimedLaunches);
    const others = claimed.filter(({ id }) => id !== work.id);
    if (countOfSameCaller(others, work) < limit) {
      return true;
    }
    return this.database.use((manager) => isAwaitedChild(manager, work.id));
  }
}

function isWaitingExecution(work: Lease): boolean {
  return work.leaseUntil === null && !isPartition(work);
}

function countOfSameCaller(launches: readonly Lease[], { launchedBy }: Lease): number {
  return launches.filter((launch) => launch.launchedBy === launchedBy).length;
}
