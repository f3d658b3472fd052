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
  const committedNames = await store.findStepsWithCommits();
  const missingName = committedNames.find((name) => !names.includes(name));
  if (missingName !== undefined) {
    throw jobChangedError(`it no longer has the step "${missingName}", which has committed work`);
  }
}

/**
 * Throws if a step has gained or lost partitions since it began. Partitions cannot continue from the checkpoint of a
 * whole step, nor the other way round.
 */
export function assertSamePartitioning(
  { name, body, partitioning }: StepDefinition,
  { partition, checkpoint }: StepRecord,
) {
  if (partition) {
    return;
  }
  if (partitioning && checkpoint.position > 0) {
    throw jobChangedError(`the step "${name}" began without partitions`);
  }
  if (!partitioning && body.kind === 'chunk' && checkpoint.done) {
    throw jobChangedError(`the step "${name}" began with partitions, or as a tasklet`);
  }
}

function jobChangedError(change: string): FatalError {
  return new FatalError(
    `The job has changed since this instance began: ${change}. Restart it with the former code, or abandon it.`,
  );
}
