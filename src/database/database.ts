import type { DataSource, EntityManager } from 'typeorm';
import { FatalError } from '../core/errors.js';
import type { Dialect } from './dialect.js';
import { translateConnectionError } from './driver-errors.js';
import { mysql } from './dialects/mysql/mysql-dialect.js';
import { postgres } from './dialects/postgres/postgres-dialect.js';
import { Semaphore } from './semaphore.js';
import { SqlTransaction } from './sql-transaction.js';
import { sqlite } from './dialects/sqlite/sqlite-dialect.js';
import { withinScopeOf } from './transaction-scope.js';

const DIALECTS: Partial<Record<string, Dialect>> = { 'better-sqlite3': sqlite, postgres, mysql, mariadb: mysql };
const DRIVER_POOL_SIZE = 10;

/** A connected data source and its dialect. */
export class Database {
  /** Runs may hold only half of the pool in transactions, so that heartbeats, requests and readers always get through. */
  readonly runConnections: Semaphore;
  /** A cursor keeps its connection for a whole step, so cursors get a quarter. */
  readonly cursorConnections: Semaphore;

  private constructor(
    readonly dataSource: DataSource,
    readonly dialect: Dialect,
  ) {
    const { poolSize = DRIVER_POOL_SIZE } = dataSource.options;
    this.runConnections = new Semaphore(Math.ceil(poolSize / 2));
    this.cursorConnections = new Semaphore(Math.ceil(poolSize / 4));
  }

  /** Connects the data source if nobody has yet. */
  static async open(dataSource: DataSource): Promise<Database> {
    const { type } = dataSource.options;
    const dialect = DIALECTS[type];
    if (!dialect)
      throw new FatalError(`The database type "${type}" is not one of ${Object.keys(DIALECTS).join(', ')}.`);
    if (!dataSource.isInitialized) await dataSource.initialize();
    await dialect.prepare(dataSource);
    return new Database(dataSource, dialect);
  }

  /** Runs statements that need no transaction, and translates their errors. */
  async use<T>(work: (manager: EntityManager) => Promise<T>): Promise<T> {
    try {
      return await work(this.dataSource.manager);
    } catch (error) {
      throw translateConnectionError(error);
    }
  }

  /** Commits what `work` does, or rolls it back and throws what `work` threw. */
  async transaction<T>(work: (transaction: SqlTransaction) => Promise<T>, tag?: string, isOfRun?: boolean): Promise<T> {
    const transaction = new SqlTransaction(this, tag, isOfRun);
    let result: T;
    try {
      result = await (this.dialect === sqlite
        ? withinScopeOf(transaction, () => work(transaction))
        : work(transaction));
    } catch (error) {
      await transaction.rollback();
      throw error;
    }
    await transaction.commit();
    return result;
  }

  /** A transaction of nothing but SQL, with its errors translated. */
  write<T>(work: (manager: EntityManager) => Promise<T>, tag?: string): Promise<T> {
    return this.use(() =>
      this.transaction(async (transaction) => work((await transaction.runner()).manager), tag, false),
    );
  }

  /** Runs `work`, and ends the transactions of a tag each time it has taken another so many milliseconds. */
  async evicting<T>(tag: string, milliseconds: number, work: () => Promise<T>): Promise<T> {
    const timer = setInterval(() => void this.dialect.evict(this.dataSource, tag).catch(() => {}), milliseconds);
    try {
      return await work();
    } finally {
      clearInterval(timer);
    }
  }

  /** Like `write`, while no other process holds the lock of this name. */
  exclusively<T>(name: string, work: (manager: EntityManager) => Promise<T>): Promise<T> {
    return this.use(async () => {
      const runner = this.dataSource.createQueryRunner();
      try {
        return await this.dialect.exclusively(runner, name, () => work(runner.manager));
      } finally {
        await runner.release();
      }
    });
  }
}
