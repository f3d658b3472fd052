import { causesOf, FatalError } from './errors.js';
import { sleepUnlessAborted } from './interruption.js';
import type { StepRun, StepTypes } from './run.js';
import type { Phase } from './store.js';

/** Matches its instances, those of its subclasses, and errors that have one among their causes. */
export type ErrorClass = abstract new (...args: never[]) => Error;

/** A value, or a function that takes it from the run. */
export type Setting<Value, T extends StepTypes = StepTypes> = Value | ((run: StepRun<T>) => Value);

/** Which errors a rule is about. */
export interface ErrorFilter {
  /** Error classes, or a policy function. `count` is the skips of the step, or the retries of this try, so far. */
  readonly on: readonly ErrorClass[] | ((error: unknown, fault: { phase: Phase; count: number }) => boolean);
  readonly except?: readonly ErrorClass[];
  /** All three by default. */
  readonly phases?: readonly Phase[];
}

/** Which bad records are rejected, so that the step goes on. */
export interface SkipRule<T extends StepTypes = StepTypes> extends ErrorFilter {
  /** Skips allowed. All rules and phases count together, over the whole instance, for each partition. */
  readonly limit: Setting<number, T>;
}

/** Which errors are tried again before a skip is considered. */
export interface RetryRule<T extends StepTypes = StepTypes> extends ErrorFilter {
  /** Tries after the first. */
  readonly limit: Setting<number, T>;
  /** Waits `milliseconds` before the first retry and `factor` (2) times longer before each next, up to 30 s or `max`. */
  readonly backoff?: { readonly milliseconds: number; readonly factor?: number; readonly max?: number };
}

export function resolveSetting<Value extends number | undefined>(setting: Setting<Value>, run: StepRun): Value {
  return typeof setting === 'function' ? setting(run) : setting;
}

/** Returns a count that the job's author or a parameter gave, or says what is wrong with it. Infinity will do. */
export function checkWholeNumber(value: number, least: number, what: string): number {
  if (value === Infinity || (Number.isInteger(value) && value >= least)) return value;
  throw new RangeError(`${what} must be a whole number from ${least}, not ${value}.`);
}

export function isInstance(error: unknown, classes: readonly ErrorClass[]): boolean {
  return causesOf(error).some((cause) => classes.some((errorClass) => cause instanceof errorClass));
}

export function matchesErrorFilter(
  { on, except = [], phases }: ErrorFilter,
  error: unknown,
  phase: Phase,
  count: number,
) {
  if (phases?.includes(phase) === false || isInstance(error, except)) return false;
  return typeof on === 'function' ? on(error, { phase, count }) : isInstance(error, on);
}

/**
 * False for what is never skipped, whatever a rule says: faults of the surroundings, and of the program. `JSON.parse`
 * and `BigInt` report bad data with built-in errors, so a rule may have those by naming them.
 */
export function isSkippable(error: unknown, named: readonly ErrorClass[] = []): boolean {
  const isFault = (cause: unknown) => cause instanceof FatalError || isSystemError(cause);
  if (!(error instanceof Error) || causesOf(error).some(isFault)) return false;
  if (error instanceof TypeError || error instanceof ReferenceError) return false;
  return [SyntaxError, RangeError].every((builtIn) => !(error instanceof builtIn) || named.includes(builtIn));
}

const SYSTEM_CODE = /^(E(CONN[A-Z]+|NOSPC|DQUOT|PIPE|TIMEDOUT|IO|[MN]FILE|NOMEM|(HOST|NET)UNREACH)|UND_ERR_\w+)$/;

function isSystemError(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (error.name === 'AbortError' || error.name === 'TimeoutError' || 'syscall' in error) return true;
  return 'code' in error && SYSTEM_CODE.test(String(error.code));
}

/** The retries of one read, one item, one chunk's write or one round of a tasklet. */
export class RetryTracker {
  private count = 0;

  constructor(
    private readonly rules: readonly RetryRule[],
    private readonly run: StepRun,
  ) {}

  findRule(error: unknown, phase: Phase): RetryRule | undefined {
    return this.rules.find(
      (rule) => this.count < resolveSetting(rule.limit, this.run) && matchesErrorFilter(rule, error, phase, this.count),
    );
  }

  /** Waits out the back-off and returns true, or returns false when the error is not to be retried. */
  async waitForRetry(error: unknown, phase: Phase): Promise<boolean> {
    const rule = this.findRule(error, phase);
    if (!rule) return false;
    const { milliseconds = 0, factor = 2, max = Math.max(milliseconds, 30_000) } = rule.backoff ?? {};
    await sleepUnlessAborted(Math.min(milliseconds * factor ** this.count++, max), this.run.signal);
    return true;
  }
}
