import { TransientError } from '../../core/errors.js';

/** Waits for a broker's response, but not past the time-out or an abort. Neither client bounds all of its calls. */
export async function awaitResponse<Result>(
  response: Promise<Result>,
  timeoutSeconds: number,
  signal?: AbortSignal,
): Promise<Result> {
  let giveUp!: (reason: unknown) => void;
  const givenUp = new Promise<never>((_resolve, reject) => {
    giveUp = reject;
  });
  const onTimeout = () => giveUp(new TransientError(`no response within ${timeoutSeconds} s`));
  const onAbort = () => giveUp(signal?.reason);
  const timer = setTimeout(onTimeout, timeoutSeconds * 1000);
  signal?.addEventListener('abort', onAbort);
  if (signal?.aborted) {
    onAbort();
  }
  try {
    return await Promise.race([response, givenUp]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
  }
}
