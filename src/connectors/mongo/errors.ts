import type { mongo } from 'mongoose';
import { ConstraintError, FatalError, messageOf, TransientError } from '../../core/errors.js';

const DUPLICATE_KEY = 11000;
/** A value, name, path or size that the server does not take, a failed validator, or a changed `_id`. */
const ABOUT_THE_DOCUMENT = new Set([2, 15, 28, 40, 52, 53, 56, 57, 66, 121, 171, 10334, 16755, 17280, 17419, 17420]);
/** Elections, shutdowns, time-outs, write conflicts, lost cursors and a majority that is not there yet. */
const PASSING = new Set([
  6, 7, 24, 43, 64, 89, 91, 112, 134, 175, 189, 237, 251, 262, 9001, 10107, 11600, 11602, 13435, 13436,
]);
const PASSING_NAME = /Network|ServerSelection|PoolCleared|WaitQueueTimeout|OperationTimeout/;
/** By these a server or the driver says that another try may succeed, whatever the code. */
const PASSING_LABELS = [
  'RetryableError',
  'RetryableWriteError',
  'SystemOverloadedError',
  'TransientTransactionError',
  'UnknownTransactionCommitResult',
];
/** Mongoose holds calls back while it is disconnected, and gives up with a plain error. */
const NOT_CONNECTED = /buffering timed out after \d+ms$/;

export class DuplicateKeyError extends ConstraintError {
  override name = 'ConstraintError';
}

/** The refusal of one document, or undefined where the fault is not the document's. */
export function refusalOf({ code, errmsg = '', errInfo }: mongo.WriteError): ConstraintError | undefined {
  if (code === DUPLICATE_KEY) {
    const key = /dup key: (.*)$/s.exec(errmsg)?.[1];
    return new DuplicateKeyError(key ? `another document already has ${key}` : errmsg);
  }
  if (!ABOUT_THE_DOCUMENT.has(code)) return undefined;
  return new ConstraintError(errInfo?.details ? `${errmsg}: ${JSON.stringify(errInfo.details)}` : errmsg);
}

/** Runs driver calls, and sorts what they throw into faults that may pass and faults that will not. */
export async function translating<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof FatalError || (cause as Error).name === 'AbortError') throw cause;
    throw new (isRetryable(cause) ? TransientError : FatalError)(`MongoDB, ${name}: ${messageOf(cause)}`, { cause });
  }
}

function isRetryable(error: unknown): boolean {
  // A bulk write wraps the network error that ended it.
  const { name, code, message, errorLabels, errorResponse } = error as Partial<mongo.MongoServerError>;
  return (
    PASSING.has(Number(code)) ||
    PASSING_NAME.test(name ?? '') ||
    PASSING_LABELS.some((label) => errorLabels?.includes(label)) ||
    (name === 'MongooseError' && NOT_CONNECTED.test(message ?? '')) ||
    (errorResponse instanceof Error && isRetryable(errorResponse))
  );
}
