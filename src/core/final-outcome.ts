import type { Environment } from './environment.js';
import { messageOf } from './errors.js';
import { findInterruption } from './interruption.js';
import { combineExitCodes, outcome, type Outcome } from './status.js';

/**
 * Returns the outcome of a step or a job that threw an error, and logs the error if it is a failure. It throws for a
 * shutdown or a takeover, because the run then continues later or elsewhere.
 */
export function outcomeOfError(error: unknown, environment: Environment, logMessage: string): Outcome {
  const interruption = findInterruption(error, environment.run.signal);
  if (interruption?.kind === 'stop') {
    return outcome('STOPPED', interruption.message);
  }
  if (interruption) {
    throw interruption;
  }
  environment.report(error, logMessage);
  return outcome('FAILED', messageOf(error));
}

/** Returns the outcome when an `after` hook has failed. If the work itself had failed, it keeps both descriptions. */
export function withLaterFailure(earlier: Outcome, later: Outcome): Outcome {
  if (earlier.status !== 'FAILED') {
    return later;
  }
  return outcome('FAILED', `${earlier.exitDescription}\nAnd then: ${later.exitDescription}`);
}

/** Calls `afterStep` or `afterJob` hooks, and combines the exit codes that they return into the outcome. */
export async function applyExitCodeHooks(initial: Outcome, hooks: readonly ((current: Outcome) => unknown)[]) {
  let current = initial;
  for (const hook of hooks) {
    const exitCode = await hook(current);
    if (typeof exitCode === 'string' && exitCode) {
      current = outcome(current.status, current.exitDescription, combineExitCodes(current.exitCode, exitCode));
    }
  }
  return current;
}
