import { forEachConcurrently } from '../core/concurrency.js';

const FILES_AT_ONCE = 8;

/** Works on a few files at a time. After a failure it starts no more, and waits for those under way. */
export function forEachFile<T>(files: Iterable<T>, work: (file: T) => Promise<unknown>): Promise<void> {
  const list = [...files];
  return forEachConcurrently(list.length, FILES_AT_ONCE, async (index) => {
    await work(list[index]!);
  });
}
