import type { WorkQueue } from '../repository/work-queue.js';
import { BatchRequestError } from './request-error.js';

/** Keeps each caller's waiting launches within a limit, also when many arrive in this process at once. */
export class WaitingLimit {
  private readonly underWay = new Set<{ readonly launchedBy: string | null; readonly done: Promise<unknown> }>();

  constructor(
    private readonly queue: WorkQueue,
    private readonly limit: number,
  ) {}

  /** Returns how many more may wait. */
  async assertRoom(launchedBy: string | null): Promise<number> {
    const room = this.limit - (await this.queue.countWaiting(launchedBy));
    if (room > 0) return room;
    const problem = `${this.limit} launches of yours are waiting, which is the limit. Try again later.`;
    throw new BatchRequestError('too-many', problem);
  }

  /** Stores a launch if there is room. Launches go side by side until those under way could fill it, and then in turn. */
  admit<Stored>(launchedBy: string | null, store: () => Promise<Stored>): Promise<Stored> {
    const ahead = [...this.underWay].filter((launch) => launch.launchedBy === launchedBy);
    const done = this.assertRoom(launchedBy).then(async (room) => {
      if (room <= ahead.length) {
        await Promise.allSettled(ahead.map((launch) => launch.done));
        await this.assertRoom(launchedBy);
      }
      return store();
    });
    const launch = { launchedBy, done };
    this.underWay.add(launch);
    return done.finally(() => this.underWay.delete(launch));
  }
}
