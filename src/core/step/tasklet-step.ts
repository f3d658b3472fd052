import type { Tasklet } from '../definition.js';
import { RetryTracker, type RetryRule } from '../faults.js';
import { yieldToEventLoop } from '../interruption.js';
import { addCounts } from './records.js';
import type { StepSession } from './session.js';

/** Runs a tasklet's rounds until one does not return `'continue'`. */
export async function runTasklet(
  tasklet: Tasklet,
  retryRules: readonly RetryRule[],
  session: StepSession,
): Promise<void> {
  await session.addListeners(tasklet);
  while (!session.record.checkpoint.done) {
    session.run.signal.throwIfAborted();
    await runRound(tasklet, new RetryTracker(retryRules, session.run), session);
    await yieldToEventLoop();
  }
}

/** Calls a tasklet in a transaction, and retries until that commits. */
async function runRound(tasklet: Tasklet, retries: RetryTracker, session: StepSession): Promise<void> {
  while (true) {
    try {
      await session.commit(async () => {
        const round = session.record.checkpoint.position;
        const result = await session.attempt.inRound(round, async () => tasklet(session.run));
        return {
          record: { counters: addCounts(session.record.counters, { commitCount: 1 }) },
          checkpoint: result === 'continue' ? { position: round + 1 } : { done: true },
        };
      });
      return;
    } catch (error) {
      session.rollbacksSinceCommit++;
      const shouldRetry = await retries.waitForRetry(error, 'process');
      if (!shouldRetry) {
        throw error;
      }
    }
  }
}
