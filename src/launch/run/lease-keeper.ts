import { Interruption } from '../../core/interruption.js';
import type { ExecutionRepository } from '../../repository/execution-repository.js';
import type { Lease, WorkQueue } from '../../repository/work-queue.js';

const STOP_POLL_MS = 500;

/** Renews a lease and watches for a stop, until the returned function is called. */
export function keepLease(
  lease: Lease,
  queue: WorkQueue,
  executions: ExecutionRepository,
  control: AbortController,
): () => void {
  let former = 0;
  const timers = [
    every(queue.leaseMilliseconds / 4, async () => {
      if (!(await queue.renew(lease))) control.abort(new Interruption('takeover'));
    }),
    // A former owner may wake, lock rows in a new transaction, and freeze again before its fence is checked.
    every(queue.leaseMilliseconds / 2, async () => {
      if (lease.fence > 1) await queue.evict({ ...lease, fence: lease.fence - 1 - (former++ % (lease.fence - 1)) });
    }),
    every(STOP_POLL_MS, async () => {
      if (await executions.isStopRequested(lease.executionId)) control.abort(new Interruption('stop'));
    }),
  ];
  return () => timers.forEach(clearInterval);
}

/** A call that fails is simply made again at the next tick: it is the fence that keeps commits safe. */
function every(milliseconds: number, work: () => Promise<void>): NodeJS.Timeout {
  let isBusy = false;
  return setInterval(() => {
    if (isBusy) return;
    isBusy = true;
    void work()
      .catch(() => {})
      .finally(() => (isBusy = false));
  }, milliseconds);
}
