import type { DataSource, QueryRunner } from 'typeorm';

/** What an error of a driver is about. */
export type ErrorKind = 'record' | 'transient' | 'fatal';

/** The fields that the three drivers put on their errors. */
export interface DriverError extends Error {
  readonly code?: unknown;
  readonly errno?: unknown;
  readonly sqlState?: unknown;
  readonly severity?: unknown;
  readonly detail?: unknown;
  readonly column?: unknown;
  readonly fatal?: unknown;
}

/** What differs between the databases. */
export interface Dialect {
  readonly name: 'sqlite' | 'postgres' | 'mysql';
  /** SQL for the database's clock, in milliseconds since 1970. */
  readonly now: string;
  /** Makes a connected data source safe to use. Calling it again does no harm. */
  prepare(dataSource: DataSource): Promise<void>;
  /**
   * Starts a transaction. One with a tag can be ended by `evict`, from any process.
   * Resolves to what must run after the transaction, if anything. It may leave its statements deferred.
   */
  begin(runner: QueryRunner, tag: string | undefined): Promise<(() => Promise<void>) | undefined>;
  /** Closes a runner's connection, so that the pool does not hand it out again. */
  discard(connection: unknown): void;
  /** Ends the connections whose open transactions carry the tag. */
  evict(dataSource: DataSource, tag: string): Promise<void>;
  /** Runs `work` in a transaction while no other process holds the lock of this name. Its DDL may commit early. */
  exclusively<T>(runner: QueryRunner, name: string, work: () => Promise<T>): Promise<T>;
  /** Undefined for an error that is not this driver's. */
  classify(error: DriverError): ErrorKind | undefined;
}

export async function inTransaction<T>(runner: QueryRunner, work: () => Promise<T>): Promise<T> {
  await runner.startTransaction();
  try {
    const result = await work();
    await runner.commitTransaction();
    return result;
  } catch (error) {
    await runner.rollbackTransaction().catch(() => {});
    throw error;
  }
}
