/** Every status, from best to worst. `STARTING` means waiting for a worker. */
export const STATUSES = ['COMPLETED', 'STARTING', 'STARTED', 'STOPPING', 'STOPPED', 'FAILED', 'ABANDONED'] as const;

/** Where an execution or a step execution stands. */
export type BatchStatus = (typeof STATUSES)[number];

/** How a step, a flow or a job ended. */
export interface Outcome {
  readonly status: 'COMPLETED' | 'STOPPED' | 'FAILED';
  readonly exitCode: string;
  readonly exitDescription: string;
}

const EXIT_CODE_SEVERITY = ['EXECUTING', 'COMPLETED', 'NOOP', 'STOPPED', 'FAILED', 'UNKNOWN'];
const MAX_TEXT_LENGTH = 4000;

/** Whether an execution or a step execution with this status is no longer waiting or running. */
export function hasEnded(status: BatchStatus): boolean {
  return status !== 'STARTING' && status !== 'STARTED' && status !== 'STOPPING';
}

/** Creates an outcome whose texts can be stored. The exit code is the status by default. */
export function outcome(status: Outcome['status'], description = '', exitCode: string = status): Outcome {
  return { status, exitCode: toStorableText(exitCode), exitDescription: toStorableText(description) };
}

/**
 * Shortens text that came from a record or an error, and replaces NUL characters. PostgreSQL refuses NUL, so an outcome
 * that contained one could never be stored.
 */
export function toStorableText(text: string, length = MAX_TEXT_LENGTH): string {
  return text.slice(0, length).replaceAll('\0', '\uFFFD');
}

/**
 * Returns the more severe of two exit codes, which are recognised by their prefix. A custom code outranks all standard
 * ones, and a tie goes to the code that is later in the alphabet.
 */
export function combineExitCodes(a: string, b: string): string {
  const difference = severityOf(a) - severityOf(b);
  if (difference === 0) {
    return a > b ? a : b;
  }
  return difference > 0 ? a : b;
}

function severityOf(exitCode: string): number {
  const rank = EXIT_CODE_SEVERITY.findIndex((prefix) => exitCode.startsWith(prefix));
  return rank === -1 ? EXIT_CODE_SEVERITY.length : rank;
}

/** Combines the outcomes of parallel work into the worst status, with the exit codes and descriptions that go with it. */
export function worstOutcome(outcomes: readonly Outcome[]): Outcome {
  let worst: Outcome['status'] = 'COMPLETED';
  for (const { status } of outcomes) {
    if (STATUSES.indexOf(status) > STATUSES.indexOf(worst)) {
      worst = status;
    }
  }
  const worstOutcomes = outcomes.filter(({ status }) => status === worst);
  const descriptions = new Set(worstOutcomes.map(({ exitDescription }) => exitDescription).filter(Boolean));
  const exitCode = worstOutcomes.map(({ exitCode }) => exitCode).reduce(combineExitCodes, worst);
  return outcome(worst, [...descriptions].join('\n'), exitCode);
}
