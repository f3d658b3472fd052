import type { WorkQueue } from '../../repository/work-queue.js';
import { BatchRequestError } from './request-error.js';

/** Keeps each caller's waiting launches within a limit, also when many arrive in this process at once. */
export class WaitingLimit {
  private readonly underWay = new Set<{ readonly launchedBy: string | null; readonly done: Promise<unknown> }>();

  constructor(
    private readonly queue: WorkQueue,
    private readonly limit: number,
  ) {}

  async assertRoom(launchedBy: string | null): Promise<void> {
    if ((await this.queue.countWaiting(launchedBy)) < this.limit) return;
    const problem = `${this.limit} launches of yours are waiting, which is the limit. Try again later.`;
    throw new BatchRequestError('too-many', problem);
  }

  /**
   * A caller's launches are stored side by side until those under way could fill the room, and then in turn, so that
   * `assertRoom` is exact. One queue for all would let a launch that waits for a lock hold up every other.
   */
  inOrder<Stored>(launchedBy: string | null, alwaysInTurn: boolean, store: () => Promise<Stored>): Promise<Stored> {
    const ahead = [...this.underWay].filter((launch) => launch.launchedBy === launchedBy);
    const mustWait = async () =>
      ahead.length > 0 && (alwaysInTurn || (await this.queue.countWaiting(launchedBy)) + ahead.length >= this.limit);
    const done = mustWait().then(async (waits) => {
      if (waits) await Promise.allSettled(ahead.map((launch) => launch.done));
      return store();
    });
    const launch = { launchedBy, done };
    this.underWay.add(launch);
    return done.finally(() => this.underWay.delete(launch));
  }
}
