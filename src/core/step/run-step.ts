import { assertSamePartitioning } from '../changed-job.js';
import { runChunks } from '../chunk/chunk-step.js';
import type { JobDefinition, StepDefinition } from '../definition.js';
import type { Environment } from '../environment.js';
import { outcomeOfError, withLaterFailure, applyExitCodeHooks } from '../final-outcome.js';
import { TransientError } from '../errors.js';
import { checkWholeNumber, hasErrorClass, resolveSetting } from '../faults.js';
import { Interruption, sleepUnlessAborted } from '../interruption.js';
import { Listeners } from '../listeners.js';
import { outcome, type Outcome } from '../status.js';
import type { StepRecord } from '../store.js';
import { runPartitions } from './partitioned-step.js';
import { addCounts, displayName } from './records.js';
import { StepSession } from './session.js';
import { runTasklet } from './tasklet-step.js';

/** How long a step waits before it goes back to its checkpoint, for each transient fault in a row without a commit. */
export const RECOVERY_DELAYS_MS = [50, 250, 1000, 2000, 4000, 8000, 15_000];

/**
 * Runs a new or partly done step execution to its end, and returns its final record. It throws if the outcome cannot be
 * stored, or if this process is shutting down or no longer owns the run.
 */
export function runStep(job: JobDefinition, step: StepDefinition, record: StepRecord, environment: Environment) {
  return environment.aroundStep(displayName(record), async () => {
    const session = new StepSession(environment, record);
    let bodyOutcome: Outcome;
    try {
      bodyOutcome = await runWithRecovery(job, step, session);
    } catch (error) {
      await throwIfTakenOver(environment);
      bodyOutcome = outcomeOfError(error, environment, `Step ${session.run.stepName} failed`);
      await session.reload();
    }
    try {
      const finalOutcome = await callAfterStep(session, bodyOutcome);
      await saveOutcome(session, finalOutcome);
    } catch (error) {
      if (hasErrorClass(error, [TransientError])) {
        throw error;
      }
      await session.reload();
      const failure = outcomeOfError(error, environment, `Step ${session.run.stepName} could not be ended`);
      await saveOutcome(session, withLaterFailure(bodyOutcome, failure));
    }
    return session.record;
  });
}

/**
 * Throws if another worker has taken the run over. A stalled worker can get an error from its successor's work before
 * its heartbeat detects the takeover, and that error must not fail the step.
 */
async function throwIfTakenOver({ store }: Environment): Promise<void> {
  try {
    await store.assertOwner();
  } catch (error) {
    if (error instanceof Interruption) {
      throw error;
    }
  }
}

/** Runs a step, and treats a transient fault like a crash: it waits, and then starts again at the checkpoint. */
async function runWithRecovery(job: JobDefinition, step: StepDefinition, session: StepSession): Promise<Outcome> {
  const { environment, run } = session;
  let failuresSinceCommit = 0;
  let commitCountAtLastFailure = 0;
  while (true) {
    try {
      await session.reload();
      return await runBody(job, step, session);
    } catch (caught) {
      const error = environment.translate(caught);
      const { commitCount } = session.record.counters;
      if (commitCount > commitCountAtLastFailure) {
        failuresSinceCommit = 0;
      }
      commitCountAtLastFailure = commitCount;
      const delay = RECOVERY_DELAYS_MS[failuresSinceCommit];
      if (!hasErrorClass(error, [TransientError]) || delay === undefined) {
        throw error;
      }
      environment.report(error, `Step ${run.stepName} goes back to its checkpoint in ${delay} ms`);
      await sleepUnlessAborted(delay, run.signal);
      failuresSinceCommit++;
    }
  }
}

/** Calls the `beforeStep` hooks, and then runs the step's partitions, child job, chunks or tasklet. */
async function runBody(job: JobDefinition, step: StepDefinition, session: StepSession): Promise<Outcome> {
  const { environment, run, record } = session;
  const { body, partitioning } = step;
  const isPartitionManager = partitioning !== undefined && record.partition === null;
  // A step's own listeners are called for each partition. The job's listeners are called for the whole step too.
  const stepListeners = isPartitionManager ? [] : step.listeners;
  session.listeners = new Listeners([...environment.listeners, ...job.listeners, ...stepListeners]);
  await assertSamePartitioning(step, record, environment.store);
  if (record.status === 'STARTING') {
    await session.save({ record: { status: 'STARTED' } });
  }
  if (record.partition && partitioning?.resolveValue) {
    session.partition = await partitioning.resolveValue(record.partition.value, run);
  }
  await session.listeners.hook('beforeStep')?.(run);

  if (isPartitionManager) {
    return runPartitions(partitioning, session, (partition) => runStep(job, step, partition, environment));
  }
  for (const { limit } of step.retry) {
    checkWholeNumber(resolveSetting(limit, run), 0, `${run.stepName}: the retry limit`);
  }
  if (body.kind === 'job') {
    const parameters = await body.parameters(run);
    return environment.runChild({ jobName: body.jobName, parameters, key: run.streamKey });
  }
  if (body.kind === 'chunk') {
    await runChunks(body, step.retry, session);
  } else {
    await runTasklet(body.tasklet, step.retry, session);
  }
  return outcome('COMPLETED');
}

function callAfterStep(session: StepSession, bodyOutcome: Outcome): Promise<Outcome> {
  const counters = addCounts(session.record.counters, { rollbackCount: session.rollbacksSinceCommit });
  const hooks = session.listeners
    .boundHooks('afterStep')
    .map((hook) => (current: Outcome) => hook({ ...counters, ...current }, session.run));
  return applyExitCodeHooks(bodyOutcome, hooks);
}

function saveOutcome(session: StepSession, finalOutcome: Outcome): Promise<void> {
  const record = finalOutcome.status === 'COMPLETED' ? { ...finalOutcome, progress: 1 } : finalOutcome;
  const rejects = session.uncommittedRejects;
  if (finalOutcome.status === 'FAILED' && rejects.length > 0) {
    return session.save({ record, rejects, checkpoint: { hasUncommittedRejects: true } });
  }
  return session.save({ record });
}
