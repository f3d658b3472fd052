import { assertCommittedStepsExist } from './changed-job.js';
import type { JobDefinition } from './definition.js';
import { outcomeOfError, withLaterFailure, applyExitCodeHooks } from './final-outcome.js';
import type { Environment } from './environment.js';
import { FatalError } from './errors.js';
import { allSteps } from './flow/graph.js';
import { FlowRunner } from './flow/run-flow.js';
import { Listeners } from './listeners.js';
import type { JobRun } from './run.js';
import { hasEnded, type Outcome } from './status.js';
import { JobContext } from './step/job-context.js';
import { runStep } from './step/run-step.js';
import { saveChanges } from './store.js';

/**
 * Takes an execution, new or half done, to its end and records that.
 * Throws when it was interrupted, cannot be begun, or its end cannot be recorded.
 */
export async function runJob(job: JobDefinition, environment: Environment): Promise<Outcome> {
  const { store } = environment;
  await assertCommittedStepsExist(job, store);
  const listeners = new Listeners([...environment.listeners, ...job.listeners]);

  /** Calls job hooks with the stored context, and returns their verdict and their changes to it. */
  const callHooks = async (what: string, call: (run: JobRun) => Promise<Outcome | undefined>) => {
    const context = new JobContext();
    context.reset(await store.loadContext('job'));
    try {
      const outcome = await call({ ...environment.run, jobContext: context.values });
      return { outcome, contexts: { job: context.changes() } };
    } catch (error) {
      return { outcome: outcomeOfError(error, environment, `${what} of ${job.name} failed`) };
    }
  };

  const beforeJob = listeners.hook('beforeJob');
  const before = beforeJob && (await callHooks('beforeJob', async (run) => void (await beforeJob(run))));
  if (before?.contexts?.job.size) await saveChanges(store, { contexts: before.contexts });

  const ended = before?.outcome ?? (await new FlowRunner(job, environment, await store.loadContext('flow')).run());

  const after = await callHooks('afterJob', (run) =>
    applyExitCodeHooks(
      ended,
      listeners.boundHooks('afterJob').map((hook) => (current: Outcome) => hook(current, run)),
    ),
  );
  const { outcome: verdict = ended } = after;
  const outcome = after.contexts ? verdict : withLaterFailure(ended, verdict);
  await saveChanges(store, { contexts: after.contexts, outcome });
  return outcome;
}

/** Runs one partition that another process's `dispatchPartition` handed out. */
export async function runDispatchedPartition(job: JobDefinition, stepId: string, environment: Environment) {
  const record = await environment.store.getStep(stepId);
  if (hasEnded(record.status)) return;
  const step = allSteps(job.flow).find(({ name }) => name === record.name);
  if (!step) throw new FatalError(`The job ${job.name} has no step "${record.name}" in this process.`);
  await runStep(job, step, record, environment);
}
