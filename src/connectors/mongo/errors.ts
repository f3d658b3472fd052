import type { mongo } from 'mongoose';
import { ConstraintError, FatalError, messageOf, TransientError } from '../../core/errors.js';
import { isInstanceOf } from '../../core/realms.js';

const DUPLICATE_KEY = 11000;
/** A value, name, path or size that the server does not take, a failed validator, or a changed `_id`. */
const DOCUMENT_ERROR_CODES = new Set([2, 15, 28, 40, 52, 53, 56, 57, 66, 121, 171, 10334, 16755, 17280, 17419, 17420]);
/** Elections, shutdowns, time-outs, write conflicts, lost cursors and a majority that is not there yet. */
const RETRYABLE_CODES = new Set([
  6, 7, 24, 43, 64, 89, 91, 112, 133, 134, 175, 189, 237, 251, 262, 365, 402, 406, 407, 412, 9001, 10107, 11600, 11602,
  13435, 13436,
]);
const RETRYABLE_NAME = /Network|ServerSelection|PoolCleared|WaitQueueTimeout|OperationTimeout/;
/** With these labels a server or the driver says that another try may succeed, whatever the code. */
const RETRYABLE_LABELS = [
  'RetryableError',
  'RetryableWriteError',
  'SystemOverloadedError',
  'TransientTransactionError',
  'UnknownTransactionCommitResult',
];
/** Mongoose holds calls back while it is disconnected, and gives up with a plain error. */
const NOT_CONNECTED = /buffering timed out after \d+ms$/;

/** A violation of a unique index. Skip rules and rejects see it under the name `ConstraintError`. */
export class DuplicateKeyError extends ConstraintError {
  override name = 'ConstraintError';
}

/** The refusal of one document, or undefined where the fault is not the document's. */
export function refusalOf({ code, errmsg = '', errInfo }: mongo.WriteError): ConstraintError | undefined {
  if (code === DUPLICATE_KEY) {
    const key = /dup key: (.*)$/s.exec(errmsg)?.[1];
    return new DuplicateKeyError(key ? `another document already has ${key}` : errmsg);
  }
  if (!DOCUMENT_ERROR_CODES.has(code)) {
    return undefined;
  }
  return new ConstraintError(errInfo?.details ? `${errmsg}: ${JSON.stringify(errInfo.details)}` : errmsg);
}

/**
 * Runs driver calls. What they throw becomes a `TransientError` if a retry may succeed, and otherwise a `FatalError`.
 */
export async function withErrorTranslation<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof FatalError || (cause as Error).name === 'AbortError') {
      throw cause;
    }
    const message = `MongoDB, ${name}: ${messageOf(cause)}`;
    if (isRetryable(cause)) {
      throw new TransientError(message, { cause });
    }
    throw new FatalError(message, { cause });
  }
}

function isRetryable(error: unknown): boolean {
  // A bulk write wraps the network error that ended it.
  const { name, code, message, errorLabels, errorResponse } = error as Partial<mongo.MongoServerError>;
  return (
    RETRYABLE_CODES.has(Number(code)) ||
    RETRYABLE_NAME.test(name ?? '') ||
    RETRYABLE_LABELS.some((label) => errorLabels?.includes(label)) ||
    (name === 'MongooseError' && NOT_CONNECTED.test(message ?? '')) ||
    (isInstanceOf(errorResponse, Error) && isRetryable(errorResponse))
  );
}
