import { causesOf, FatalError, TransactionEndedError } from './errors.js';
import { sleepUnlessAborted } from './interruption.js';
import { isInstanceOf } from './realms.js';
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

/** Returns the value of a setting for this run. */
export function resolveSetting<Value extends number | undefined>(setting: Setting<Value>, run: StepRun): Value {
  return typeof setting === 'function' ? setting(run) : setting;
}

/** Returns the value if it is Infinity or a whole number from `minimum` up. Otherwise it throws an error about `subject`. */
export function checkWholeNumber(value: number, minimum: number, subject: string): number {
  if (value === Infinity || (Number.isInteger(value) && value >= minimum)) {
    return value;
  }
  throw new RangeError(`${subject} must be a whole number from ${minimum}, not ${value}.`);
}

/** Whether the error, or one of its causes, is an instance of one of the classes. */
export function hasErrorClass(error: unknown, classes: readonly ErrorClass[]): boolean {
  return causesOf(error).some((cause) => classes.some((errorClass) => cause instanceof errorClass));
}

/** Whether a skip or retry rule applies to an error, leaving the rule's limit aside. */
export function matchesErrorFilter(
  { on, except = [], phases }: ErrorFilter,
  error: unknown,
  phase: Phase,
  count: number,
) {
  if (phases?.includes(phase) === false || hasErrorClass(error, except)) {
    return false;
  }
  return typeof on === 'function' ? on(error, { phase, count }) : hasErrorClass(error, on);
}

/**
 * Whether an error may be about a record. Faults of the infrastructure and bugs in the program are never skipped,
 * whatever a rule says. `JSON.parse` and `BigInt` report bad data with `SyntaxError` and `RangeError`, so those two are
 * skippable if the rule lists them in `classesInRule`.
 */
export function isSkippable(error: unknown, classesInRule: readonly ErrorClass[] = []): boolean {
  const isInfrastructureFault = (cause: unknown) => cause instanceof FatalError || isSystemError(cause);
  if (!isInstanceOf(error, Error) || causesOf(error).some(isInfrastructureFault)) {
    return false;
  }
  if (isInstanceOf(error, TypeError) || isInstanceOf(error, ReferenceError)) {
    return false;
  }
  if (isInstanceOf(error, SyntaxError)) {
    return classesInRule.includes(SyntaxError);
  }
  if (isInstanceOf(error, RangeError)) {
    return classesInRule.includes(RangeError);
  }
  return true;
}

const SYSTEM_ERROR_CODE = /^(E(CONN[A-Z]+|NOSPC|DQUOT|PIPE|TIMEDOUT|IO|[MN]FILE|NOMEM|(HOST|NET)UNREACH)|UND_ERR_\w+)$/;

/** Whether an error comes from the operating system or the network, or from an aborted call. */
function isSystemError(error: unknown): boolean {
  if (!isInstanceOf(error, Error)) {
    return false;
  }
  if (error.name === 'AbortError' || error.name === 'TimeoutError' || 'syscall' in error) {
    return true;
  }
  return 'code' in error && SYSTEM_ERROR_CODE.test(String(error.code));
}

const DEFAULT_MAX_BACKOFF_MS = 30_000;

/** Counts and paces the retries of one operation: a read, an item, a chunk's write or a tasklet's round. */
export class RetryTracker {
  private count = 0;

  constructor(
    private readonly rules: readonly RetryRule[],
    private readonly run: StepRun,
  ) {}

  /** Finds the first rule that matches the error and has a retry left. */
  findRule(error: unknown, phase: Phase): RetryRule | undefined {
    if (hasErrorClass(error, [TransactionEndedError])) {
      return undefined;
    }
    return this.rules.find(
      (rule) => this.count < resolveSetting(rule.limit, this.run) && matchesErrorFilter(rule, error, phase, this.count),
    );
  }

  /** Waits for the back-off and returns true, or returns false at once if the error is not to be retried. */
  async waitForRetry(error: unknown, phase: Phase): Promise<boolean> {
    const rule = this.findRule(error, phase);
    if (!rule) {
      return false;
    }
    const { milliseconds = 0, factor = 2, max = Math.max(milliseconds, DEFAULT_MAX_BACKOFF_MS) } = rule.backoff ?? {};
    const delay = Math.min(milliseconds * factor ** this.count, max);
    this.count++;
    await sleepUnlessAborted(delay, this.run.signal);
    return true;
  }
}
