import type { JobDefinition, StepDefinition } from './definition.js';
import { FatalError } from './errors.js';
import { allSteps } from './flow/graph.js';
import type { RunStore, StepRecord } from './store.js';

/** Checkpoints go by the names of steps, so a renamed step would do again what it has committed. */
export async function assertCommittedStepsExist(job: JobDefinition, store: RunStore): Promise<void> {
  const names = allSteps(job.flow).map(({ name }) => name);
  const gone = (await store.stepsWithCommits()).find((name) => !names.includes(name));
  if (gone !== undefined) throw jobChangedError(`it no longer has the step "${gone}", which has committed work`);
}

/** The checkpoint of a whole step means nothing to its partitions, nor theirs to it. */
export function assertSamePartitioning(
  { name, body, partitioning }: StepDefinition,
  { partition, checkpoint }: StepRecord,
) {
  if (partition) return;
  if (partitioning && checkpoint.position > 0) throw jobChangedError(`the step "${name}" began without partitions`);
  if (!partitioning && body.kind === 'chunk' && checkpoint.done) {
    throw jobChangedError(`the step "${name}" began with partitions, or as a tasklet`);
  }
}

function jobChangedError(how: string): FatalError {
  return new FatalError(
    `The job has changed since this instance began: ${how}. Restart it with the former code, or abandon it.`,
  );
}
