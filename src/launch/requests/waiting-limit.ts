import type { WorkQueue } from '../../repository/work-queue.js';
import { BatchRequestError } from './request-error.js';

/** A launch that this process is storing at the moment. */
interface PendingLaunch {
  readonly launchedBy: string | null;
  readonly stored: Promise<unknown>;
}

/** Keeps each caller's waiting launches within a limit, also when many arrive in this process at once. */
export class WaitingLimit {
  private readonly pendingLaunches = new Set<PendingLaunch>();

  constructor(
    private readonly queue: WorkQueue,
    private readonly limit: number,
  ) {}

  async assertNotReached(launchedBy: string | null): Promise<void> {
    const waitingCount = await this.queue.countWaiting(launchedBy);
    if (waitingCount < this.limit) {
      return;
    }
    const problem = `${this.limit} launches of yours are waiting, which is the limit. Try again later.`;
    throw new BatchRequestError('too-many', problem);
  }

  /**
   * Stores one caller's launches concurrently until the pending ones could reach the limit, and from then on one after
   * another, so that `assertNotReached` is exact. A single queue for all callers would let a launch that waits for a
   * lock hold up every other.
   */
  storeInOrder<Stored>(
    launchedBy: string | null,
    isAlwaysSerial: boolean,
    store: () => Promise<Stored>,
  ): Promise<Stored> {
    const earlierLaunches = [...this.pendingLaunches].filter((launch) => launch.launchedBy === launchedBy);
    const stored = this.mustWait(launchedBy, earlierLaunches.length, isAlwaysSerial).then(async (mustWait) => {
      if (mustWait) {
        await Promise.allSettled(earlierLaunches.map((launch) => launch.stored));
      }
      return store();
    });
    const launch = { launchedBy, stored };
    this.pendingLaunches.add(launch);
    return stored.finally(() => this.pendingLaunches.delete(launch));
  }

  private async mustWait(launchedBy: string | null, pendingCount: number, isAlwaysSerial: boolean): Promise<boolean> {
    if (pendingCount === 0) {
      return false;
    }
    if (isAlwaysSerial) {
      return true;
    }
    const waitingCount = await this.queue.countWaiting(launchedBy);
    return waitingCount + pendingCount >= this.limit;
  }
}
