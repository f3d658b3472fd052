import { type TimeLimit, TimeLimitError } from '../../core/time-limit.js';

/** Watches the time limits of one run. */
export class TimeKeeper {
  /** Resolves when the run has been signalled for a limit, and has still not ended after the grace period. */
  readonly overdue: Promise<TimeLimitError>;
  private reportOverdue!: (error: TimeLimitError) => void;
  private readonly timers = new Set<NodeJS.Timeout>();
  private hasExpired = false;
  private isStopped = false;

  constructor(
    private readonly signalRun: (error: TimeLimitError) => void,
    private readonly graceMilliseconds: number,
  ) {
    this.overdue = new Promise((resolve) => {
      this.reportOverdue = resolve;
    });
  }

  /**
   * Returns the function that stops watching this limit.
   * @param startedAt The stored time of the start, so that the time counts on in a process that takes the run over.
   */
  watch(limit: TimeLimit, startedAt: number): () => void {
    const remainingMs = limit.seconds * 1000 - Math.max(Date.now() - startedAt, 0);
    if (remainingMs <= 0) {
      this.expire(limit);
      return () => {};
    }
    const timer = setTimeout(() => this.expire(limit), remainingMs).unref();
    this.timers.add(timer);
    return () => {
      clearTimeout(timer);
      this.timers.delete(timer);
    };
  }

  stop(): void {
    this.isStopped = true;
    for (const timer of this.timers) {
      clearTimeout(timer);
    }
  }

  /** Signals the run, unless another limit already has. */
  expire(limit: TimeLimit): void {
    if (this.hasExpired || this.isStopped) {
      return;
    }
    this.hasExpired = true;
    const error = new TimeLimitError(limit);
    this.timers.add(setTimeout(() => this.reportOverdue(error), this.graceMilliseconds));
    this.signalRun(error);
  }
}
