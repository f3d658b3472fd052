import { FatalError, TransientError } from '../../../core/errors.js';
import { isInstanceOf } from '../../../core/realms.js';
import { isCertificateError } from '../tls-settings.js';

/** What the client adds to its errors. */
interface ClientError extends Error {
  readonly code?: string;
  /** The name that Kafka's protocol gives the error. */
  readonly apiId?: string;
  readonly canRetry?: boolean;
}

/** The client wraps the error that says what went wrong in several layers of causes and lists. */
function flatten(error: unknown): ClientError[] {
  if (!isInstanceOf(error, Error)) {
    return [];
  }
  const inner: unknown[] = isInstanceOf(error, AggregateError) ? error.errors : [error.cause];
  return [error, ...inner.flatMap(flatten)];
}

/** Whether the broker has responded with one of these errors of the protocol. */
export function hasProtocolError(error: unknown, ...names: string[]): boolean {
  return flatten(error).some(({ apiId }) => apiId !== undefined && names.includes(apiId));
}

/** Turns a client's error into one that names its cause, and that is transient if another try may cure it. */
export function translateKafkaError(error: unknown, subject: string): FatalError {
  const errors = flatten(error);
  const innermost = errors.at(-1)?.message ?? String(error);
  if (errors.some(({ code }) => code === 'PLT_KFK_AUTHENTICATION')) {
    return new FatalError(`${subject}: the login was refused. ${innermost}`, { cause: error });
  }
  if (innermost.startsWith('Unknown topic')) {
    return new FatalError(`${subject}: there is no such topic.`, { cause: error });
  }
  const protocolError = errors.find(({ apiId }) => apiId !== undefined);
  if (protocolError) {
    // A reader that is opened again finds out which messages are gone, and says so.
    const isTransient = protocolError.canRetry || protocolError.apiId === 'OFFSET_OUT_OF_RANGE';
    const ErrorClass = isTransient ? TransientError : FatalError;
    return new ErrorClass(`${subject}: ${protocolError.message} (${protocolError.apiId})`, { cause: error });
  }
  const isConnectionFault = errors.some((each) => each.code === 'PLT_KFK_NETWORK' || each instanceof TransientError);
  if (isConnectionFault && !errors.some(isCertificateError)) {
    return new TransientError(`${subject}: the connection failed: ${innermost}`, { cause: error });
  }
  return new FatalError(`${subject}: ${innermost}`, { cause: error });
}
