import { FatalError } from '../../core/errors.js';
import { type Interruption, sleepUnlessAborted } from '../../core/interruption.js';
import { RECOVERY_DELAYS_MS } from '../../core/step/run-step.js';
import { StoreUnavailableError } from '../../storage/bucket/request-error.js';
import { withFatalDiskErrors } from '../../storage/system-errors.js';

/**
 * Fetches files outside a step, and waits for a store that is away as long as a step would. After that the run fails with
 * the store's error. A stop does not abort the fetch, because the run has to begin in order to end as stopped.
 */
export async function outlastStoreOutage<Result>(
  runSignal: AbortSignal,
  fetchFiles: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const abortUnlessStop = () => {
    if (runSignal.aborted && (runSignal.reason as Interruption).kind !== 'stop') {
      controller.abort(runSignal.reason);
    }
  };
  abortUnlessStop();
  runSignal.addEventListener('abort', abortUnlessStop);
  try {
    return await withFatalDiskErrors('make local copies', () => retry(controller.signal, fetchFiles));
  } finally {
    runSignal.removeEventListener('abort', abortUnlessStop);
  }
}

async function retry<Result>(signal: AbortSignal, fetchFiles: (signal: AbortSignal) => Promise<Result>) {
  for (let failures = 0; ; failures++) {
    try {
      return await fetchFiles(signal);
    } catch (error) {
      if (!(error instanceof StoreUnavailableError)) {
        throw error;
      }
      const delay = RECOVERY_DELAYS_MS[failures];
      if (delay === undefined) {
        throw new FatalError(error.message);
      }
      await sleepUnlessAborted(delay, signal);
    }
  }
}
