import type { Awaitable } from './json.js';
import type { Origin } from './reader.js';
import type { JobRun, JobTypes, StepRun, StepTypes, Totals } from './run.js';
import type { Outcome } from './status.js';
import type { StepCounters } from './store.js';

/** How a step execution ended. */
export interface StepResult extends Outcome, StepCounters {}

/** What one chunk committed, and how long it took. */
export interface ChunkResult extends Totals {
  readonly milliseconds: number;
}

/**
 * Hooks around a step; any mix will do. `before` and skip hooks run in the order registered, the others in reverse.
 * A hook that throws fails the step.
 */
export interface StepListener<In = unknown, Out = unknown, T extends StepTypes = StepTypes> {
  /** Runs again when the step goes on after a crash. */
  beforeStep?(run: StepRun<T>): Awaitable<unknown>;
  /** May return an exit code, which is combined with the step's own. */
  afterStep?(result: StepResult, run: StepRun<T>): Awaitable<string | void>;
  /** After the chunk is read, before it is processed. */
  beforeChunk?(run: StepRun<T>): Awaitable<unknown>;
  /** After the commit. */
  afterChunk?(result: ChunkResult, run: StepRun<T>): Awaitable<unknown>;
  /** After the rollback. */
  afterChunkError?(error: unknown, run: StepRun<T>): Awaitable<unknown>;
  beforeRead?(run: StepRun<T>): Awaitable<unknown>;
  afterRead?(item: In, run: StepRun<T>): Awaitable<unknown>;
  onReadError?(error: unknown, run: StepRun<T>): Awaitable<unknown>;
  beforeProcess?(item: In, run: StepRun<T>): Awaitable<unknown>;
  /** `result` is null for a filtered item. */
  afterProcess?(item: In, result: Out | null, run: StepRun<T>): Awaitable<unknown>;
  onProcessError?(error: unknown, item: In, run: StepRun<T>): Awaitable<unknown>;
  /** Inside the transaction. */
  beforeWrite?(items: readonly Out[], run: StepRun<T>): Awaitable<unknown>;
  /** Inside the transaction, with the items that were written. */
  afterWrite?(items: readonly Out[], run: StepRun<T>): Awaitable<unknown>;
  /** Runs for each write that failed, including those that search a chunk for its bad record. */
  onWriteError?(error: unknown, items: readonly Out[], run: StepRun<T>): Awaitable<unknown>;
  /** The skip hooks run once for each skip, inside the transaction that commits it. */
  onSkipInRead?(error: unknown, origin: Origin, run: StepRun<T>): Awaitable<unknown>;
  onSkipInProcess?(error: unknown, item: In, run: StepRun<T>): Awaitable<unknown>;
  onSkipInWrite?(error: unknown, item: Out, run: StepRun<T>): Awaitable<unknown>;
}

/** Hooks around a job. Step hooks on a job's listener are called for each of its steps. */
export interface JobListener<T extends JobTypes = JobTypes> extends StepListener<unknown, unknown, T & StepTypes> {
  /** Runs again when the execution goes on after a crash. */
  beforeJob?(run: JobRun<T>): Awaitable<unknown>;
  /** May return an exit code, which is combined with the job's own. If it throws, the job fails. */
  afterJob?(outcome: Outcome, run: JobRun<T>): Awaitable<string | void>;
}

type Hook = keyof JobListener;
type HookArguments<H extends Hook> = Parameters<NonNullable<JobListener[H]>>;

/** A reader or writer that wraps others. It lists them, so that their hooks are found too. */
export interface Wrapper {
  readonly wrapped: readonly object[];
}

/** The listeners of a job or a step, each once, in the order registered. */
export class Listeners {
  private readonly listeners = new Set<JobListener>();

  constructor(listeners: readonly object[]) {
    for (const listener of listeners) {
      this.add(listener);
    }
  }

  private add(listener: object): void {
    this.listeners.add(listener);
    const { wrapped } = listener as Partial<Wrapper>;
    if (Array.isArray(wrapped)) {
      for (const inner of wrapped as object[]) {
        this.add(inner);
      }
    }
  }

  /** Returns a set with more listeners in it, and a set of only those that were not registered before. */
  extend(more: readonly object[]): { all: Listeners; added: Listeners } {
    const added = new Listeners(more);
    for (const listener of this.listeners) {
      added.listeners.delete(listener);
    }
    const all = new Listeners([]);
    for (const listener of [...this.listeners, ...added.listeners]) {
      all.listeners.add(listener);
    }
    return { all, added };
  }

  /** Returns a function that calls a hook on every listener that has it, or undefined if none has it. */
  hook<H extends Hook>(name: H): ((...args: HookArguments<H>) => Promise<void>) | undefined {
    const calls = this.boundHooks(name);
    if (calls.length === 0) {
      return undefined;
    }
    return async (...args) => {
      for (const call of calls) {
        await call(...args);
      }
    };
  }

  /** Returns each listener's method for a hook, in the order in which they are to be called. */
  boundHooks<H extends Hook>(name: H): ((...args: HookArguments<H>) => unknown)[] {
    const implementers = [...this.listeners].filter((listener) => typeof listener[name] === 'function');
    const runsInRegistrationOrder = name.startsWith('before') || name.startsWith('onSkip');
    if (!runsInRegistrationOrder) {
      implementers.reverse();
    }
    return implementers.map((listener) => (listener[name] as (...args: HookArguments<H>) => unknown).bind(listener));
  }
}
