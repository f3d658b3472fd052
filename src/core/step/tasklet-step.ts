import type { Tasklet } from '../definition.js';
import { RetryTracker, type RetryRule } from '../faults.js';
import { yieldToEventLoop } from '../interruption.js';
import { addCounts } from './records.js';
import type { StepSession } from './session.js';

export async function runTasklet(tasklet: Tasklet, retry: readonly RetryRule[], session: StepSession): Promise<void> {
  await session.addListeners(tasklet);
  while (!session.record.checkpoint.done) {
    session.run.signal.throwIfAborted();
    await runRound(tasklet, new RetryTracker(retry, session.run), session);
    await yieldToEventLoop();
  }
}

async function runRound(tasklet: Tasklet, retries: RetryTracker, session: StepSession): Promise<void> {
  for (const { version } = session.record; session.record.version === version;) {
    try {
      await session.commit(async () => {
        const result = await tasklet(session.run);
        return {
          record: { counters: addCounts(session.record.counters, { commitCount: 1 }) },
          checkpoint: result === 'continue' ? {} : { done: true },
        };
      });
    } catch (error) {
      session.rollbacksSinceCommit++;
      if (!(await retries.waitForRetry(error, 'process'))) throw error;
    }
  }
}
