import { yieldToEventLoop } from './interruption.js';

/** How long a loop may hold the event loop. Each round trip of any request or run waits this long for every busy loop. */
const MAX_BLOCKING_MS = 5;
/** If the clock was last read less than this long ago, it is read half as often from then on. */
const SHORT_INTERVAL_MS = 0.1;
const MAX_ITERATIONS_PER_CLOCK_READ = 32;

/** Keeps a long synchronous loop from blocking the event loop: `if (yielder.isDue) await yielder.pause()`. */
export class EventLoopYielder {
  private lastYieldAt = performance.now();
  private lastClockReadAt = this.lastYieldAt;
  /** Reading the clock costs more than a fast iteration, so a fast loop reads it only every few iterations. */
  private iterationsPerClockRead = 1;
  private iterationsSinceClockRead = 0;

  /** Whether it is time to yield. Each access counts as one iteration of the loop. */
  get isDue(): boolean {
    this.iterationsSinceClockRead++;
    if (this.iterationsSinceClockRead < this.iterationsPerClockRead) {
      return false;
    }
    const now = performance.now();
    const isFastLoop = now - this.lastClockReadAt < SHORT_INTERVAL_MS;
    this.iterationsPerClockRead = isFastLoop
      ? Math.min(this.iterationsPerClockRead * 2, MAX_ITERATIONS_PER_CLOCK_READ)
      : 1;
    this.lastClockReadAt = now;
    this.iterationsSinceClockRead = 0;
    return now - this.lastYieldAt > MAX_BLOCKING_MS;
  }

  async pause(): Promise<void> {
    await yieldToEventLoop();
    this.lastYieldAt = performance.now();
    this.lastClockReadAt = this.lastYieldAt;
  }
}
