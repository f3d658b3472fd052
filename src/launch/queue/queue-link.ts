import { randomUUID } from 'node:crypto';
import { isPartition, type Lease } from '../../repository/work-queue.js';
import type { Connect, TicketWorker } from './bullmq.js';

const BLOCK_SECONDS = 5;
const ANSWER_MS = 15_000;
const CLOSE_MS = 1000;
/** A ticket for a job that a worker lacks is passed on so often. Then a worker that has the job fetches the work. */
const MAX_PASSES = 5;
const PASS_MS = 50;

/** One connection to BullMQ. After its first fault it is broken for good, and a new one takes its place. */
export class QueueLink {
  fault?: Error;
  private readonly ends: ReturnType<Connect>;
  private worker?: TicketWorker;
  private readonly closers: (() => Promise<void>)[] = [];
  private readonly pending = new Set<(error: Error) => void>();

  constructor(
    connect: Connect,
    private readonly leaseMilliseconds: number,
  ) {
    this.ends = connect(this.break, (close) => (this.fault ? void close().catch(() => {}) : this.closers.push(close)));
    this.ends.catch(this.break);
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
    await this.ask(async () => (await this.ends).queue.addBulk(tickets));
  }

  /**
   * The id on the next ticket for one of these jobs, or nothing after a while. The ticket is then used up: BullMQ's
   * lock cannot keep a former owner from committing, so the lease in the repository holds the work from here on.
   */
  receive(jobNames: readonly string[]): Promise<string | undefined> {
    return this.ask(async () => {
      const token = randomUUID();
      const ticket = await (this.worker ?? (await this.startWorker())).getNextJob(token);
      if (!ticket) return undefined;
      const isOurs = jobNames.includes(ticket.name);
      if (!isOurs && ticket.attemptsStarted < MAX_PASSES) await ticket.moveToDelayed(Date.now() + PASS_MS, token);
      else await ticket.moveToCompleted(null, token, false);
      return isOurs ? ticket.data.id : undefined;
    });
  }

  async close(): Promise<void> {
    this.break(new Error('The connection was closed.'));
    await new Promise((resolve) => {
      setTimeout(resolve, CLOSE_MS).unref();
      void Promise.allSettled(this.closers.splice(0).map((close) => close())).then(resolve);
    });
  }

  private async startWorker(): Promise<TicketWorker> {
    const patience = Math.round(this.leaseMilliseconds / 2);
    const options = { drainDelay: BLOCK_SECONDS, lockDuration: patience, stalledInterval: patience };
    this.worker = (await this.ends).worker(options);
    await this.worker.startStalledCheckTimer();
    return this.worker;
  }

  private ask<Answer>(request: () => Promise<Answer>): Promise<Answer> {
    if (this.fault) return Promise.reject(this.fault);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.break(new Error('The queue does not answer.')), ANSWER_MS).unref();
      this.pending.add(reject);
      void request()
        .then(resolve, this.break)
        .finally(() => (clearTimeout(timer), this.pending.delete(reject)));
    });
  }

  private readonly break = (error: Error): void => {
    this.fault ??= error;
    for (const reject of this.pending) reject(this.fault);
  };
}
