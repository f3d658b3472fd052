import { setTimeout as sleep } from 'node:timers/promises';
import type { Database as Connection, Statement } from 'better-sqlite3';
import type { DataSource, QueryRunner } from 'typeorm';
import type { BetterSqlite3Driver } from 'typeorm/driver/better-sqlite3/BetterSqlite3Driver.js';
import { BetterSqlite3QueryRunner } from 'typeorm/driver/better-sqlite3/BetterSqlite3QueryRunner.js';
import { causesOf, FatalError } from '../../../core/errors.js';
import type { DriverError } from '../../dialect.js';
import { Semaphore } from '../../semaphore.js';
import { isWithinScopeOf } from '../../transaction-scope.js';

const BUSY_PATIENCE_MS = 60_000;
const SELF_WAIT_MS = 3000;
const CACHED_STATEMENTS = 200;

const guarded = new WeakSet<Connection>();
const readers = new WeakMap<Connection, Connection | undefined>();

/** The connection that sees only what is committed. A database in memory has none. */
export function readingConnectionOf(writer: Connection): Connection | undefined {
  return readers.get(writer);
}

/**
 * TypeORM gives every caller of an SQLite data source the same connection, so transactions run into each other and rows
 * are lost. This gives each caller a query runner of its own: writes and transactions take turns on the one writing
 * connection, and other reads use a second one, which sees only what is committed.
 */
export async function guardSqlite(dataSource: DataSource): Promise<void> {
  const driver = dataSource.driver as BetterSqlite3Driver;
  const writer = driver.databaseConnection as Connection;
  if (guarded.has(writer)) return;
  guarded.add(writer);
  // The driver waits synchronously, which would freeze the process while another one writes.
  writer.pragma('busy_timeout = 0');
  if (!writer.readonly) await whenNotBusy(() => Promise.resolve(writer.pragma('journal_mode = WAL')));
  writer.pragma('synchronous = FULL');
  writer.pragma('temp_store = MEMORY');

  const open = writer.constructor as new (name: string, options: object) => Connection;
  const reader = writer.memory ? undefined : new open(writer.name, { readonly: true, timeout: 0 });
  readers.set(writer, reader);
  const shared = new SharedConnections(writer, reader);
  const disconnect = driver.disconnect.bind(driver);
  driver.createQueryRunner = () => new GuardedRunner(driver, shared);
  driver.disconnect = () => {
    reader?.close();
    return disconnect();
  };
}

class SharedConnections {
  private holder: QueryRunner | undefined;
  private readonly turn = new Semaphore(1);
  private readonly statements = { writer: new Map<string, Statement>(), reader: new Map<string, Statement>() };

  constructor(
    readonly writer: Connection,
    private readonly reader: Connection | undefined,
  ) {}

  async takeTurn(runner: QueryRunner): Promise<() => void> {
    const waiting = this.turn.acquire();
    const outer = this.holder;
    if (isWithinScopeOf(outer) && !(await Promise.race([waiting, sleep(SELF_WAIT_MS, undefined, { ref: false })]))) {
      void waiting.then((release) => release());
      throw new FatalError(
        'SQLite has one writer, and this write waits for the transaction that it was called from. Write through entityManagerOf() instead.',
      );
    }
    const release = await waiting;
    this.holder = runner;
    return () => {
      this.holder = undefined;
      release();
    };
  }

  prepare(on: 'writer' | 'reader', sql: string): Statement {
    const cache = this.statements[on];
    let statement = cache.get(sql);
    if (!statement) {
      if (cache.size >= CACHED_STATEMENTS) cache.delete(cache.keys().next().value!);
      cache.set(sql, (statement = this[on]!.prepare(sql)));
    }
    return statement;
  }

  isPlainRead(sql: string): boolean {
    if (!this.reader || !/^\s*(SELECT|WITH)\b/i.test(sql)) return false;
    try {
      return this.prepare('reader', sql).readonly;
    } catch {
      // Attached databases, temporary tables and user functions exist on the writing connection only.
      return false;
    }
  }
}

class GuardedRunner extends BetterSqlite3QueryRunner {
  private endTurn: (() => void) | undefined;

  constructor(
    driver: BetterSqlite3Driver,
    private readonly shared: SharedConnections,
  ) {
    super(driver);
    // The parent's method is private to the compiler, but it is the one place where a connection is chosen.
    Object.assign(this, {
      getStmt: (sql: string) => shared.prepare(!this.endTurn && shared.isPlainRead(sql) ? 'reader' : 'writer', sql),
    });
  }

  override async query<Result>(sql: string, parameters?: unknown[], useStructuredResult?: boolean): Promise<Result> {
    const isBegin = /^\s*BEGIN\b/i.test(sql);
    const run = () =>
      super.query(isBegin ? 'BEGIN IMMEDIATE' : sql, parameters, useStructuredResult) as Promise<Result>;
    if (!this.endTurn && this.shared.isPlainRead(sql)) return whenNotBusy(run);

    const inTurn = this.endTurn !== undefined;
    if (!inTurn && this.transactionDepth > 0 && !/^\s*ROLLBACK\s*$/i.test(sql)) {
      throw new FatalError('SQLite has rolled the transaction back.');
    }
    this.endTurn ??= await this.shared.takeTurn(this);
    try {
      return await (inTurn ? run() : whenNotBusy(run));
    } finally {
      if (!this.shared.writer.inTransaction) this.giveUpTurn();
    }
  }

  override async release(): Promise<void> {
    if (this.endTurn && this.shared.writer.inTransaction) this.shared.writer.exec('ROLLBACK');
    this.giveUpTurn();
    await super.release();
  }

  private giveUpTurn(): void {
    this.endTurn?.();
    this.endTurn = undefined;
  }
}

async function whenNotBusy<T>(work: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + BUSY_PATIENCE_MS;
  for (;;) {
    try {
      return await work();
    } catch (error) {
      const isBusy = causesOf(error).some((cause) => String((cause as DriverError).code).startsWith('SQLITE_BUSY'));
      if (!isBusy || Date.now() > deadline) throw error;
      await sleep(1 + Math.random() * 10);
    }
  }
}
