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

export function hasEnded(status: BatchStatus): boolean {
  return status !== 'STARTING' && status !== 'STARTED' && status !== 'STOPPING';
}

export function outcome(status: Outcome['status'], description = '', exitCode: string = status): Outcome {
  return { status, exitCode: toStorableText(exitCode), exitDescription: toStorableText(description) };
}

/** Cuts text that came from a record or an error. PostgreSQL refuses NUL, and an end that it refuses is never recorded. */
export function toStorableText(text: string, length = MAX_TEXT_LENGTH): string {
  return text.slice(0, length).replaceAll('\0', '\uFFFD');
}

/** The more severe of two exit codes, by prefix. A code of the user's own beats all; a tie goes to the later one. */
export function combineExitCodes(a: string, b: string): string {
  const order = severityOf(a) - severityOf(b);
  return order > 0 || (order === 0 && a > b) ? a : b;
}

function severityOf(exitCode: string): number {
  const known = EXIT_CODE_SEVERITY.findIndex((prefix) => exitCode.startsWith(prefix));
  return known === -1 ? EXIT_CODE_SEVERITY.length : known;
}

/** The worst of outcomes that ran side by side. */
export function worstOutcome(outcomes: readonly Outcome[]): Outcome {
  const worst = outcomes.reduce<Outcome['status']>(
    (status, next) => (STATUSES.indexOf(next.status) > STATUSES.indexOf(status) ? next.status : status),
    'COMPLETED',
  );
  const worstOnes = outcomes.filter(({ status }) => status === worst);
  const descriptions = new Set(worstOnes.map(({ exitDescription }) => exitDescription).filter(Boolean));
  const exitCode = worstOnes.map((each) => each.exitCode).reduce(combineExitCodes, worst);
  return outcome(worst, [...descriptions].join('\n'), exitCode);
}
