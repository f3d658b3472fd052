import type { WorkQueue } from '../../repository/work-queue.js';

const POLL_MS = 100;

/** Finds out, with one query for all of them, which partitions of an execution are no longer queued or running. */
export class PartitionWatch {
  private readonly resolversById = new Map<string, () => void>();
  private isPolling = false;

  constructor(
    private readonly queue: WorkQueue,
    private readonly executionId: string,
    private readonly signal: AbortSignal,
  ) {}

  /**
   * Resolves when the partition should be read again: it has left the queue, the signal is aborted, or the query has
   * failed.
   */
  waitForChange(id: string): Promise<void> {
    return new Promise((resolve) => {
      this.resolversById.set(id, resolve);
      if (!this.isPolling) {
        void this.poll();
      }
    });
  }

  private async poll(): Promise<void> {
    this.isPolling = true;
    while (this.resolversById.size > 0) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      const queuedIds = new Set(
        this.signal.aborted ? [] : await this.queue.findWorkIdsOfExecution(this.executionId).catch(() => []),
      );
      for (const [id, resolve] of this.resolversById) {
        if (queuedIds.has(id)) {
          continue;
        }
        this.resolversById.delete(id);
        resolve();
      }
    }
    this.isPolling = false;
  }
}
