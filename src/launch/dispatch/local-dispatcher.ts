import { Injectable } from '@nestjs/common';
import { WorkQueue } from '../../repository/work-queue.js';
import { JobRegistry } from '../registry/job-registry.js';
import { RunEvents } from '../run-events.js';
import { Runner } from '../run/runner.js';

const POLL_MS = 250;

/** Takes the dispatcher's place in a passive process: it runs what it is given, with the jobs that those run as steps. */
@Injectable()
export class LocalDispatcher {
  private readonly ids = new Set<string>();

  constructor(
    private readonly registry: JobRegistry,
    private readonly queue: WorkQueue,
    private readonly events: RunEvents,
    public runner: Runner,
  ) {
    events.on('childAwaited', this.add);
  }

  /** Until the execution ends, this process runs it whenever it has no live owner. */
  readonly add = (id: string): void => {
    if (this.ids.has(id)) return;
    this.ids.add(id);
    void this.follow(id).finally(() => this.ids.delete(id));
  };

  /** Returns false once the execution has ended. */
  async claimIfFree(id: string): Promise<boolean> {
    const work = await this.queue.find(id);
    if (!work) return false;
    if (this.runner.holds(work) || !this.registry.runnable().includes(work.jobName)) return true;
    const lease = await this.queue.claim(work, this.registry.get(work.jobName).concurrency);
    if (lease && this.events.shutdown.aborted) await this.queue.release(lease);
    else if (lease) this.runner.start(lease);
    return true;
  }

  private async follow(id: string): Promise<void> {
    const { shutdown } = this.events;
    // Whoever waits for the execution hears of a database that is away.
    while (!shutdown.aborted && (await this.claimIfFree(id).catch(() => true))) {
      if (!shutdown.aborted) await this.events.endedOrAfter(id, POLL_MS, shutdown);
    }
  }
}
