import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

export function bytesInUse() {
  // What lies outside the heap is counted out only by the second collection.
  collect();
  collect();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** What `make` returns, and the megabytes that it keeps alive. */
export function retained(make) {
  const before = bytesInUse();
  const value = make();
  return { value, megabytes: (bytesInUse() - before) / 2 ** 20 };
}
