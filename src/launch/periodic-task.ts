import { messageOf } from '../core/errors.js';
import { runDetached } from '../database/host/detached.js';
import { SafeLogger } from '../logging/safe-logger.js';

/**
 * Background work that runs on a timer and on demand, but never twice at once. Work that fails is tried again in the
 * next round, and of several failures in a row only the first is logged.
 */
export class PeriodicTask {
  private readonly logger = new SafeLogger();
  private timer?: NodeJS.Timeout;
  private roundsInProgress?: Promise<void>;
  private isDue = false;
  /** When the latest round failed, unless one has succeeded since. */
  private failedAt: number | undefined;
  private progressedAt = 0;
  isRunning = false;

  /** @param description Completes "Cannot …" in the log. */
  constructor(
    private readonly description: string,
    private readonly work: () => Promise<void>,
    private readonly options = { logsFailures: true },
  ) {}

  /** Without an interval, the work runs only on `wake`. */
  start(intervalMilliseconds?: number): void {
    this.isRunning = true;
    if (intervalMilliseconds !== undefined) {
      this.timer = setInterval(this.wake, intervalMilliseconds);
    }
  }

  /** Starts a round now, or as soon as the one in progress has ended. It is no part of the caller's async context. */
  readonly wake = (): void => {
    this.isDue = true;
    if (this.isRunning) {
      this.roundsInProgress ??= runDetached(() => this.runWhileDue());
    }
  };

  /** For a round that may go on for long, to show that it is not stuck. */
  noteProgress(): void {
    this.progressedAt = performance.now();
    this.failedAt = undefined;
  }

  /** Whether the latest round has failed within the given time, or the one in progress has got nowhere in it. */
  isStalled(milliseconds: number): boolean {
    const since = performance.now() - milliseconds;
    const isFailing = this.failedAt !== undefined && this.failedAt > since;
    const isStuck = this.roundsInProgress !== undefined && this.progressedAt < since;
    return isFailing || isStuck;
  }

  /** Starts no further round, and resolves when the one in progress has ended. */
  async stop(): Promise<void> {
    this.isRunning = false;
    clearInterval(this.timer);
    await this.roundsInProgress;
  }

  private async runWhileDue(): Promise<void> {
    do {
      this.isDue = false;
      this.progressedAt = performance.now();
      try {
        await this.work();
        this.failedAt = undefined;
      } catch (error) {
        if (this.options.logsFailures && this.failedAt === undefined) {
          this.logger.warn(`Cannot ${this.description}, and will keep trying: ${messageOf(error)}`);
        }
        this.failedAt = performance.now();
      }
    } while (this.isDue && this.isRunning);
    this.roundsInProgress = undefined;
  }
}
