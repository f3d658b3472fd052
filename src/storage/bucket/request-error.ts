import { FatalError, messageOf, TransientError } from '../../core/errors.js';

/** A request to a store failed in a way that another try may cure. */
export class StoreUnavailableError extends TransientError {}

/** What the SDK's errors and Node's network errors may have. */
interface RequestFailure {
  readonly name?: string;
  readonly code?: string;
  readonly $metadata?: { readonly httpStatusCode?: number };
}

const ADVICE: Readonly<Record<string, string>> = {
  NoSuchBucket: 'the bucket does not exist',
  InvalidAccessKeyId: 'the store does not know the access key',
  SignatureDoesNotMatch: 'the secret access key is wrong',
  ExpiredToken: 'the session token has expired',
  InvalidToken: 'the session token is wrong',
  PermanentRedirect: 'the bucket is in another region',
  RequestTimeTooSkewed: "this machine's clock differs too much from the store's",
  CredentialsProviderError: 'no credentials were found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or use a role',
  TimeoutError: 'the store did not respond in time, or dropped the connection',
};

/** The errors that S3 asks its clients to retry, although their status is below 500. */
const RETRYABLE_NAMES = ['TimeoutError', 'RequestTimeout', 'ConditionalRequestConflict', 'OperationAborted'];
const NETWORK_CODE =
  /^(E(CONN[A-Z]+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|(HOST|NET)(UNREACH|DOWN))|ERR_STREAM_PREMATURE_CLOSE)$/;
const NOT_IMPLEMENTED = 501;
const TOO_MANY_REQUESTS = 429;
const MAX_REASON_LENGTH = 300;

export function statusOf(error: unknown): number | undefined {
  return (error as RequestFailure).$metadata?.httpStatusCode;
}

/** The name that S3 gives an error, such as `NoSuchKey`. */
export function errorNameOf(error: unknown): string {
  return (error as RequestFailure).name ?? '';
}

export function isRetryable(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  const isServerFault = status >= 500 && status !== NOT_IMPLEMENTED;
  const isNetworkFault = NETWORK_CODE.test((error as RequestFailure).code ?? '');
  return (
    isServerFault || isNetworkFault || status === TOO_MANY_REQUESTS || RETRYABLE_NAMES.includes(errorNameOf(error))
  );
}

/** Says why a request failed. The SDK's error is not kept as the cause, because it may hold the signed request. */
export function toRequestError(error: unknown, action: string, secrets: readonly (string | undefined)[]): FatalError {
  if (error instanceof FatalError) {
    return error;
  }
  let reason = reasonOf(error);
  for (const secret of secrets) {
    reason = secret ? reason.replaceAll(secret, '***') : reason;
  }
  const ErrorClass = isRetryable(error) ? StoreUnavailableError : FatalError;
  return new ErrorClass(`Cannot ${action}: ${reason.slice(0, MAX_REASON_LENGTH)}.`);
}

function reasonOf(error: unknown): string {
  const { name = '', code = '' } = error as RequestFailure;
  const status = statusOf(error);
  if (NETWORK_CODE.test(code)) {
    return `the connection to the store failed (${code})`;
  }
  if (Object.hasOwn(ADVICE, name)) {
    return `${ADVICE[name]} (${name})`;
  }
  const message = messageOf(error).split('\n')[0]!.replace(/\.$/, '');
  if (message === 'Region is missing') {
    return 'no region is set. Set AWS_REGION';
  }
  return status === undefined ? message : `the store responded with ${status} ${name}: ${message}`;
}
