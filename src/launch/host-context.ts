import { FatalError, messageOf } from '../core/errors.js';
import { type Awaitable, isPlainObject, serializeState } from '../core/json.js';
import type { JobRun, LaunchContext } from '../core/run.js';
import type { Actor } from './access/actor.js';
import { SafeLogger } from '../logging/safe-logger.js';

/** Carries a host's tenant or request context from a launch to whichever process runs it. */
export interface HostContextOptions {
  /**
   * Is called in the async context of a launch, from code or over REST. What it returns is stored, and is
   * `run.launchContext` in the run, its restarts and its child jobs. It is not called for the launches of a schedule or an inbox.
   */
  captureContext?(): Awaitable<LaunchContext | undefined>;
  /**
   * Is called around each execution or partition that this process takes. It must call `next`, which does the work.
   * If it throws before that, the run fails.
   *
   * @example
   * aroundRun: (run, next) => tenantStorage.run(run.launchContext?.tenantId, next)
   */
  aroundRun?(run: Omit<JobRun, 'jobContext'>, next: () => Promise<void>): Awaitable<unknown>;
}

/** Calls the host's hooks, and keeps their mistakes from changing what a run stores. */
export class HostContext {
  private readonly logger = new SafeLogger();

  constructor(private readonly hooks: HostContextOptions) {}

  /** The context to store with a launch that the calling code makes. */
  async capture(actor: Actor): Promise<LaunchContext | null> {
    if (actor.kind === 'parent-job') {
      return actor.launchContext;
    }
    const hasRequest = actor.kind !== 'schedule' && actor.kind !== 'inbox';
    const context = hasRequest ? await this.hooks.captureContext?.() : undefined;
    if (context === undefined) {
      return null;
    }
    if (!isPlainObject(context)) {
      throw new TypeError('captureContext must return a plain object, or undefined.');
    }
    // The copy does not change if the host changes its object while the upload arrives.
    return JSON.parse(serializeState(context, 'captureContext()')) as LaunchContext;
  }

  /** Runs `work` once, and settles as it does, even if the hook catches its error or does not wait for it. */
  async around(run: Omit<JobRun, 'jobContext'>, work: () => Promise<void>): Promise<void> {
    if (!this.hooks.aroundRun) {
      return work();
    }
    let running: Promise<void> | undefined;
    let hookFailure: { error: unknown } | undefined;
    let hasHookEnded = false;
    const next = () => {
      // The run has been failed by now, so a late call must not start it.
      running ??= hasHookEnded ? Promise.resolve() : work();
      running.catch(() => {});
      return running;
    };
    try {
      await this.hooks.aroundRun(run, next);
    } catch (error) {
      hookFailure = { error };
    }
    hasHookEnded = true;
    if (!running) {
      throw hookFailure ? hookFailure.error : new FatalError('aroundRun returned without calling next().');
    }
    await running;
    if (hookFailure) {
      this.logger.error(`aroundRun failed after it had started the run: ${messageOf(hookFailure.error)}`);
    }
  }
}
