/** Hands out a limited number of permits, in the order in which they were asked for. */
export class Semaphore {
  private readonly waiting: (() => void)[] = [];

  constructor(private freePermits: number) {}

  /** Resolves to the function that gives the permit back. Calling that twice does no harm. */
  async acquire(signal?: AbortSignal): Promise<() => void> {
    if (this.freePermits > 0) {
      this.freePermits--;
    } else {
      await this.waitForPermit(signal);
    }
    let isReleased = false;
    return () => {
      if (isReleased) {
        return;
      }
      isReleased = true;
      const next = this.waiting.shift();
      if (next) {
        next();
      } else {
        this.freePermits++;
      }
    };
  }

  private waitForPermit(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const onPermit = () => {
        signal?.removeEventListener('abort', onAbort);
        resolve();
      };
      const onAbort = () => {
        this.waiting.splice(this.waiting.indexOf(onPermit), 1);
        reject(signal!.reason as Error);
      };
      this.waiting.push(onPermit);
      signal?.addEventListener('abort', onAbort, { once: true });
    });
  }
}
