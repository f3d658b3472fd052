import type { Environment } from './environment.js';
import { messageOf } from './errors.js';
import { interruptionBehind } from './interruption.js';
import { combineExitCodes, outcome, type Outcome } from './status.js';

/** How an error ends a step or a job. Throws for a shutdown or a takeover, which end nothing. */
export function outcomeOfError(error: unknown, environment: Environment, what: string): Outcome {
  const interruption = interruptionBehind(error, environment.run.signal);
  if (interruption?.kind === 'stop') return outcome('STOPPED', interruption.message);
  if (interruption) throw interruption;
  environment.report(error, what);
  return outcome('FAILED', messageOf(error));
}

/** The outcome when an `after` hook has failed. It does not hide an earlier failure. */
export function withLaterFailure(ended: Outcome, hook: Outcome): Outcome {
  if (ended.status !== 'FAILED') return hook;
  return outcome('FAILED', `${ended.exitDescription}\nAnd then: ${hook.exitDescription}`);
}

/** Calls `afterStep` or `afterJob` hooks, and combines the exit codes that they return into the outcome. */
export async function applyExitCodeHooks(ended: Outcome, hooks: readonly ((current: Outcome) => unknown)[]) {
  let current = ended;
  for (const hook of hooks) {
    const exitCode = await hook(current);
    if (typeof exitCode === 'string' && exitCode) {
      current = outcome(current.status, current.exitDescription, combineExitCodes(current.exitCode, exitCode));
    }
  }
  return current;
}
