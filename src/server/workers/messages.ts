import type { RunEvents } from '../../launch/run-events.js';
import type { MetricValues } from '../../observability/batch-metrics.js';
import type { Lease } from '../../repository/work-queue.js';
import type { Variables } from '../settings.js';

/** The environment variable that marks a process as one of a server's `WORKERS`. It holds the server's process id. */
export const WORKER_MARK = 'CHUNKWISE_WORKER_PROCESS';

/** How often a worker process reports, also when nothing has changed. */
export const HEARTBEAT_MS = 1000;

/** How long after `SHUTDOWN_SECONDS` a worker process that has not ended is killed. */
export const KILL_GRACE_MS = 3000;

const RELAYED_EVENTS = ['queued', 'ended', 'stopRequested'] as const;

/** One of a process's `RunEvents`, for the others. Like those, it only shortens a wait. */
export interface EventMessage {
  readonly type: 'event';
  readonly name: (typeof RELAYED_EVENTS)[number];
  readonly id: string;
}

/** What a worker process is doing. `load` counts its runs that hold a slot. */
export interface StatusMessage {
  readonly type: 'status';
  readonly load: number;
  readonly leases: readonly Pick<Lease, 'id' | 'fence'>[];
}

/** What the server sends to a worker process. */
export type ServerMessage =
  | EventMessage
  | { readonly type: 'start'; readonly variables: Variables }
  | { readonly type: 'lowestLoad'; readonly load: number | undefined }
  | { readonly type: 'sendMetrics' };

/** What a worker process sends to the server. */
export type WorkerMessage =
  | EventMessage
  | StatusMessage
  | { readonly type: 'sendVariables' }
  | { readonly type: 'metrics'; readonly metrics: MetricValues };

/** Passes this process's events to `send`. Returns the function that takes in an event of another process. */
export function relayEvents(events: RunEvents, send: (message: EventMessage) => void): (message: EventMessage) => void {
  let isReceiving = false;
  for (const name of RELAYED_EVENTS) {
    events.on(name, (id: string) => {
      if (!isReceiving) {
        send({ type: 'event', name, id });
      }
    });
  }
  return ({ name, id }) => {
    isReceiving = true;
    try {
      // An end is counted and announced only by the process that stored it.
      events.emit(name === 'ended' ? 'endedElsewhere' : name, id);
    } finally {
      isReceiving = false;
    }
  };
}
