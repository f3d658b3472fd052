import { AsyncLocalStorage } from 'node:async_hooks';
import type { RunLog } from '../logs/run-log.js';

/** Which run the calling code is part of. */
export interface RunContext {
  readonly jobName: string;
  readonly executionId: string;
  readonly step?: string;
}

const storage = new AsyncLocalStorage<{ readonly context: RunContext; readonly log: RunLog | undefined }>();

/** The run that the calling code is part of, however deep in a service it is. Add it to the lines of your logger. */
export function currentRun(): RunContext | undefined {
  return storage.getStore()?.context;
}

/** The stored log of the run that the calling code is part of. */
export function currentRunLog(): RunLog | undefined {
  return storage.getStore()?.log;
}

/** Calls `work` so that `currentRun` returns this context in it, and in everything that it starts. */
export function withinRun<T>(context: RunContext, work: () => T, log = currentRunLog()): T {
  return storage.run({ context, log }, work);
}
