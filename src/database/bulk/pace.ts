import { yieldToEventLoop } from '../../core/interruption.js';

const BUSY_MS = 10;

/** Keeps a long synchronous loop from holding the event loop: `if (pace.isDue) await pace.pause()`. */
export class Pace {
  private since = performance.now();

  get isDue(): boolean {
    return performance.now() - this.since > BUSY_MS;
  }

  async pause(): Promise<void> {
    await yieldToEventLoop();
    this.since = performance.now();
  }
}
