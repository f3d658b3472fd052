import { TransientError } from '../core/errors.js';

/** Rejects with a `TransientError` if the promise has not settled in time. What it stands for is not cancelled. */
export async function withTimeout<T>(promise: Promise<T>, milliseconds: number): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    const seconds = Math.round(milliseconds / 100) / 10;
    timer = setTimeout(() => reject(new TransientError(`No response came in ${seconds} s`)), milliseconds).unref();
  });
  try {
    return await Promise.race([promise, timeout]);
  } finally {
    clearTimeout(timer);
  }
}
