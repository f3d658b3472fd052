import type { DataSource, EntityManager } from 'typeorm';
import type { Dialect } from './dialect.js';
import { requireDialect } from './dialects/registry.js';
import { translateConnectionError } from './driver-errors.js';
import { asOwnWork } from './host/shared-data-source.js';
import { withQueryRunner } from './query-runners.js';
import type { PageOptions, QueryResult } from './reading.js';
import { Semaphore } from './semaphore.js';
import type { Sql } from './sql-text.js';
import { SqlTransaction } from './sql-transaction.js';
import type { Table, TableName } from './table.js';

const DRIVER_DEFAULT_POOL_SIZE = 10;

let databaseCount = 0;

function nextPermitRank(): number {
  databaseCount++;
  return databaseCount;
}

/** A connected data source and its dialect. */
export class Database {
  readonly permitRank = nextPermitRank();
  /** Runs may hold only half of the pool in transactions, so that heartbeats, requests and readers always get through. */
  readonly runConnections: Semaphore;
  /** A cursor keeps its connection for a whole step, so cursors get a quarter of the pool. */
  readonly cursorConnections: Semaphore;

  protected constructor(
    readonly dataSource: DataSource,
    readonly dialect: Dialect,
  ) {
    const { poolSize = DRIVER_DEFAULT_POOL_SIZE } = dataSource.options;
    // A file has one writer. Its one permit makes runs wait in order, and where a stop can reach them.
    const isFile = dialect.settings.databaseFile?.(dataSource.options) !== undefined;
    this.runConnections = new Semaphore(isFile ? 1 : Math.ceil(poolSize / 2));
    this.cursorConnections = new Semaphore(Math.ceil(poolSize / 4));
  }

  /** Connects the data source if nobody has yet. */
  static async open(dataSource: DataSource): Promise<Database> {
    const dialect = requireDialect(dataSource.options);
    if (!dataSource.isInitialized) {
      await dataSource.initialize();
    }
    await dialect.prepare(dataSource);
    return new Database(dataSource, dialect);
  }

  /** Runs statements that need no transaction, and translates their errors. */
  async use<T>(work: (manager: EntityManager) => Promise<T>): Promise<T> {
    try {
      return await asOwnWork(this, () => work(this.dataSource.manager));
    } catch (error) {
      throw translateConnectionError(error);
    }
  }

  /** Runs a query outside any transaction. See `DialectReader.selectAll`. */
  selectAll(sql: Sql, isIndexOrder?: boolean, maxBytes?: number, page?: PageOptions): Promise<QueryResult> {
    return this.use(() => this.dialect.reader.selectAll(this.dataSource, sql, isIndexOrder, maxBytes, page));
  }

  /** Looks a table or a view up in the catalog. */
  findTable(name: TableName): Promise<Table | undefined> {
    return this.use((manager) => this.dialect.describeTable(manager, name));
  }

  /** Commits what `work` does, or rolls it back and throws what `work` threw. */
  async transaction<T>(work: (transaction: SqlTransaction) => Promise<T>, tag?: string, isOfRun?: boolean): Promise<T> {
    const transaction = new SqlTransaction(this, tag, isOfRun);
    let result: T;
    try {
      if (this.dialect.runInTransactionScope) {
        result = await this.dialect.runInTransactionScope(transaction, () => work(transaction));
      } else {
        result = await work(transaction);
      }
    } catch (error) {
      await transaction.rollback();
      throw error;
    }
    await transaction.commit();
    return result;
  }

  /** Runs a transaction of nothing but SQL, and translates its errors. */
  write<T>(work: (manager: EntityManager) => Promise<T>, tag?: string): Promise<T> {
    const workWithManager = async (transaction: SqlTransaction) => {
      const { manager } = await transaction.runner();
      return work(manager);
    };
    return this.use(() => this.transaction(workWithManager, tag, false));
  }

  /** Runs `work`. For as long as that takes, it ends the transactions that carry the tag, at the given interval. */
  async evicting<T>(tag: string, milliseconds: number, work: () => Promise<T>): Promise<T> {
    const timer = setInterval(() => {
      this.use(() => this.dialect.evict(this.dataSource, tag)).catch(() => {});
    }, milliseconds);
    try {
      return await work();
    } finally {
      clearInterval(timer);
    }
  }

  /** Like `write`, while no other process holds the lock of this name. */
  exclusively<T>(name: string, work: (manager: EntityManager) => Promise<T>): Promise<T> {
    return this.use(() =>
      withQueryRunner(this.dataSource, (runner) => this.dialect.withLock(runner, name, () => work(runner.manager))),
    );
  }
}
