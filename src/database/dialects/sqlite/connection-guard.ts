import { setTimeout as sleep } from 'node:timers/promises';
import type { Database as Connection, Statement } from 'better-sqlite3';
import type { DataSource, QueryRunner } from 'typeorm';
import type { BetterSqlite3Driver } from 'typeorm/driver/better-sqlite3/BetterSqlite3Driver.js';
import { BetterSqlite3QueryRunner } from 'typeorm/driver/better-sqlite3/BetterSqlite3QueryRunner.js';
import { causesOf, FatalError } from '../../../core/errors.js';
import type { DriverError } from '../../dialect-errors.js';
import { Semaphore } from '../../semaphore.js';
import { openReadOnlyConnection, writingConnectionOf } from './connection.js';
import { isWithinScopeOf } from './transaction-scope.js';

/** How long a statement is retried while another process holds the write lock. */
const BUSY_TIMEOUT_MS = 60_000;
/** How long a write waits for the transaction that it was called from, before that counts as a deadlock. */
const SELF_DEADLOCK_MS = 3000;
const CACHED_STATEMENTS = 200;

const guardedWriters = new WeakSet<Connection>();
const readersByWriter = new WeakMap<Connection, Connection | undefined>();

/** The connection that sees only what is committed. A database in memory has none. */
export function readingConnectionOf(writer: Connection): Connection | undefined {
  return readersByWriter.get(writer);
}

/**
 * TypeORM gives every caller of an SQLite data source the same connection, so transactions run into each other and rows
 * are lost. This gives each caller a query runner of its own: writes and transactions take turns on the one writing
 * connection, and other reads use a second one, which sees only what is committed.
 */
export async function guardConnection(dataSource: DataSource): Promise<void> {
  const driver = dataSource.driver as BetterSqlite3Driver;
  const writer = writingConnectionOf(dataSource);
  if (guardedWriters.has(writer)) {
    return;
  }
  guardedWriters.add(writer);
  // The driver waits synchronously, which would freeze the process while another one writes.
  writer.pragma('busy_timeout = 0');
  if (!writer.readonly) {
    await retryWhileBusy(() => Promise.resolve(writer.pragma('journal_mode = WAL')));
  }
  writer.pragma('synchronous = FULL');
  // On macOS, a plain fsync leaves the data in the drive's cache. Other systems ignore this.
  writer.pragma('fullfsync = ON');
  writer.pragma('temp_store = MEMORY');

  const reader = writer.memory ? undefined : openReadOnlyConnection(writer);
  readersByWriter.set(writer, reader);
  const shared = new SharedConnections(writer, reader);
  const disconnect = driver.disconnect.bind(driver);
  driver.createQueryRunner = () => new GuardedRunner(driver, shared);
  driver.disconnect = () => {
    reader?.close();
    return disconnect();
  };
}

/** The two connections that all runners of a data source share, and the lock on the writing one. */
class SharedConnections {
  private lockHolder: QueryRunner | undefined;
  private readonly writeLock = new Semaphore(1);
  private readonly statements = { writer: new Map<string, Statement>(), reader: new Map<string, Statement>() };

  constructor(
    readonly writer: Connection,
    private readonly reader: Connection | undefined,
  ) {}

  /** Resolves to the function that releases the lock. */
  async acquireWriteLock(runner: QueryRunner): Promise<() => void> {
    const waiting = this.writeLock.acquire();
    if (isWithinScopeOf(this.lockHolder)) {
      const isAcquired = await Promise.race([waiting, sleep(SELF_DEADLOCK_MS, false, { ref: false })]);
      if (!isAcquired) {
        void waiting.then((release) => release());
        throw new FatalError(
          'SQLite has one writer, and this write waits for the transaction that it was called from. Write through entityManagerOf() or joinTransaction() instead, and give launch() the transaction.',
        );
      }
    }
    const release = await waiting;
    this.lockHolder = runner;
    return () => {
      this.lockHolder = undefined;
      release();
    };
  }

  prepare(connection: 'writer' | 'reader', sql: string): Statement {
    const cache = this.statements[connection];
    let statement = cache.get(sql);
    if (!statement) {
      if (cache.size >= CACHED_STATEMENTS) {
        cache.delete(cache.keys().next().value!);
      }
      statement = this[connection]!.prepare(sql);
      cache.set(sql, statement);
    }
    return statement;
  }

  /** Whether the statement can run on the reading connection. */
  isPlainRead(sql: string): boolean {
    if (!this.reader || !/^\s*(SELECT|WITH)\b/i.test(sql)) {
      return false;
    }
    try {
      return this.prepare('reader', sql).readonly;
    } catch {
      // Attached databases, temporary tables and user functions exist on the writing connection only.
      return false;
    }
  }
}

/** A query runner that holds the write lock from its first write until SQLite is outside a transaction again. */
class GuardedRunner extends BetterSqlite3QueryRunner {
  private unlock: (() => void) | undefined;
  /** Whether the current transaction is past its BEGIN. TypeORM's versions differ in when `transactionDepth` says so. */
  private hasBegun = false;

  constructor(
    driver: BetterSqlite3Driver,
    private readonly shared: SharedConnections,
  ) {
    super(driver);
    // The parent's method is private to the compiler, but it is the one place where a connection is chosen.
    Object.assign(this, {
      getStmt: (sql: string) => shared.prepare(!this.unlock && shared.isPlainRead(sql) ? 'reader' : 'writer', sql),
    });
  }

  override async startTransaction(...options: Parameters<QueryRunner['startTransaction']>): Promise<void> {
    this.hasBegun &&= this.isTransactionActive;
    await super.startTransaction(...options);
    this.hasBegun = true;
  }

  override async query<Result>(sql: string, parameters?: unknown[], useStructuredResult?: boolean): Promise<Result> {
    const isBegin = /^\s*BEGIN\b/i.test(sql);
    const run = () =>
      super.query(isBegin ? 'BEGIN IMMEDIATE' : sql, parameters, useStructuredResult) as Promise<Result>;
    if (!this.unlock && this.shared.isPlainRead(sql)) {
      return retryWhileBusy(run);
    }

    const heldLockBefore = this.unlock !== undefined;
    if (!heldLockBefore && this.isTransactionActive && this.hasBegun && !/^\s*ROLLBACK\s*$/i.test(sql)) {
      throw new FatalError('SQLite has rolled the transaction back.');
    }
    this.unlock ??= await this.shared.acquireWriteLock(this);
    try {
      return await (heldLockBefore ? run() : retryWhileBusy(run));
    } finally {
      if (!this.shared.writer.inTransaction) {
        this.releaseWriteLock();
      }
    }
  }

  override async release(): Promise<void> {
    if (this.unlock && this.shared.writer.inTransaction) {
      this.shared.writer.exec('ROLLBACK');
    }
    this.releaseWriteLock();
    await super.release();
  }

  private releaseWriteLock(): void {
    this.unlock?.();
    this.unlock = undefined;
  }
}

/** Retries `work` while another process holds the lock, without blocking the event loop. */
async function retryWhileBusy<T>(work: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      return await work();
    } catch (error) {
      const isBusy = causesOf(error).some((cause) => String((cause as DriverError).code).startsWith('SQLITE_BUSY'));
      if (!isBusy || Date.now() > deadline) {
        throw error;
      }
      await sleep(1 + Math.random() * 10);
    }
  }
}
