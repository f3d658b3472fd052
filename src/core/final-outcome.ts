import type { Environment } from './environment.js';
import { messageOf } from './errors.js';
import { findInterruption } from './interruption.js';
import { combineExitCodes, outcome, type Outcome } from './status.js';
import { failIfTimedOut } from './time-limit.js';

/**
 * Returns the outcome of a step or a job that threw an error, and logs the error if it is a failure. It throws for a
 * shutdown or a takeover, because the run then continues later or elsewhere.
 */
export function outcomeOfError(error: unknown, environment: Environment, logMessage: string): Outcome {
  const { signal } = environment.run;
  const interruption = findInterruption(error, signal);
  if (interruption?.kind === 'stop') {
    return failIfTimedOut(outcome('STOPPED', interruption.message), signal);
  }
  if (interruption) {
    throw interruption;
  }
  environment.report(error, logMessage);
  return failIfTimedOut(outcome('FAILED', environment.redact(messageOf(error))), signal);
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
