import { EventEmitter } from 'node:events';
import { Injectable } from '@nestjs/common';
import type { Lease } from '../repository/work-queue.js';

interface Events {
  /** This process has added work to the queue. */
  queued: [workId: string];
  /** This process has become the owner of work. */
  claimed: [lease: Lease, isTakeover: boolean];
  /** A run in this process has ended, was given up, or is only waiting for others. */
  slotFreed: [];
  /** This process has stored the end of an execution or a partition. */
  ended: [workId: string];
  /** Another process of this server has stored the end of an execution or a partition. */
  endedElsewhere: [workId: string];
  /** A run in this process waits for a job that is one of its steps. */
  childAwaited: [executionId: string];
  /** This process has stored a request to stop the execution. */
  stopRequested: [executionId: string];
}

/** Events within this process. They only shorten waits, since the repository is polled in any case. */
@Injectable()
export class RunEvents extends EventEmitter<Events> {
  private readonly shutdownController = new AbortController();

  constructor() {
    super();
    this.setMaxListeners(0);
  }

  /** Aborted when the application shuts down. */
  get shutdown(): AbortSignal {
    return this.shutdownController.signal;
  }

  beginShutdown(): void {
    this.shutdownController.abort();
  }

  /** Resolves when this server ends the work, the time is up, or the signal is aborted. */
  waitForEndOrTimeout(workId: string, milliseconds: number, signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.off('ended', onEnded).off('endedElsewhere', onEnded);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const onEnded = (id: string) => {
        if (id === workId) {
          wake();
        }
      };
      const timer = setTimeout(wake, Math.max(milliseconds, 0));
      this.on('ended', onEnded).on('endedElsewhere', onEnded);
      signal?.addEventListener('abort', wake);
    });
  }
}
