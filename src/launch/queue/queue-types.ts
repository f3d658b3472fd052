import type { Queue, Worker, WorkerOptions } from 'bullmq';

/** All that a queue carries: the id of an execution or a partition. */
export interface Ticket {
  readonly id: string;
}

export type TicketQueue = Pick<Queue<Ticket>, 'addBulk' | 'getWaitingCount'>;
export type TicketWorker = Pick<Worker<Ticket, null>, 'getNextJob' | 'startStalledCheckTimer'>;

/**
 * Opens the sending and receiving ends of one queue. `registerCloser` is told how to close each thing that is opened.
 */
export type Connect = (
  onError: (error: Error) => void,
  registerCloser: (close: () => Promise<void>) => void,
) => Promise<{ queue: TicketQueue; createWorker: (options: Omit<WorkerOptions, 'connection'>) => TicketWorker }>;
