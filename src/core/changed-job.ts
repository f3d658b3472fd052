import type { JobDefinition, StepDefinition } from './definition.js';
import { FatalError } from './errors.js';
import { allSteps } from './flow/graph.js';
import type { RunStore, StepRecord } from './store.js';

/**
 * Throws if the job no longer has a step that has committed work. Checkpoints are found by step name, so a renamed step
 * would repeat that work.
 */
export async function assertCommittedStepsExist(job: JobDefinition, store: RunStore): Promise<void> {
  const names = allSteps(job.flow).map(({ name }) => name);
  const committedSteps = await store.findStepsWithCommits();
  const missing = committedSteps.find(({ name }) => !names.includes(name));
  if (missing) {
    throw jobChangedError(`it no longer has the step "${missing.name}", which has committed work`);
  }
}

/**
 * Throws if a step has gained or lost partitions since it began. Partitions cannot continue from the checkpoint of a
 * whole step, nor the other way round.
 */
export async function assertSamePartitioning(
  { name, body, partitioning }: StepDefinition,
  { partition, checkpoint, streamKey }: StepRecord,
  store: RunStore,
): Promise<void> {
  if (partition) {
    return;
  }
  if (partitioning && !checkpoint.done) {
    const committedSteps = await store.findStepsWithCommits();
    if (committedSteps.some((step) => step.streamKey === streamKey)) {
      throw jobChangedError(`the step "${name}" began without partitions`);
    }
  }
  if (!partitioning && checkpoint.done) {
    const partitions = await store.findPartitions(streamKey);
    if (partitions.length > 0 || body.kind !== 'tasklet') {
      throw jobChangedError(`the step "${name}" began with partitions, or as a tasklet`);
    }
  }
}

function jobChangedError(change: string): FatalError {
  return new FatalError(
    `The job has changed since this instance began: ${change}. Restart it with the former code, or abandon it.`,
  );
}
