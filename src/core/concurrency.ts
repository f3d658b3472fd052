import type { Awaitable } from './json.js';

/** Like `Promise.all`, but nothing is still running when it throws. */
export async function waitForAll<T>(promises: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** Calls `work` for 0 to `count - 1` in order, `concurrency` at a time, and starts no more once one has thrown. */
export async function forEachConcurrently(
  count: number,
  concurrency: number,
  work: (index: number) => Awaitable<void>,
): Promise<void> {
  let next = 0;
  const lane = async () => {
    try {
      while (next < count) await work(next++);
    } catch (error) {
      next = count;
      throw error;
    }
  };
  await waitForAll(Array.from({ length: Math.min(concurrency, count) }, lane));
}

/** Runs every action even when some throw, then throws the first error. */
export async function runAll(actions: readonly (() => Awaitable<unknown>)[]): Promise<void> {
  const errors: unknown[] = [];
  for (const action of actions) {
    try {
      await action();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
