import { AsyncLocalStorage } from 'node:async_hooks';

/** Which run the calling code is part of. */
export interface RunContext {
  readonly jobName: string;
  readonly executionId: string;
  readonly step?: string;
}

const storage = new AsyncLocalStorage<RunContext>();

/** The run that the calling code is part of, however deep in a service it is. Add it to the lines of your logger. */
export function currentRun(): RunContext | undefined {
  return storage.getStore();
}

/** Calls `work` so that `currentRun` returns this context in it, and in everything that it starts. */
export function withinRun<T>(context: RunContext, work: () => T): T {
  return storage.run(context, work);
}
