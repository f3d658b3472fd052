import type { PoolClient } from 'pg';
import type { QueryRunner } from 'typeorm';
import { runCopy } from './protocol.js';

/**
 * Owns the statements of one transaction that wait to go to PostgreSQL in front of the next COPY. So tagging the
 * transaction costs no round trip of its own, nor do the six or so statements about savepoints that it takes to single
 * out a bad row.
 *
 * No statement can overtake a pending one, because there are only three ways to the connection, and each sends what is
 * pending first: `copy`, `client`, and `stopDeferring`, after which other code may use the query runner.
 */
export class PendingStatements {
  /** The pending statements as one text, each with its semicolon. */
  private text = '';
  private mayDefer = true;
  /** The last thing sent was a COPY that failed, so the server has freed the locks of the innermost savepoint. */
  private areLocksFreed = false;

  constructor(private readonly runner: QueryRunner) {}

  /** Leaves a statement pending, or sends it at once if other code has the connection. */
  async add(statement: string): Promise<void> {
    this.append(statement);
    if (!this.mayDefer) {
      await this.flush();
    }
  }

  /**
   * Like `add`, for a rollback to the innermost savepoint. That can wait only if the savepoint's locks are already free:
   * a hook that changes the rows on another connection would otherwise wait for them for ever.
   */
  async addRollback(statement: string): Promise<void> {
    const canWait = this.mayDefer && this.areLocksFreed;
    this.areLocksFreed = false;
    this.append(statement);
    if (!canWait) {
      await this.flush();
    }
  }

  /** Sends the pending statements together with the start of a COPY. */
  async copy(statement: string, pieces: Iterable<Buffer>): Promise<void> {
    const client = (await this.runner.connect()) as PoolClient;
    const pendingText = this.take();
    try {
      await runCopy(client, pendingText + statement, pieces);
    } catch (error) {
      this.areLocksFreed = true;
      throw error;
    }
  }

  /** Sends the pending statements, and gives the driver's client. Ask again after any other call to this object. */
  async client(): Promise<PoolClient> {
    await this.flush();
    return (await this.runner.connect()) as PoolClient;
  }

  /** Sends the pending statements, and leaves none pending from now on. */
  stopDeferring(): Promise<void> {
    this.mayDefer = false;
    return this.flush();
  }

  private append(statement: string): void {
    this.text += `${statement}; `;
  }

  /** Empties the list. The caller must send the text before anything else. */
  private take(): string {
    const { text } = this;
    this.text = '';
    this.areLocksFreed = false;
    return text;
  }

  private async flush(): Promise<void> {
    const text = this.take();
    if (text) {
      await this.runner.query(text);
    }
  }
}
