import type { QueryRunner } from 'typeorm';
import type { BulkWriter } from './writing.js';

/**
 * What a dialect does in one transaction, on the connection of one query runner. `SqlTransaction` calls `begin` first,
 * then the other methods in any order. It commits or rolls back through the runner, and calls `cleanUp` last.
 *
 * Until `shareConnection` is called, nothing else uses the connection, so the dialect may hold statements back and send
 * them together with a later one.
 */
export interface DialectTransaction {
  readonly writer: BulkWriter;
  /** Starts the transaction. One with a tag can be ended by `Dialect.evict`, from any process. */
  begin(tag: string | undefined): Promise<void>;
  setSavepoint(name: string): Promise<void>;
  releaseSavepoint(name: string): Promise<void>;
  /** Rolls back to the savepoint and releases it. The locks taken since then are free when this resolves. */
  rollBackToSavepoint(name: string): Promise<void>;
  /** Sends what is held back, and holds nothing back from now on, because other code is about to get the runner. */
  shareConnection(): Promise<void>;
  /** Closes the connection after a failed rollback, so that the pool does not hand it out again. */
  discardConnection(): Promise<void>;
  /** Frees what `begin` took. It runs after the commit or the rollback, before the runner is released. */
  cleanUp(): Promise<void>;
}

/** A base for dialects that send each statement at once, and have the savepoints of standard SQL. */
export abstract class ImmediateTransaction implements DialectTransaction {
  constructor(
    protected readonly runner: QueryRunner,
    readonly writer: BulkWriter,
  ) {}

  abstract begin(tag: string | undefined): Promise<void>;

  abstract discardConnection(): Promise<void>;

  async setSavepoint(name: string): Promise<void> {
    await this.runner.query(`SAVEPOINT ${name}`);
  }

  async releaseSavepoint(name: string): Promise<void> {
    await this.runner.query(`RELEASE SAVEPOINT ${name}`);
  }

  async rollBackToSavepoint(name: string): Promise<void> {
    await this.runner.query(`ROLLBACK TO SAVEPOINT ${name}`);
    await this.releaseSavepoint(name);
  }

  shareConnection(): Promise<void> {
    return Promise.resolve();
  }

  cleanUp(): Promise<void> {
    return Promise.resolve();
  }
}
