import { QueryFailedError, QueryRunnerAlreadyReleasedError } from 'typeorm';
import { causesOf, ConstraintError, FatalError, messageOf, TransientError } from '../core/errors.js';
import type { DriverError } from './dialect.js';
import { mysql } from './dialects/mysql/mysql-dialect.js';
import { postgres } from './dialects/postgres/postgres-dialect.js';
import { sqlite } from './dialects/sqlite/sqlite-dialect.js';

const NETWORK_FAULT = /^E(CONN[A-Z]+|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|AI_AGAIN)$/;

/** Gives an SQL driver's error the class that says what a step does about it. Any other error is returned as it is. */
export function translateDriverError(error: unknown): unknown {
  if (error instanceof QueryRunnerAlreadyReleasedError) return lostConnection(error);
  if (!(error instanceof Error)) return error;
  const driverError = (error instanceof QueryFailedError ? error.driverError : error) as DriverError;
  const kind = sqlite.classify(driverError) ?? postgres.classify(driverError) ?? mysql.classify(driverError);
  if (kind === 'record') {
    const { column, detail, message } = driverError;
    const text = typeof detail === 'string' ? `${message}: ${detail}` : message;
    return new ConstraintError([{ field: typeof column === 'string' ? column : null, message: text }], {
      cause: error,
    });
  }
  if (kind === 'transient') return new TransientError(`Database: ${messageOf(driverError)}`, { cause: error });
  if (kind === undefined && !(error instanceof QueryFailedError)) return error;
  return isNetworkFault(driverError)
    ? lostConnection(error)
    : new FatalError(`Database: ${messageOf(driverError)}`, { cause: error });
}

/** For an error that can only have come from talking to a database, where a network fault is a lost connection. */
export function translateConnectionError(error: unknown): unknown {
  return !(error instanceof FatalError) && isNetworkFault(error) ? lostConnection(error) : translateDriverError(error);
}

function isNetworkFault(error: unknown): boolean {
  return causesOf(error).some(
    (cause) => cause instanceof Error && NETWORK_FAULT.test(String((cause as DriverError).code)),
  );
}

function lostConnection(error: unknown): TransientError {
  return new TransientError(`The database connection was lost: ${messageOf(error)}`, { cause: error });
}
