import type { BatchStatus } from '../core/status.js';
import { BatchRequestError } from '../launch/requests/request-error.js';

/** The exit codes of the command line, as its help lists them. */
export const EXIT = { done: 0, failed: 1, misuse: 2, stopped: 3, trouble: 4, interrupted: 130 } as const;

/** The command, a setting or the request is wrong, and nothing was run. */
export class UsageError extends Error {}

export function exitCodeOfStatus(status: BatchStatus): number {
  if (status === 'COMPLETED') {
    return EXIT.done;
  }
  if (status === 'STOPPED') {
    return EXIT.stopped;
  }
  return EXIT.failed;
}

export function exitCodeOfError(error: unknown): number {
  return error instanceof UsageError || error instanceof BatchRequestError ? EXIT.misuse : EXIT.trouble;
}
