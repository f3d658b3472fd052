import type { Awaitable } from './json.js';

/** Works like `Promise.all`, but waits for every promise before it throws, so that nothing is left running. */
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
  let nextIndex = 0;
  const runWorker = async () => {
    try {
      while (nextIndex < count) {
        const index = nextIndex;
        nextIndex++;
        await work(index);
      }
    } catch (error) {
      // This leaves no index for the other workers to take.
      nextIndex = count;
      throw error;
    }
  };
  const workers = Array.from({ length: Math.min(concurrency, count) }, runWorker);
  await waitForAll(workers);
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
  if (errors.length > 0) {
    throw errors[0];
  }
}
