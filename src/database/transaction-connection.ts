import type { DataSource, QueryRunner } from 'typeorm';
import { runAll } from '../core/concurrency.js';
import type { DialectTransaction } from './dialect-transaction.js';
import type { Dialect } from './dialect.js';
import { translateConnectionError } from './driver-errors.js';
import { createOwnRunner } from './host/shared-data-source.js';
import type { BulkWriter } from './writing.js';

export type SavepointAction = 'setSavepoint' | 'releaseSavepoint' | 'rollBackToSavepoint';

/** The connection of an `SqlTransaction`, from its `BEGIN` until it goes back to the pool. */
export class TransactionConnection {
  readonly runner: QueryRunner;
  private readonly dialectTransaction: DialectTransaction;
  /** Is set once `share` has handed the connection to other code, which may use it at any time. */
  private sharing?: Promise<void>;
  /** The savepoints up to this level were set as the transaction began. Leaving them to the commit saves a round trip. */
  private initialSavepointDepth = 0;
  private readonly cleanups: (() => unknown)[] = [];

  constructor(dataSource: DataSource, dialect: Dialect) {
    this.runner = createOwnRunner(dataSource);
    this.dialectTransaction = dialect.createTransaction(this.runner);
    this.cleanups.push(() => this.runner.release());
  }

  get writer(): BulkWriter {
    return this.dialectTransaction.writer;
  }

  async begin(tag: string | undefined): Promise<void> {
    await this.dialectTransaction.begin(tag);
    this.cleanups.push(() => this.dialectTransaction.cleanUp());
  }

  /** Sets the savepoints that were entered before the transaction began. */
  async setInitialSavepoints(depth: number): Promise<void> {
    for (let level = 1; level <= depth; level++) {
      await this.dialectTransaction.setSavepoint(savepointName(level));
    }
    this.initialSavepointDepth = depth;
  }

  async applySavepointAction(action: SavepointAction, level: number): Promise<void> {
    const isInitialSavepoint = level <= this.initialSavepointDepth;
    if (isInitialSavepoint) {
      this.initialSavepointDepth = level - 1;
    }
    const isLeftToCommit = isInitialSavepoint && action === 'releaseSavepoint';
    if (!isLeftToCommit) {
      await this.dialectTransaction[action](savepointName(level));
    }
  }

  /** Makes the query runner ready for any use. */
  share(): Promise<void> {
    this.sharing ??= this.dialectTransaction.shareConnection().catch((error: unknown) => {
      throw translateConnectionError(error);
    });
    return this.sharing;
  }

  async rollBack(): Promise<void> {
    try {
      while (this.runner.isTransactionActive) {
        await this.runner.rollbackTransaction();
      }
    } catch {
      // Back in the pool with its transaction open, the connection would have its next user commit half a chunk.
      if (!this.runner.isReleased) {
        await this.dialectTransaction.discardConnection();
      }
    }
  }

  /** Gives the connection back to the pool. It never throws. */
  async release(): Promise<void> {
    await runAll(this.cleanups.splice(0).reverse()).catch(() => {});
  }
}

function savepointName(level: number): string {
  return `chunkwise_${level}`;
}
