import type { JobDefinition, StepDefinition } from '../definition.js';
import type { Environment } from '../environment.js';
import { hasEnded } from '../status.js';
import type { StepRecord } from '../store.js';
import { describePassedLimit, type TimeLimit } from '../time-limit.js';
import { runStep } from './run-step.js';

export function timeLimitOf({ name, timeLimitSeconds: seconds }: StepDefinition): TimeLimit | undefined {
  return seconds === undefined ? undefined : { subject: `The step "${name}"`, seconds };
}

/** Runs a step execution under its time limit, unless it has ended, and returns its final record. */
export async function runUnlessEnded(
  job: JobDefinition,
  step: StepDefinition,
  record: StepRecord,
  environment: Environment,
): Promise<StepRecord> {
  const limit = timeLimitOf(step);
  let ended = record;
  if (!hasEnded(record.status)) {
    const stopWatching = limit && (await environment.watchTimeLimit(limit, record));
    ended = await runStep(job, step, record, environment).finally(stopWatching);
  }
  // Another process may have been the one to notice: a partition's worker, or an owner that died right afterwards.
  if (limit && ended.status === 'FAILED' && ended.exitDescription.includes(describePassedLimit(limit))) {
    environment.expireTimeLimit(limit);
  }
  return ended;
}
