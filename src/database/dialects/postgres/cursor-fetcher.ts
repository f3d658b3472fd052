import type { PoolClient } from 'pg';
import { RowCollector } from '../../row-collector.js';
import { QueryResponse, sendQuery } from './query.js';

/**
 * Fetches from a declared cursor in portions of bounded size. A cursor cannot go back, so no row of a FETCH may be
 * dropped. When a portion is full, the socket is paused, and the rest of that FETCH goes into the next portions.
 */
export class CursorFetcher {
  private readonly response = new QueryResponse((row) => this.receive(row));
  /** Rows that have arrived, but have not been put into a portion. */
  private arrived = new RowCollector();
  /** The FETCH whose end has not been seen by `fetch`. */
  private running?: Promise<void>;
  private onFull?: () => void;
  private isClosing = false;

  constructor(
    private readonly client: PoolClient,
    private readonly cursorName: string,
  ) {}

  async fetch(limit: number, maxBytes?: number) {
    if (this.arrived.rows.length === 0) {
      this.arrived = new RowCollector(maxBytes);
      await this.receiveRows(limit);
    }
    return { fields: this.response.fields ?? [], rows: this.arrived.rows.splice(0, limit) };
  }

  /** Discards the rest of a FETCH, so that the connection can be used again. */
  async close(): Promise<void> {
    this.isClosing = true;
    this.client.connection.stream.resume();
    await Promise.allSettled([this.running]);
  }

  /** Waits until `arrived` is full, or a FETCH has ended with some rows in it, or the cursor has no more. */
  private async receiveRows(limit: number): Promise<void> {
    if (this.running) {
      await this.waitUntilFullOrEnded(this.running);
    }
    if (this.arrived.rows.length === 0) {
      this.running = sendQuery(
        this.client,
        { text: `FETCH ${limit} FROM ${this.cursorName}`, values: [] },
        this.response,
      );
      await this.waitUntilFullOrEnded(this.running);
    }
  }

  private async waitUntilFullOrEnded(running: Promise<void>): Promise<void> {
    const full = new Promise<'full'>((resolve) => {
      this.onFull = () => resolve('full');
    });
    this.client.connection.stream.resume();
    const result = await Promise.race([full, running]);
    if (result !== 'full') {
      this.running = undefined;
    }
  }

  private receive(row: unknown[]): void {
    if (this.isClosing) {
      return;
    }
    this.arrived.add(row);
    if (this.arrived.isFull) {
      this.client.connection.stream.pause();
      this.onFull?.();
    }
  }
}
