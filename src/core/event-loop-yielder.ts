import { yieldToEventLoop } from './interruption.js';

/** Each round trip of any request or run waits this long for every loop that is busy. */
const BUSY_MS = 5;
const QUICK_MS = 0.1;
const MAX_STRIDE = 32;

/** Keeps a long synchronous loop from holding the event loop: `if (pace.isDue) await pace.pause()`. */
export class EventLoopYielder {
  private since = performance.now();
  private lookedAt = this.since;
  /** The clock costs more than a quick turn of a loop, so it is then read only every so many turns. */
  private stride = 1;
  private turns = 0;

  get isDue(): boolean {
    if (++this.turns < this.stride) return false;
    const now = performance.now();
    this.stride = now - this.lookedAt < QUICK_MS ? Math.min(this.stride * 2, MAX_STRIDE) : 1;
    this.lookedAt = now;
    this.turns = 0;
    return now - this.since > BUSY_MS;
  }

  async pause(): Promise<void> {
    await yieldToEventLoop();
    this.since = this.lookedAt = performance.now();
  }
}
