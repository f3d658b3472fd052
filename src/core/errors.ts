import { isInstanceOf } from './realms.js';

/** One thing wrong with a record. `field` is null when it is about the record as a whole. */
export interface FieldError {
  readonly field: string | null;
  readonly message: string;
}

/** An error about one record. Skip `RecordError` to reject every kind of bad record. */
export class RecordError extends Error {
  readonly errors: readonly FieldError[];
  /**
   * A writer that can tell which of its items is bad sets this to `context.position(index).record`. The step then tries
   * that record alone, which takes fewer writes than halving.
   */
  record?: number;
  /**
   * A writer whose items need later ones to be written first sets this to a stage for each `position(index).record`. The
   * step then looks for the bad record stage by stage, from the lowest.
   * @internal
   */
  stages?: ReadonlyMap<number, number>;

  constructor(problem: string | readonly FieldError[], options?: ErrorOptions) {
    const errors = typeof problem === 'string' ? [{ field: null, message: problem }] : problem;
    super(describeFieldErrors(errors), options);
    this.name = new.target.name;
    this.errors = errors;
  }
}

/** The record cannot be parsed, or breaks a rule of its row class or of a processor. */
export class InvalidRecordError extends RecordError {}

/** The target refused the record: a repeated key, a missing parent, a value that does not fit. */
export class ConstraintError extends RecordError {}

/** A fault of the infrastructure or of the set-up, such as a missing table or a refused login. Never skipped. */
export class FatalError extends Error {
  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

/**
 * A temporary fault, such as a dropped connection or a deadlock. Never skipped: the step waits and goes on from
 * its checkpoint, and fails after several of these in a row with no commit between them.
 */
export class TransientError extends FatalError {}

/** The job's own code has ended the step's transaction, or tried to. Never retried, since rows may have committed. */
export class TransactionEndedError extends FatalError {}

/** Joins field errors into one line: "age: must be a number; email: is empty". */
export function describeFieldErrors(errors: readonly FieldError[]): string {
  return errors.map(({ field, message }) => (field === null ? message : `${field}: ${message}`)).join('; ');
}

/**
 * Returns a message for anything that was thrown, followed by what its causes add: "fetch failed: connect ECONNREFUSED".
 * A `FatalError` or a `RecordError` is written for the reader and may leave a secret out, so its causes are not shown.
 */
export function messageOf(error: unknown): string {
  const messages: string[] = [];
  for (const cause of causesOf(error)) {
    // A cause that is no error may be a whole request or response.
    if (messages.length > 0 && !isInstanceOf(cause, Error) && typeof cause !== 'string') {
      break;
    }
    const message = ownMessageOf(cause);
    if (!messages.some((earlier) => earlier.includes(message))) {
      messages.push(message);
    }
    if (cause instanceof FatalError || cause instanceof RecordError) {
      break;
    }
  }
  return messages.join(': ');
}

/** Returns a message even for an error whose own is empty. */
function ownMessageOf(error: unknown): string {
  if (isInstanceOf(error, AggregateError) && !error.message) {
    return error.errors.map(ownMessageOf).join('; ');
  }
  return isInstanceOf(error, Error) ? error.message || error.name : String(error);
}

/** Lists the error and its causes, outermost first. */
export function causesOf(error: unknown): unknown[] {
  const chain = [error];
  let current = error;
  while (isInstanceOf(current, Error) && current.cause !== undefined && !chain.includes(current.cause)) {
    current = current.cause;
    chain.push(current);
  }
  return chain;
}

/** A page was asked for with a cursor that no page gave out. */
export class InvalidCursorError extends Error {
  constructor() {
    super('cursor: use the "next" value of the previous page, unchanged.');
    this.name = 'InvalidCursorError';
  }
}
