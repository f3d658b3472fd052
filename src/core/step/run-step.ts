import { assertSamePartitioning } from '../changed-job.js';
import { runChunks } from '../chunk/chunk-step.js';
import type { JobDefinition, StepDefinition } from '../definition.js';
import type { Environment } from '../environment.js';
import { outcomeOfError, withLaterFailure, applyExitCodeHooks } from '../final-outcome.js';
import { TransientError } from '../errors.js';
import { checkWholeNumber, isInstance, resolveSetting } from '../faults.js';
import { Interruption, sleepUnlessAborted } from '../interruption.js';
import { Listeners } from '../listeners.js';
import { outcome, type Outcome } from '../status.js';
import type { StepRecord } from '../store.js';
import { runPartitions } from './partitioned-step.js';
import { addCounts, displayName } from './records.js';
import { StepSession } from './session.js';
import { runTasklet } from './tasklet-step.js';

/** The waits before going back to the checkpoint, when transient faults follow each other with no commit between. */
const RECOVERY_PAUSES_MS = [50, 250, 1000, 2000, 4000, 8000, 15_000];

/**
 * Takes a stored step execution, new or half done, to its end and returns it.
 * Throws when the end cannot be recorded, or is not this process's to record.
 */
export function runStep(job: JobDefinition, step: StepDefinition, record: StepRecord, environment: Environment) {
  return environment.aroundStep(displayName(record), async () => {
    const session = new StepSession(environment, record);
    let ended: Outcome;
    try {
      ended = await runWithRecovery(job, step, session);
    } catch (error) {
      await throwIfTakenOver(environment);
      ended = outcomeOfError(error, environment, `Step ${session.run.stepName} failed`);
      await session.reload();
    }
    try {
      await finish(session, await callAfterStep(session, ended));
    } catch (error) {
      if (isInstance(error, [TransientError])) throw error;
      await session.reload();
      const failed = outcomeOfError(error, environment, `Step ${session.run.stepName} could not be ended`);
      await finish(session, withLaterFailure(ended, failed));
    }
    return session.record;
  });
}

/** An owner that was frozen may trip over its successor's work before its heartbeat tells it. That fails no step. */
async function throwIfTakenOver({ store }: Environment): Promise<void> {
  await store.assertOwner().catch((error: unknown) => {
    if (error instanceof Interruption) throw error;
  });
}

async function runWithRecovery(job: JobDefinition, step: StepDefinition, session: StepSession): Promise<Outcome> {
  const { environment, run } = session;
  for (let failures = 0, commits = 0; ; failures++) {
    try {
      await session.reload();
      return await runBody(job, step, session);
    } catch (caught) {
      const error = environment.translate(caught);
      if (session.record.counters.commitCount > commits) failures = 0;
      commits = session.record.counters.commitCount;
      const wait = RECOVERY_PAUSES_MS[failures];
      if (!isInstance(error, [TransientError]) || wait === undefined) throw error;
      environment.report(error, `Step ${run.stepName} goes back to its checkpoint in ${wait} ms`);
      await sleepUnlessAborted(wait, run.signal);
    }
  }
}

async function runBody(job: JobDefinition, step: StepDefinition, session: StepSession): Promise<Outcome> {
  const { environment, run, record } = session;
  const { body, partitioning } = step;
  const isManager = partitioning !== undefined && record.partition === null;
  // A step's own listeners hear of each partition; those of the job hear of the whole step too.
  session.listeners = new Listeners([...environment.listeners, ...job.listeners, ...(isManager ? [] : step.listeners)]);
  assertSamePartitioning(step, record);
  if (record.status === 'STARTING') await session.save({ record: { status: 'STARTED' } });
  if (record.partition && partitioning?.resolveValue) {
    session.partition = await partitioning.resolveValue(record.partition.value, run);
  }
  await session.listeners.hook('beforeStep')?.(run);

  if (isManager) return runPartitions(partitioning, session, (each) => runStep(job, step, each, environment));
  for (const { limit } of step.retry)
    checkWholeNumber(resolveSetting(limit, run), 0, `${run.stepName}: the retry limit`);
  if (body.kind === 'job') {
    return environment.runChild({ jobName: body.jobName, parameters: await body.parameters(run), key: run.streamKey });
  }
  if (body.kind === 'chunk') await runChunks(body, step.retry, session);
  else await runTasklet(body.tasklet, step.retry, session);
  return outcome('COMPLETED');
}

function callAfterStep(session: StepSession, ended: Outcome): Promise<Outcome> {
  const counters = addCounts(session.record.counters, { rollbackCount: session.rollbacksSinceCommit });
  const hooks = session.listeners.boundHooks('afterStep');
  return applyExitCodeHooks(
    ended,
    hooks.map((hook) => (current: Outcome) => hook({ ...counters, ...current }, session.run)),
  );
}

function finish(session: StepSession, ended: Outcome): Promise<void> {
  return session.save({ record: ended.status === 'COMPLETED' ? { ...ended, progress: 1 } : ended });
}
