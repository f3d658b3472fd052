import { randomUUID } from 'node:crypto';
import { isPartition, type Lease } from '../../repository/work-queue.js';
import type { Connect, TicketWorker } from './queue-types.js';

const BLOCK_SECONDS = 5;
const RESPONSE_TIMEOUT_MS = 15_000;
const CLOSE_TIMEOUT_MS = 1000;
/**
 * A worker that lacks a ticket's job puts the ticket back, up to this many times. After that the ticket is dropped, and
 * a worker that has the job finds the work in the repository.
 */
const MAX_REQUEUES = 5;
const REQUEUE_DELAY_MS = 50;

/** One connection to BullMQ. After its first error it stays broken, and its user must replace it with a new one. */
export class QueueLink {
  failure?: Error;
  private readonly connection: ReturnType<Connect>;
  private worker?: TicketWorker;
  private readonly closers: (() => Promise<void>)[] = [];
  private readonly pendingRejections = new Set<(error: Error) => void>();

  constructor(
    connect: Connect,
    private readonly leaseMilliseconds: number,
  ) {
    this.connection = connect(this.fail, (close) => this.registerCloser(close));
    this.connection.catch(this.fail);
  }

  /** Work that has a ticket in the queue gets no second one. Takeovers go to the front. */
  async send(work: readonly Lease[]): Promise<void> {
    const tickets = work.map((each) => ({
      name: each.jobName,
      data: { id: each.id },
      opts: {
        jobId: `${isPartition(each) ? 'partition' : 'execution'}-${each.id}-${each.fence}`,
        lifo: each.leaseUntil !== null,
        removeOnComplete: true,
        removeOnFail: true,
      },
    }));
    await this.request(async () => {
      const { queue } = await this.connection;
      await queue.addBulk(tickets);
    });
  }

  /**
   * The id on the next ticket for one of these jobs, or nothing after a while. The ticket is then used up: BullMQ's
   * lock cannot keep a previous owner from committing, so the lease in the repository holds the work from here on.
   */
  receive(jobNames: readonly string[]): Promise<string | undefined> {
    return this.request(async () => {
      const token = randomUUID();
      const worker = this.worker ?? (await this.startWorker());
      const ticket = await worker.getNextJob(token);
      if (!ticket) {
        return undefined;
      }
      const canRunJob = jobNames.includes(ticket.name);
      if (!canRunJob && ticket.attemptsStarted < MAX_REQUEUES) {
        await ticket.moveToDelayed(Date.now() + REQUEUE_DELAY_MS, token);
      } else {
        await ticket.moveToCompleted(null, token, false);
      }
      return canRunJob ? ticket.data.id : undefined;
    });
  }

  /** Reads from the queue, which shows that it responds and that its tables can be found. */
  async ping(): Promise<void> {
    await this.request(async () => {
      const { queue } = await this.connection;
      await queue.getWaitingCount();
    });
  }

  async close(): Promise<void> {
    this.fail(new Error('The connection was closed.'));
    await new Promise((resolve) => {
      setTimeout(resolve, CLOSE_TIMEOUT_MS).unref();
      const closers = this.closers.splice(0);
      void Promise.allSettled(closers.map((close) => close())).then(resolve);
    });
  }

  /** Whatever is opened after the connection has failed or been closed is closed at once. */
  private registerCloser(close: () => Promise<void>): void {
    if (this.failure) {
      void close().catch(() => {});
    } else {
      this.closers.push(close);
    }
  }

  private async startWorker(): Promise<TicketWorker> {
    const halfLease = Math.round(this.leaseMilliseconds / 2);
    const options = { drainDelay: BLOCK_SECONDS, lockDuration: halfLease, stalledInterval: halfLease };
    const connection = await this.connection;
    this.worker = connection.createWorker(options);
    await this.worker.startStalledCheckTimer();
    return this.worker;
  }

  /** Makes a request that is rejected as soon as the connection fails. An error or a timeout makes it fail. */
  private request<Result>(send: () => Promise<Result>): Promise<Result> {
    if (this.failure) {
      return Promise.reject(this.failure);
    }
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.fail(new Error('The queue does not answer.')), RESPONSE_TIMEOUT_MS).unref();
      this.pendingRejections.add(reject);
      void send()
        .then(resolve, this.fail)
        .finally(() => {
          clearTimeout(timer);
          this.pendingRejections.delete(reject);
        });
    });
  }

  private readonly fail = (error: Error): void => {
    this.failure ??= error;
    for (const reject of this.pendingRejections) {
      reject(this.failure);
    }
  };
}
