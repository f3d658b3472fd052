/** Why a request was refused. Each has its HTTP status. */
export type BatchRequestReason =
  | 'invalid'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'idle'
  | 'conflict'
  | 'too-large'
  | 'key-reused'
  | 'too-many';

/** `JobLauncher` or `JobOperator` refused a request, and changed nothing. */
export class BatchRequestError extends Error {
  constructor(
    readonly reason: BatchRequestReason,
    message: string,
  ) {
    super(message);
    this.name = 'BatchRequestError';
  }
}
