import { Interruption } from './interruption.js';
import { outcome, type Outcome } from './status.js';

/** 24 days. A timer that is set much further ahead fires at once. */
const MAX_SECONDS = 24 * 24 * 60 * 60;

/** How long a job or a step may take. */
export interface TimeLimit {
  /** Begins a sentence: `The step "load"`. */
  readonly subject: string;
  readonly seconds: number;
}

/** The reason of a run's signal past a time limit. The run ends at its next checkpoint as after a stop, but as failed. */
export class TimeLimitError extends Interruption {
  constructor(limit: TimeLimit) {
    super('stop');
    this.message = describePassedLimit(limit);
  }
}

export function describePassedLimit({ subject, seconds }: TimeLimit): string {
  return `${subject} passed its time limit of ${seconds} s.`;
}

/** What is wrong with a time limit, if anything is. */
export function findTimeLimitProblem(seconds: number): string | undefined {
  const isValid = typeof seconds === 'number' && seconds > 0 && seconds <= MAX_SECONDS;
  return isValid ? undefined : `A time limit must be a number of seconds above 0, and ${MAX_SECONDS} at most.`;
}

/** Whether the run has been signalled for a time limit. */
export function hasTimedOut(signal: AbortSignal): boolean {
  return signal.reason instanceof TimeLimitError;
}

/** Turns the outcome of a run that has been signalled for a time limit into a failure with that reason. */
export function failIfTimedOut(result: Outcome, signal: AbortSignal): Outcome {
  if (!(signal.reason instanceof TimeLimitError)) {
    return result;
  }
  const { message } = signal.reason;
  if (result.status !== 'FAILED') {
    return outcome('FAILED', message);
  }
  const namesLimit = result.exitDescription.includes(message);
  return namesLimit ? result : outcome('FAILED', `${message}\n${result.exitDescription}`);
}
