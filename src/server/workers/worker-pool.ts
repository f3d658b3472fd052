import type { INestApplication } from '@nestjs/common';
import { Health } from '../../launch/health.js';
import { LaunchSettings } from '../../launch/launch-settings.js';
import { RunEvents } from '../../launch/run-events.js';
import { BatchMetrics } from '../../observability/batch-metrics.js';
import { WorkQueue } from '../../repository/work-queue.js';
import type { Variables } from '../settings.js';
import { type EventMessage, KILL_GRACE_MS, relayEvents, type StatusMessage } from './messages.js';
import { SupervisedWorker, type Supervision } from './supervised-worker.js';

/** By then the runs of a silent worker have long been taken over, if another worker had a slot. */
const LEASES_OF_SILENCE = 4;

/**
 * The worker processes of a server. They claim work from the repository like any other worker. The pool only passes on
 * what shortens their waits, and tells them who has the least to do.
 */
export class WorkerPool implements Supervision {
  readonly maxSilenceMs: number;
  private readonly workers: SupervisedWorker[];
  private readonly events: RunEvents;
  private readonly receiveEvent: (message: EventMessage) => void;

  constructor(
    private readonly app: INestApplication,
    count: number,
    readonly variables: Variables,
  ) {
    this.maxSilenceMs = LEASES_OF_SILENCE * app.get(LaunchSettings).leaseSeconds * 1000;
    this.workers = Array.from({ length: count }, (_, index) => new SupervisedWorker(index + 1, this));
    this.events = app.get(RunEvents);
    this.receiveEvent = relayEvents(this.events, (message) => this.broadcast(message));
  }

  start(): void {
    this.app.get(Health).findWorkerTrouble = () => this.describeMissingWorkers();
    this.app.get(BatchMetrics).collectFromWorkers = () => Promise.all(this.workers.map((worker) => worker.metrics()));
    for (const worker of this.workers) {
      worker.start();
    }
  }

  async stop(): Promise<void> {
    const deadline = performance.now() + this.app.get(LaunchSettings).shutdownSeconds * 1000 + KILL_GRACE_MS;
    await Promise.all(this.workers.map((worker) => worker.stop(deadline)));
  }

  onEvent(message: EventMessage, sender: SupervisedWorker): void {
    this.receiveEvent(message);
    this.broadcast(message, sender);
  }

  onLoadChange(): void {
    for (const worker of this.workers) {
      const loads = this.workers.flatMap((other) => (other !== worker && other.status ? [other.status.load] : []));
      worker.send({ type: 'lowestLoad', load: loads.length > 0 ? Math.min(...loads) : undefined });
    }
  }

  /** The runs of a dead process need not wait for their leases. If this fails, the leases expire by themselves. */
  onDeath(leases: StatusMessage['leases']): void {
    const queue = this.app.get(WorkQueue);
    for (const lease of leases) {
      queue.expire(lease).then(
        () => this.events.emit('queued', lease.id),
        () => {},
      );
    }
  }

  private broadcast(message: EventMessage, sender?: SupervisedWorker): void {
    for (const worker of this.workers) {
      if (worker !== sender) {
        worker.send(message);
      }
    }
  }

  private describeMissingWorkers(): string | undefined {
    const readyCount = this.workers.filter(({ status }) => status).length;
    const { length } = this.workers;
    return readyCount < length ? `${readyCount} of ${length} worker processes are ready.` : undefined;
  }
}
