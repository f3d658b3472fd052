import { TransientError } from '../../core/errors.js';
import { hasEnded } from '../../core/status.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import type { Execution } from '../../repository/execution-types.js';
import type { RunEvents } from '../run-events.js';

const MAX_OUTAGE_MS = 30_000;
const POLL_MS = 250;

/** How a wait learns of an execution's state. */
interface Watch {
  readonly events: RunEvents;
  readonly find: () => Promise<JobExecutionEntity>;
  readonly view: (row: JobExecutionEntity) => Promise<Execution>;
}

/** Polls an execution until it has ended, the time is up, the signal aborts or the application closes. */
export async function waitForEnd(
  id: string,
  { events, find, view }: Watch,
  seconds: number,
  signal: AbortSignal | undefined,
): Promise<Execution> {
  const deadline = Date.now() + seconds * 1000;
  const mustStopWaiting = () => Date.now() >= deadline || signal?.aborted || events.shutdown.aborted;
  let failingSince: number | undefined;
  for (;;) {
    // Listen before reading the row, so that an end between the two is not missed.
    const endedOrPollDue = events.waitForEndOrTimeout(id, Math.min(POLL_MS, deadline - Date.now()), signal);
    try {
      const row = await find();
      if (hasEnded(row.status) || mustStopWaiting()) {
        return await view(row);
      }
      failingSince = undefined;
    } catch (error) {
      failingSince ??= Date.now();
      if (!(error instanceof TransientError) || mustStopWaiting() || Date.now() - failingSince > MAX_OUTAGE_MS) {
        throw error;
      }
    }
    await endedOrPollDue;
  }
}
