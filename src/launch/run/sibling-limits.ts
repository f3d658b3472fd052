import type { JobDefinition } from '../../core/definition.js';
import { allSteps } from '../../core/flow/graph.js';
import { timeLimitOf } from '../../core/step/limited-step.js';
import type { Database } from '../../database/database.js';
import { findStepDurations } from '../../repository/step-rows.js';
import { PeriodicTask } from '../periodic-task.js';
import type { OwnedRun } from './environments.js';

const POLL_MS = 500;

/**
 * Runs a dispatched partition, and signals it when another step of its execution passes its time limit. That step is in
 * another branch of a split, and the signal that ends the execution reaches only the process that owns the execution.
 */
export async function underSiblingLimits(
  database: Database,
  { job, execution, store, timeKeeper }: OwnedRun,
  partitionId: string,
  work: () => Promise<void>,
): Promise<void> {
  const limitsByStep = timeLimitsOf(job);
  if (limitsByStep.size > 0) {
    // The partition watches the limit of its own step with a timer.
    const { name } = await store.getStep(partitionId);
    limitsByStep.delete(name);
  }
  if (limitsByStep.size === 0) {
    return work();
  }

  const pollTask = new PeriodicTask('check the time limits', async () => {
    const steps = await database.use((manager) => findStepDurations(manager, execution, [...limitsByStep.keys()]));
    for (const { name, milliseconds } of steps) {
      const limit = limitsByStep.get(name);
      if (limit && milliseconds >= limit.seconds * 1000) {
        timeKeeper.expire(limit);
      }
    }
  });
  pollTask.start(POLL_MS);
  try {
    await work();
  } finally {
    // A query in progress is not awaited, since the database may be down.
    void pollTask.stop();
  }
}

function timeLimitsOf(job: JobDefinition) {
  const limitedSteps = allSteps(job.flow).filter(({ timeLimitSeconds }) => timeLimitSeconds !== undefined);
  return new Map(limitedSteps.map((step) => [step.name, timeLimitOf(step)]));
}
