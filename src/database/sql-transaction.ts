import type { DataSource, QueryRunner } from 'typeorm';
import { runAll } from '../core/concurrency.js';
import { FatalError, messageOf } from '../core/errors.js';
import type { Awaitable } from '../core/json.js';
import type { Transaction } from '../core/run.js';
import type { StoreTransaction } from '../core/store.js';
import { areDifferentFiles, fileOf } from './database-files.js';
import type { Dialect } from './dialect.js';
import { translateConnectionError } from './driver-errors.js';
import { HostAccess } from './host/host-access.js';
import { type PermitSource, RunPermits } from './run-permits.js';
import { bindNamedParameters, withConstantGetters } from './sql-text.js';
import { type SavepointAction, TransactionConnection } from './transaction-connection.js';
import type { BulkWriter } from './writing.js';

type Undo = () => Awaitable<void>;

/** What a transaction needs of its `Database`. */
interface TransactionDatabase extends PermitSource {
  readonly dataSource: DataSource;
  readonly dialect: Dialect;
}

/**
 * A transaction that begins at its first use. So a chunk that goes to a file or an endpoint holds no connection, and no
 * write lock, until its commit.
 */
export class SqlTransaction implements StoreTransaction {
  /** A companion shares its leader's. */
  readonly permits: RunPermits;
  readonly hostAccess: HostAccess;
  /** A check must change nothing, so its transactions are not handed to users' code. */
  isOfCheck = false;
  /** Is set from the moment that the transaction starts to begin until it has ended. */
  private connection: TransactionConnection | undefined;
  private beginning?: Promise<TransactionConnection>;
  private hasEnded = false;
  /** Is set when a rollback to a savepoint has failed, so that nothing after it can commit. */
  private rollbackFailure?: Error;
  private savepointDepth = 0;
  private readonly undos: Undo[] = [];
  private readonly writesBeforeCommit: (() => Promise<void>)[] = [];
  private readonly companions = new Map<TransactionDatabase, SqlTransaction>();

  /**
   * @param tag Marks the transactions of one owner, so that another process can end them.
   * @param isOfRun Whether it counts against the runs' share of the pool.
   * @param leader The transaction whose companion this is.
   */
  constructor(
    readonly database: TransactionDatabase,
    private readonly tag?: string,
    private readonly isOfRun = tag !== undefined,
    private readonly leader?: SqlTransaction,
  ) {
    this.permits = leader?.permits ?? new RunPermits();
    this.hostAccess = new HostAccess(database, this);
  }

  /** The query runner, while the transaction holds one. */
  get openRunner(): QueryRunner | undefined {
    return this.connection?.runner;
  }

  /** Begins the transaction if need be, and gives its query runner for any use. */
  async runner(): Promise<QueryRunner> {
    const connection = await this.connect();
    await connection.share();
    return connection.runner;
  }

  /** Begins the transaction if need be, and gives its bulk writer. Unlike `runner`, this leaves statements pending. */
  async bulkWriter(): Promise<BulkWriter> {
    const connection = await this.connect();
    return connection.writer;
  }

  /** Runs one statement with `:name` parameters, and returns the number of rows that it matched. */
  async execute(text: string, parameters?: object): Promise<number | undefined> {
    const sql = bindNamedParameters(text, parameters, this.database.dialect.syntax);
    const writer = await this.bulkWriter();
    const [count] = await writer.runForEach(withConstantGetters(sql), [null]);
    return count;
  }

  get isHoldingPermit(): boolean {
    return this.permits.isHoldingAny;
  }

  expectTargets(databases: ReadonlySet<object>): void {
    this.permits.plan(databases as ReadonlySet<PermitSource>);
  }

  aroundUserCode<T>(warn: (message: string) => void, work: () => Promise<T>): Promise<T> {
    this.hostAccess.warn = warn;
    return this.hostAccess.around(work);
  }

  onRollback(undo: Undo): void {
    this.undos.push(undo);
  }

  /**
   * Gives the transaction in another database that goes with this one. It follows this one's savepoints and rollback,
   * but whoever writes to it must commit it, before this one.
   */
  companion(database: TransactionDatabase, tag: string): SqlTransaction {
    let companion = this.companions.get(database);
    if (!companion || companion.hasEnded) {
      companion = new SqlTransaction(database, tag, true, this);
      this.companions.set(database, companion);
    }
    return companion;
  }

  /** Runs `write` in the transaction, just before its commit. */
  beforeCommit(write: () => Promise<void>): void {
    this.writesBeforeCommit.push(write);
  }

  async savepoint<T>(work: () => Promise<T>): Promise<T> {
    const level = this.savepointDepth + 1;
    await this.applySavepointAction('setSavepoint', level);
    const undoCount = this.undos.length;
    this.savepointDepth++;
    try {
      const result = await this.hostAccess.around(work, { isSavepoint: true });
      await this.applySavepointAction('releaseSavepoint', level);
      return result;
    } catch (error) {
      try {
        await this.applySavepointAction('rollBackToSavepoint', level);
        await runAll(this.undos.splice(undoCount).reverse());
      } catch (failure) {
        const fatal = [error, failure].map(translateConnectionError).find((fault) => fault instanceof FatalError);
        this.rollbackFailure = fatal ?? new FatalError(`A rollback failed: ${messageOf(failure)}`, { cause: error });
        throw this.rollbackFailure;
      }
      throw error;
    } finally {
      this.savepointDepth--;
    }
  }

  /** Commits, or rolls back and throws. */
  async commit(): Promise<void> {
    try {
      if (this.rollbackFailure) {
        throw this.rollbackFailure;
      }
      for (const write of this.writesBeforeCommit.splice(0)) {
        await write();
      }
      if ([...this.companions.values()].some(({ hasEnded }) => !hasEnded)) {
        throw new FatalError('Rows for another database were left uncommitted. A wrapper must pass flush() on.');
      }
      if (this.beginning && !this.hasEnded) {
        const runner = await this.runner();
        await runner.commitTransaction();
      }
    } catch (error) {
      await this.rollback();
      throw translateConnectionError(error);
    }
    await this.end();
  }

  /** Never throws, because the error that led here is the one to report. */
  async rollback(): Promise<void> {
    await Promise.allSettled([this.beginning]);
    await runAll([
      async () => this.connection?.rollBack(),
      ...[...this.companions.values()].map((companion) => () => companion.rollback()),
      () => this.end(),
      ...this.undos.splice(0).reverse(),
    ]).catch(() => {});
  }

  private connect(): Promise<TransactionConnection> {
    if (this.hasEnded) {
      return Promise.reject(new FatalError('The transaction has ended. Was a write not awaited?'));
    }
    if (this.rollbackFailure) {
      return Promise.reject(this.rollbackFailure);
    }
    this.beginning ??= this.begin();
    return this.beginning;
  }

  private async begin(): Promise<TransactionConnection> {
    const { dataSource, dialect } = this.database;
    // The leader takes its lock first. Two runs that took the write locks of two files in opposite orders would deadlock.
    if (this.leader && areDifferentFiles(this.leader.database, this.database)) {
      await this.leader.runner();
    }
    if (this.isOfRun) {
      await this.permits.take(this.database);
    }
    // Whoever holds the write lock of a file must not wait for a permit, whose holders may be waiting for that lock.
    if (this.leader && fileOf(this.database) !== undefined) {
      await this.permits.take(this.leader.database);
    }
    const connection = new TransactionConnection(dataSource, dialect);
    this.connection = connection;
    try {
      await connection.begin(this.tag);
      await connection.setInitialSavepoints((this.leader ?? this).savepointDepth);
      return connection;
    } catch (error) {
      throw translateConnectionError(error);
    }
  }

  /** Applies the action in this transaction, if it has begun, and in its open companions. */
  private async applySavepointAction(action: SavepointAction, level: number): Promise<void> {
    if (this.beginning) {
      const connection = await this.connect();
      await connection.applySavepointAction(action, level);
    }
    for (const companion of this.companions.values()) {
      if (!companion.hasEnded) {
        await companion.applySavepointAction(action, level);
      }
    }
  }

  private async end(): Promise<void> {
    this.hasEnded = true;
    const { connection } = this;
    this.connection = undefined;
    await connection?.release();
    if (this.leader) {
      this.permits.release(this.database);
    } else {
      this.permits.releaseAll();
    }
  }
}

/** Checks that a transaction is an SQL one, as that of a running job is. */
export function asSqlTransaction(transaction: Transaction): SqlTransaction {
  if (transaction instanceof SqlTransaction) {
    return transaction;
  }
  throw new FatalError('SQL can be written only in a transaction of a running job.');
}
