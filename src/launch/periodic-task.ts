import { Logger } from '@nestjs/common';
import { messageOf } from '../core/errors.js';

/** Background work that runs on a timer and on demand, never twice at once. A row of failures is logged once. */
export class PeriodicTask {
  private readonly logger = new Logger('Chunkwise');
  private timer?: NodeJS.Timeout;
  private rounds?: Promise<void>;
  private isDue = false;
  private isFailing = false;
  isRunning = false;

  /** @param what Completes "Cannot …". */
  constructor(
    private readonly what: string,
    private readonly work: () => Promise<void>,
  ) {}

  /** Without an interval, the work runs only on `wake`. */
  start(milliseconds?: number): void {
    this.isRunning = true;
    if (milliseconds !== undefined) this.timer = setInterval(this.wake, milliseconds);
  }

  /** A round begins now, or after the one under way. */
  readonly wake = (): void => {
    this.isDue = true;
    if (this.isRunning) this.rounds ??= this.runRounds();
  };

  async stop(): Promise<void> {
    this.isRunning = false;
    clearInterval(this.timer);
    await this.rounds;
  }

  private async runRounds(): Promise<void> {
    do {
      this.isDue = false;
      try {
        await this.work();
        this.isFailing = false;
      } catch (error) {
        if (!this.isFailing) this.logger.warn(`Cannot ${this.what}, and will keep trying: ${messageOf(error)}`);
        this.isFailing = true;
      }
    } while (this.isDue && this.isRunning);
    this.rounds = undefined;
  }
}
