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
import { runUnlessEnded } from './step/limited-step.js';
import { saveChanges } from './store.js';
import { failIfTimedOut } from './time-limit.js';

/** What came of calling the `beforeJob` or `afterJob` hooks. */
interface JobHooksResult {
  /** The outcome that the hooks returned, or the one that their error causes. */
  readonly outcome: Outcome | undefined;
  /** Their changes to the job context. It is absent if a hook threw. */
  readonly contexts?: { readonly job: ReadonlyMap<string, string | undefined> };
}

/**
 * Runs a new or partly done execution to its end, and stores its outcome. It throws if the execution is interrupted or
 * cannot begin, or if the outcome cannot be stored.
 */
export async function runJob(job: JobDefinition, environment: Environment): Promise<Outcome> {
  const { store } = environment;
  await assertCommittedStepsExist(job, store);
  const listeners = new Listeners([...environment.listeners, ...job.listeners]);

  let flowOutcome = await callBeforeJob(job, listeners, environment);
  if (!flowOutcome) {
    const storedDecisions = await store.loadContext('flow');
    flowOutcome = await new FlowRunner(job, environment, storedDecisions).run();
  }
  return finishJob(job, failIfTimedOut(flowOutcome, environment.run.signal), listeners, environment);
}

/** Calls the `beforeJob` hooks, and saves their changes to the job context. Returns an outcome only if one throws. */
async function callBeforeJob(
  job: JobDefinition,
  listeners: Listeners,
  environment: Environment,
): Promise<Outcome | undefined> {
  const beforeJob = listeners.hook('beforeJob');
  if (!beforeJob) {
    return undefined;
  }
  const { outcome, contexts } = await callJobHooks(`beforeJob of ${job.name} failed`, environment, async (run) => {
    await beforeJob(run);
    return undefined;
  });
  if (contexts && contexts.job.size > 0) {
    await saveChanges(environment.store, { contexts });
  }
  return outcome;
}

/** Calls the `afterJob` hooks, and stores the final outcome together with their changes to the job context. */
async function finishJob(
  job: JobDefinition,
  flowOutcome: Outcome,
  listeners: Listeners,
  environment: Environment,
): Promise<Outcome> {
  const result = await callJobHooks(`afterJob of ${job.name} failed`, environment, (run) => {
    const hooks = listeners.boundHooks('afterJob').map((hook) => (current: Outcome) => hook(current, run));
    return applyExitCodeHooks(flowOutcome, hooks);
  });
  const { outcome: hooksOutcome = flowOutcome, contexts } = result;
  const hasHookFailed = contexts === undefined;
  const outcome = hasHookFailed ? withLaterFailure(flowOutcome, hooksOutcome) : hooksOutcome;
  await environment.flushLog();
  await saveChanges(environment.store, { contexts, outcome });
  return outcome;
}

/** Gives job hooks a run with the stored job context, and collects their changes to that context. */
async function callJobHooks(
  failureMessage: string,
  environment: Environment,
  callHooks: (run: JobRun) => Promise<Outcome | undefined>,
): Promise<JobHooksResult> {
  const context = new JobContext();
  context.reset(await environment.store.loadContext('job'));
  try {
    const outcome = await callHooks({ ...environment.run, jobContext: context.values });
    return { outcome, contexts: { job: context.changes() } };
  } catch (error) {
    return { outcome: outcomeOfError(error, environment, failureMessage) };
  }
}

/** Runs one partition that another process has handed out through `dispatchPartition`. */
export async function runDispatchedPartition(job: JobDefinition, stepId: string, environment: Environment) {
  const record = await environment.store.getStep(stepId);
  if (hasEnded(record.status)) {
    return;
  }
  const step = allSteps(job.flow).find(({ name }) => name === record.name);
  if (!step) {
    throw new FatalError(`The job ${job.name} has no step "${record.name}" in this process.`);
  }
  await runUnlessEnded(job, step, record, environment);
}
