import { Interruption } from '../../core/interruption.js';
import type { ExecutionRepository } from '../../repository/execution-repository.js';
import type { Lease, WorkQueue } from '../../repository/work-queue.js';
import { PeriodicTask } from '../periodic-task.js';

const STOP_POLL_MS = 500;
/** These tasks may fail without harm, because it is the fence that keeps commits safe. */
const QUIET = { logsFailures: false };

/** Keeps one run's lease alive, and aborts the run when the lease is lost or a stop is requested. */
export class LeaseKeeper {
  private readonly renewalTask = new PeriodicTask('renew the lease', () => this.renew(), QUIET);
  private readonly evictionTask = new PeriodicTask('evict a previous owner', () => this.evictPreviousOwner(), QUIET);
  private readonly stopCheckTask = new PeriodicTask('check for a stop', () => this.checkForStop(), QUIET);
  private evictionCount = 0;

  constructor(
    private readonly lease: Lease,
    private readonly queue: WorkQueue,
    private readonly executions: ExecutionRepository,
    private readonly abortController: AbortController,
  ) {}

  start(): void {
    this.renewalTask.start(this.queue.leaseMilliseconds / 4);
    this.evictionTask.start(this.queue.leaseMilliseconds / 2);
    this.stopCheckTask.start(STOP_POLL_MS);
  }

  /** Does not wait for a query in progress, which may be blocked by a lock or by a database that is down. */
  stop(): void {
    for (const task of [this.renewalTask, this.evictionTask, this.stopCheckTask]) {
      void task.stop();
    }
  }

  private async renew(): Promise<void> {
    const isStillOwner = await this.queue.renew(this.lease);
    if (!isStillOwner) {
      this.abortController.abort(new Interruption('takeover'));
    }
  }

  /**
   * A stalled previous owner may wake, lock rows in a new transaction, and stall again before its fence is checked.
   * So each call evicts one of the previous owners, from the latest to the first and then round again.
   */
  private async evictPreviousOwner(): Promise<void> {
    const latestPreviousFence = this.lease.fence - 1;
    if (latestPreviousFence < 1) {
      return;
    }
    const fence = latestPreviousFence - (this.evictionCount % latestPreviousFence);
    this.evictionCount++;
    await this.queue.evict({ ...this.lease, fence });
  }

  private async checkForStop(): Promise<void> {
    const isStopRequested = await this.executions.isStopRequested(this.lease.executionId);
    if (isStopRequested) {
      this.abortController.abort(new Interruption('stop'));
    }
  }
}
