import { messageOf } from '../core/errors.js';
import { SafeLogger } from './safe-logger.js';

/**
 * Background work that runs on a timer and on demand, but never twice at once. Work that fails is tried again in the
 * next round, and of several failures in a row only the first is logged.
 */
export class PeriodicTask {
  private readonly logger = new SafeLogger();
  private timer?: NodeJS.Timeout;
  private roundsInProgress?: Promise<void>;
  private isDue = false;
  private isFailing = false;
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

  /** Starts a round now, or as soon as the one in progress has ended. */
  readonly wake = (): void => {
    this.isDue = true;
    if (this.isRunning) {
      this.roundsInProgress ??= this.runWhileDue();
    }
  };

  /** Starts no further round, and resolves when the one in progress has ended. */
  async stop(): Promise<void> {
    this.isRunning = false;
    clearInterval(this.timer);
    await this.roundsInProgress;
  }

  private async runWhileDue(): Promise<void> {
    do {
      this.isDue = false;
      try {
        await this.work();
        this.isFailing = false;
      } catch (error) {
        if (this.options.logsFailures && !this.isFailing) {
          this.logger.warn(`Cannot ${this.description}, and will keep trying: ${messageOf(error)}`);
        }
        this.isFailing = true;
      }
    } while (this.isDue && this.isRunning);
    this.roundsInProgress = undefined;
  }
}
