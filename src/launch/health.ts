import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { withTimeout } from '../database/timeout.js';
import { Dispatcher } from './dispatch/dispatcher.js';
import { LaunchSettings } from './launch-settings.js';
import { QueueDispatch } from './queue/queue-dispatch.js';
import { RunEvents } from './run-events.js';

const RESPONSE_TIMEOUT_MS = 3000;

/** A process that is `degraded` still takes and runs work. Anyone may see `detail`, so it never quotes an error. */
export type HealthState = { readonly status: 'ok' } | { readonly status: 'degraded' | 'down'; readonly detail: string };

/** Finds out whether this process does its part. */
@Injectable()
export class Health {
  /** Set by a server that has worker processes. It says what is wrong with them, if anything. */
  findWorkerTrouble?: () => string | undefined;

  constructor(
    private readonly database: Database,
    private readonly dispatcher: Dispatcher,
    private readonly queueDispatch: QueueDispatch,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {}

  /** Resolves within a few seconds, whatever the database and the queue do. */
  async check(): Promise<HealthState> {
    if (this.events.shutdown.aborted) {
      return { status: 'down', detail: 'The server is shutting down.' };
    }
    const [database, queue] = await Promise.allSettled([
      withTimeout(
        this.database.use((manager) => manager.query('SELECT 1')),
        RESPONSE_TIMEOUT_MS,
      ),
      withTimeout(this.queueDispatch.isQueueUp(), RESPONSE_TIMEOUT_MS),
    ]);
    if (database.status === 'rejected') {
      return { status: 'down', detail: 'The database cannot be reached just now.' };
    }
    const leaseMs = this.settings.leaseSeconds * 1000;
    if (this.dispatcher.isStalled(leaseMs) || this.queueDispatch.isStalled(leaseMs)) {
      return { status: 'down', detail: 'The search for work fails or hangs, so launches do not start here.' };
    }
    if (queue.status === 'rejected' || !queue.value) {
      return { status: 'degraded', detail: 'The queue is down, so work is taken straight from the database.' };
    }
    const workerTrouble = this.findWorkerTrouble?.();
    return workerTrouble ? { status: 'degraded', detail: workerTrouble } : { status: 'ok' };
  }
}
