import { QueryFailedError, QueryRunnerAlreadyReleasedError, QueryRunnerProviderAlreadyReleasedError } from 'typeorm';
import { causesOf, ConstraintError, FatalError, messageOf, TransientError } from '../core/errors.js';
import { isInstanceOf } from '../core/realms.js';
import type { DriverError, ErrorKind } from './dialect-errors.js';
import { DIALECTS } from './dialects/registry.js';

const NETWORK_FAULT_CODE = /^E(CONN[A-Z]+|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|AI_AGAIN)$/;

/** The values of an error's `code` by which a database says that its disk is full. */
export const DATABASE_DISK_FULL_CODES = DIALECTS.flatMap(({ errors }) => errors.diskFullCodes);

/** Gives an SQL driver's error the class that says what a step does about it. Any other error is returned as it is. */
export function translateDriverError(error: unknown): unknown {
  // TypeORM releases a runner whose connection breaks. The runner then throws the first, and its entity manager the second.
  if (error instanceof QueryRunnerAlreadyReleasedError || error instanceof QueryRunnerProviderAlreadyReleasedError) {
    return lostConnectionError(error);
  }
  if (!isInstanceOf(error, Error)) {
    return error;
  }
  const driverError = unwrapDriverError(error);
  const kind = classify(driverError);
  if (kind === 'record') {
    const { column, detail, message } = driverError;
    const field = typeof column === 'string' ? column : null;
    const text = typeof detail === 'string' ? `${message}: ${detail}` : message;
    return new ConstraintError([{ field, message: text }], { cause: error });
  }
  if (kind === 'transient') {
    return new TransientError(`Database: ${messageOf(driverError)}`, { cause: error });
  }
  if (kind === undefined && !(error instanceof QueryFailedError)) {
    return error;
  }
  if (isNetworkFault(driverError)) {
    return lostConnectionError(error);
  }
  return new FatalError(`Database: ${messageOf(driverError)}`, { cause: error });
}

/** Translates an error that can only have come from talking to a database, so a network fault is a lost connection. */
export function translateConnectionError(error: unknown): unknown {
  if (!(error instanceof FatalError) && isNetworkFault(error)) {
    return lostConnectionError(error);
  }
  return translateDriverError(error);
}

/** Takes the driver's own error out of TypeORM's wrapper, if it is in one. */
export function unwrapDriverError(error: unknown): DriverError {
  return (error instanceof QueryFailedError ? error.driverError : error) as DriverError;
}

/** Asks every dialect, since an error that a user's code throws does not say which database it came from. */
function classify(error: DriverError): ErrorKind | undefined {
  for (const { errors } of DIALECTS) {
    const kind = errors.classify(error);
    if (kind) {
      return kind;
    }
  }
  return undefined;
}

function isNetworkFault(error: unknown): boolean {
  return causesOf(error).some(
    (cause) => isInstanceOf(cause, Error) && NETWORK_FAULT_CODE.test(String((cause as DriverError).code)),
  );
}

function lostConnectionError(error: unknown): TransientError {
  return new TransientError(`The database connection was lost: ${messageOf(error)}`, { cause: error });
}
