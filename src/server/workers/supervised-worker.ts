import { type ChildProcess, fork } from 'node:child_process';
import { awaitUntilDeadline } from '../../core/interruption.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import type { MetricValues } from '../../observability/batch-metrics.js';
import type { Variables } from '../settings.js';
import {
  type EventMessage,
  HEARTBEAT_MS,
  type ServerMessage,
  type StatusMessage,
  WORKER_MARK,
  type WorkerMessage,
} from './messages.js';

const FIRST_RESTART_DELAY_MS = 100;
const MAX_RESTART_DELAY_MS = 30_000;
const METRICS_TIMEOUT_MS = 2000;

/** What a `SupervisedWorker` needs of its pool. */
export interface Supervision {
  readonly variables: Variables;
  /** A process that has been silent for this long is stuck, and is replaced. */
  readonly maxSilenceMs: number;
  onEvent(message: EventMessage, sender: SupervisedWorker): void;
  onLoadChange(): void;
  onDeath(leases: StatusMessage['leases']): void;
}

/** Keeps one worker process alive. The process runs the server's own command again, so it has the same jobs. */
export class SupervisedWorker {
  /** The latest report of the process. There is none while it is starting. */
  status?: StatusMessage;
  private readonly logger = new SafeLogger();
  private child?: ChildProcess;
  private ended: Promise<void> = Promise.resolve();
  private restartTimer?: NodeJS.Timeout;
  private restartDelayMs = FIRST_RESTART_DELAY_MS;
  private missedHeartbeats = 0;
  private isStopping = false;
  private readonly metricsWaiters = new Set<(metrics: MetricValues) => void>();

  constructor(
    readonly number: number,
    private readonly supervision: Supervision,
  ) {}

  start(): void {
    const [script, ...words] = process.argv.slice(1);
    const env = { ...process.env, [WORKER_MARK]: String(process.pid) };
    const child = fork(script!, words, { env, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
    this.child = child;
    // Heartbeats are counted, not timed, so that a pause of the whole machine makes no process look stuck.
    const watchdog = setInterval(() => this.killIfStuck(), HEARTBEAT_MS);
    child.on('message', (message: WorkerMessage) => this.receive(message));
    const cause = new Promise<string>((resolve) => {
      child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
      child.on('error', (error) => {
        const hasNeverStarted = child.pid === undefined;
        if (hasNeverStarted) {
          resolve(error.message);
        }
      });
    });
    this.ended = cause.then((text) => {
      clearInterval(watchdog);
      this.handleEnd(text);
    });
  }

  /** Lets the process commit its chunks and end, and kills it at the deadline. */
  async stop(deadline: number): Promise<void> {
    this.isStopping = true;
    clearTimeout(this.restartTimer);
    if (this.child?.connected) {
      this.child.disconnect();
    }
    await awaitUntilDeadline(deadline, this.ended);
    this.child?.kill('SIGKILL');
    await this.ended;
  }

  /** A message to a process that is starting or has ended is dropped. */
  send(message: ServerMessage): void {
    if (this.status || message.type === 'start') {
      this.child?.send(message, () => {});
    }
  }

  /** Gives no metrics if the process does not respond in time. */
  async metrics(): Promise<MetricValues> {
    if (!this.status) {
      return [];
    }
    let waiter!: (metrics: MetricValues) => void;
    const response = new Promise<MetricValues>((resolve) => {
      waiter = resolve;
    });
    this.metricsWaiters.add(waiter);
    this.send({ type: 'sendMetrics' });
    const metrics = await awaitUntilDeadline(performance.now() + METRICS_TIMEOUT_MS, response);
    this.metricsWaiters.delete(waiter);
    return metrics ?? [];
  }

  /** Other messages are ignored, since a job's own code may send some. */
  private receive(message: WorkerMessage): void {
    switch (message.type) {
      case 'sendVariables':
        return this.send({ type: 'start', variables: { ...this.supervision.variables } });
      case 'event':
        return this.supervision.onEvent(message, this);
      case 'status':
        return this.updateStatus(message);
      case 'metrics':
        return this.metricsWaiters.forEach((waiter) => waiter(message.metrics));
    }
  }

  private updateStatus(status: StatusMessage): void {
    const previous = this.status;
    this.status = status;
    this.missedHeartbeats = 0;
    if (!previous) {
      this.restartDelayMs = FIRST_RESTART_DELAY_MS;
      this.logger.log(`Worker ${this.number} is ready, as process ${this.child?.pid}.`);
    }
    if (status.load !== previous?.load) {
      this.supervision.onLoadChange();
    }
  }

  private killIfStuck(): void {
    if (!this.status || this.isStopping) {
      return;
    }
    this.missedHeartbeats++;
    const silenceMs = this.missedHeartbeats * HEARTBEAT_MS;
    if (silenceMs > this.supervision.maxSilenceMs) {
      this.logger.error(`Worker ${this.number} has not responded for ${silenceMs / 1000} s, and is killed.`);
      this.child?.kill('SIGKILL');
    }
  }

  private handleEnd(cause: string): void {
    const leases = this.status?.leases ?? [];
    this.child?.removeAllListeners('message');
    this.child = undefined;
    this.status = undefined;
    if (this.isStopping) {
      return;
    }
    this.logger.warn(`Worker ${this.number} has ended (${cause}), and is started again.`);
    this.supervision.onLoadChange();
    this.supervision.onDeath(leases);
    this.restartTimer = setTimeout(() => this.start(), this.restartDelayMs);
    this.restartDelayMs = Math.min(this.restartDelayMs * 2, MAX_RESTART_DELAY_MS);
  }
}
