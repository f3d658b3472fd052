import { Injectable } from '@nestjs/common';
import { WorkQueue } from '../../repository/work-queue.js';
import { JobRegistry } from '../registry/job-registry.js';
import { RunEvents } from '../run-events.js';
import { Runner } from '../run/runner.js';

const POLL_MS = 250;

/** Replaces the dispatcher in a passive process. It runs only the executions that it is given, and their child jobs. */
@Injectable()
export class LocalDispatcher {
  private readonly executionIds = new Set<string>();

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
    if (this.executionIds.has(id)) {
      return;
    }
    this.executionIds.add(id);
    void this.claimUntilEnded(id).finally(() => this.executionIds.delete(id));
  };

  /** Claims and starts the execution if it has no live owner. Returns false once the execution has ended. */
  async claimIfFree(id: string): Promise<boolean> {
    const work = await this.queue.find(id);
    if (!work) {
      return false;
    }
    if (this.runner.isRunning(work) || !this.registry.runnable().includes(work.jobName)) {
      return true;
    }
    const lease = await this.queue.claim(work, this.registry.get(work.jobName).concurrency);
    if (!lease) {
      return true;
    }
    if (this.events.shutdown.aborted) {
      await this.queue.release(lease);
    } else {
      this.runner.start(lease);
    }
    return true;
  }

  private async claimUntilEnded(id: string): Promise<void> {
    const { shutdown } = this.events;
    while (!shutdown.aborted) {
      // A database error is ignored here, because whoever waits for the execution gets it too.
      const isUnfinished = await this.claimIfFree(id).catch(() => true);
      if (!isUnfinished || shutdown.aborted) {
        return;
      }
      await this.events.waitForEndOrTimeout(id, POLL_MS, shutdown);
    }
  }
}
