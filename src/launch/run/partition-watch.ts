import type { WorkQueue } from '../../repository/work-queue.js';

const POLL_MS = 100;

/** Finds out, with one query for all of them, which partitions of an execution are no longer in line or at work. */
export class PartitionWatch {
  private readonly waiting = new Map<string, () => void>();
  private isPolling = false;

  constructor(
    private readonly queue: WorkQueue,
    private readonly executionId: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Resolves when the partition is worth a look: its work is gone, the signal is aborted, or the query has failed. */
  news(id: string): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.set(id, resolve);
      if (!this.isPolling) void this.poll();
    });
  }

  private async poll(): Promise<void> {
    this.isPolling = true;
    while (this.waiting.size > 0) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      const open = new Set(this.signal.aborted ? [] : await this.queue.idsOf(this.executionId).catch(() => []));
      for (const [id, resolve] of this.waiting) {
        if (open.has(id)) continue;
        this.waiting.delete(id);
        resolve();
      }
    }
    this.isPolling = false;
  }
}
