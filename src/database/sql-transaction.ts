import { resolve } from 'node:path';
import type { EntityManager, QueryRunner } from 'typeorm';
import { runAll } from '../core/concurrency.js';
import { FatalError, messageOf } from '../core/errors.js';
import type { Awaitable } from '../core/json.js';
import type { Transaction } from '../core/run.js';
import type { StoreTransaction } from '../core/store.js';
import type { Database } from './database.js';
import { defer, sendDeferred, takeAborted } from './dialects/postgres/pending-statements.js';
import { translateConnectionError } from './driver-errors.js';

type Undo = () => Awaitable<void>;
type SavepointAction = keyof typeof SAVEPOINT_COMMANDS;

const SAVEPOINT_COMMANDS = {
  set: ['SAVEPOINT'],
  release: ['RELEASE SAVEPOINT'],
  undo: ['ROLLBACK TO SAVEPOINT', 'RELEASE SAVEPOINT'],
};

/**
 * A transaction that begins at its first use. A chunk that goes to a file or an endpoint so holds no connection, and no
 * SQLite write lock, until its commit.
 */
export class SqlTransaction implements StoreTransaction {
  openRunner: QueryRunner | undefined;
  private opening?: Promise<QueryRunner>;
  private readonly cleanups: (() => unknown)[] = [];
  private undos: Undo[] = [];
  private depth = 0;
  /** The savepoints up to this level were set as the transaction began. Leaving them to the commit saves a round trip. */
  private openingDepth = 0;
  private readonly companions = new Map<Database, SqlTransaction>();
  private readonly lastWrites: (() => Promise<void>)[] = [];
  private ended = false;
  /** Set once others than `Bulk` have the connection. They may use it at any time, so nothing can be deferred. */
  private sharing?: Promise<void>;
  /** Set when a rollback to a savepoint failed, so that nothing after it can commit. */
  private broken?: Error;

  /**
   * @param tag Marks the transactions of one owner, so that another process can end them.
   * @param isOfRun Whether it counts against the runs' share of the pool.
   */
  constructor(
    readonly database: Database,
    private readonly tag?: string,
    private readonly isOfRun = tag !== undefined,
    private readonly leader?: SqlTransaction,
  ) {}

  /** The connection, with the transaction begun. */
  async runner(): Promise<QueryRunner> {
    const runner = await this.runnerForBulk();
    await (this.sharing ??= this.database.use(() => sendDeferred(runner)));
    return runner;
  }

  /** The same for `Bulk` alone, which sends what is deferred. */
  runnerForBulk(): Promise<QueryRunner> {
    if (this.ended) return Promise.reject(new FatalError('The transaction has ended. Was a write not awaited?'));
    if (this.broken) return Promise.reject(this.broken);
    return (this.opening ??= this.begin());
  }

  onRollback(undo: Undo): void {
    this.undos.push(undo);
  }

  /**
   * The transaction in another database that goes with this one. It follows this one's savepoints and rollback, but
   * whoever writes to it must commit it, before this one.
   */
  companion(database: Database, tag: string): SqlTransaction {
    if (this.companions.get(database)?.ended !== false) {
      this.companions.set(database, new SqlTransaction(database, tag, true, this));
    }
    return this.companions.get(database)!;
  }

  /** Runs `write` in the transaction, just before its commit. */
  beforeCommit(write: () => Promise<void>): void {
    this.lastWrites.push(write);
  }

  async savepoint<T>(work: () => Promise<T>): Promise<T> {
    const level = this.depth + 1;
    await this.control('set', level);
    const mark = this.undos.length;
    this.depth++;
    try {
      const result = await work();
      await this.control('release', level);
      return result;
    } catch (error) {
      try {
        await this.control('undo', level);
        await runAll(this.undos.splice(mark).reverse());
      } catch (failure) {
        const faults = [error, failure].map(translateConnectionError);
        this.broken = faults.find((fault) => fault instanceof FatalError);
        throw (this.broken ??= new FatalError(`A rollback failed: ${messageOf(failure)}`, { cause: error }));
      }
      throw error;
    } finally {
      this.depth--;
    }
  }

  /** Commits, or rolls back and throws. */
  async commit(): Promise<void> {
    try {
      if (this.broken) throw this.broken;
      for (const write of this.lastWrites.splice(0)) await write();
      if ([...this.companions.values()].some(({ ended }) => !ended)) {
        throw new FatalError('Rows for another database were left uncommitted. A wrapper must pass flush() on.');
      }
      if (this.opening && !this.ended) await (await this.runner()).commitTransaction();
    } catch (error) {
      await this.rollback();
      throw translateConnectionError(error);
    }
    await this.end();
  }

  /** Never throws: the error that led here is the one to report. */
  async rollback(): Promise<void> {
    await Promise.allSettled([this.opening]);
    await runAll([
      () => this.rollBackRunner(),
      () => this.end(),
      ...[...this.companions.values()].map((companion) => () => companion.rollback()),
      ...this.undos.splice(0).reverse(),
    ]).catch(() => {});
  }

  private async rollBackRunner(): Promise<void> {
    const runner = this.openRunner;
    if (!runner) return;
    try {
      while (runner.isTransactionActive) await runner.rollbackTransaction();
    } catch {
      // Back in the pool with its transaction open, the connection would have its next user commit half a chunk.
      if (!runner.isReleased) this.database.dialect.discard(await runner.connect());
    }
  }

  private async begin(): Promise<QueryRunner> {
    const { dataSource, dialect, runConnections } = this.database;
    // Two runs that took the write locks of two SQLite files in opposite orders would wait for each other for ever.
    if (this.leader && areTwoSqliteFiles(this.leader.database, this.database)) await this.leader.runner();
    if (this.isOfRun) this.cleanups.push(await runConnections.acquire());
    const runner = (this.openRunner = dataSource.createQueryRunner());
    this.cleanups.push(() => runner.release());
    try {
      const afterwards = await dialect.begin(runner, this.tag);
      if (afterwards) this.cleanups.push(afterwards);
      const { depth } = this.leader ?? this;
      for (let level = 1; level <= depth; level++) await this.controlOwn(runner, 'set', level);
      this.openingDepth = depth;
      return runner;
    } catch (error) {
      throw translateConnectionError(error);
    }
  }

  private async control(action: SavepointAction, level: number): Promise<void> {
    if (this.opening) await this.controlOwn(await this.runnerForBulk(), action, level);
    for (const companion of this.companions.values()) if (!companion.ended) await companion.control(action, level);
  }

  private async controlOwn(runner: QueryRunner, action: SavepointAction, level: number): Promise<void> {
    if (level <= this.openingDepth) {
      this.openingDepth = level - 1;
      if (action === 'release') return;
    }
    for (const command of SAVEPOINT_COMMANDS[action]) {
      if (this.database.dialect.name === 'postgres') defer(runner, `${command} chunkwise_${level}`);
      else await runner.query(`${command} chunkwise_${level}`);
    }
    // A hook that changes the rows on another connection would wait for their locks for ever.
    const holdsLocks = action === 'undo' && !takeAborted(runner);
    if (this.sharing || holdsLocks) await sendDeferred(runner);
  }

  private async end(): Promise<void> {
    this.ended = true;
    this.openRunner = undefined;
    await runAll(this.cleanups.splice(0).reverse()).catch(() => {});
  }
}

function areTwoSqliteFiles(a: Database, b: Database): boolean {
  const [fileA, fileB] = [a, b].map(({ dataSource }) => resolve(String(dataSource.options.database)));
  return a.dialect.name === 'sqlite' && b.dialect.name === 'sqlite' && fileA !== fileB;
}

export function asSqlTransaction(transaction: Transaction): SqlTransaction {
  if (transaction instanceof SqlTransaction) return transaction;
  throw new FatalError('SQL can be written only in a transaction of a running job.');
}

/**
 * The entity manager of a chunk's or a tasklet's transaction on the repository's database: what it writes commits with
 * the checkpoint. Give it a writer's context, or `run`.
 */
export async function entityManagerOf(holder: { readonly transaction: Transaction }): Promise<EntityManager> {
  return (await asSqlTransaction(holder.transaction).runner()).manager;
}
