import type { PoolConnection } from 'mysql2';
import type { DataSource, QueryRunner } from 'typeorm';
import { FatalError } from '../../../core/errors.js';
import { ImmediateTransaction } from '../../dialect-transaction.js';
import { inTransaction } from '../../query-runners.js';
import { MysqlWriter } from './write.js';

/** Named locks cannot be listed, so each open transaction of a tag holds one of so many numbered ones. */
const LOCKS_PER_TAG = 64;
const LOCK_WAIT_SECONDS = 600;

/** A transaction on MySQL. Its tag is a named lock, by which another process can find its connection. */
export class MysqlTransaction extends ImmediateTransaction {
  private tagLock: string | undefined;

  constructor(runner: QueryRunner) {
    super(runner, new MysqlWriter(runner));
  }

  async begin(tag: string | undefined): Promise<void> {
    if (tag) {
      this.tagLock = await this.takeFreeTagLock(tag);
    }
    // Under the default isolation, gap locks make imports into one table deadlock each other.
    await this.runner.startTransaction('READ COMMITTED');
  }

  async discardConnection(): Promise<void> {
    const connection = (await this.runner.connect()) as PoolConnection;
    connection.destroy();
  }

  override async cleanUp(): Promise<void> {
    if (this.tagLock) {
      await this.runner.query('DO RELEASE_LOCK(?)', [this.tagLock]);
    }
  }

  private async takeFreeTagLock(tag: string): Promise<string | undefined> {
    for (let number = 0; number < LOCKS_PER_TAG; number++) {
      const name = tagLockName(tag, number);
      const isTaken = await takeLock(this.runner, '?', name, 0);
      if (isTaken) {
        return name;
      }
    }
    return undefined;
  }
}

/** Ends the connections that hold one of the tag's locks. */
export async function evict(dataSource: DataSource, tag: string): Promise<void> {
  const names = Array.from({ length: LOCKS_PER_TAG }, (_, number) => tagLockName(tag, number));
  const columns = names.map((_, number) => `IS_USED_LOCK(?) AS holder${number}`);
  const [holders] = await dataSource.query<Record<string, unknown>[]>(`SELECT ${columns.join(', ')}`, names);
  for (const connectionId of Object.values(holders ?? {})) {
    // The connection may have ended by itself meanwhile.
    if (connectionId !== null) {
      await dataSource.query(`KILL ${Number(connectionId)}`).catch(() => {});
    }
  }
}

/** Runs `work` in a transaction under a named lock. Such locks span the server, so the name includes the database. */
export async function withLock<T>(runner: QueryRunner, name: string, work: () => Promise<T>): Promise<T> {
  const nameSql = `MD5(CONCAT('chunkwise ', DATABASE(), ' ', ?))`;
  const isTaken = await takeLock(runner, nameSql, name, LOCK_WAIT_SECONDS);
  if (!isTaken) {
    throw new FatalError(`The lock "${name}" was not given up.`);
  }
  try {
    return await inTransaction(runner, work);
  } finally {
    await runner.query(`DO RELEASE_LOCK(${nameSql})`, [name]).catch(() => {});
  }
}

function tagLockName(tag: string, number: number): string {
  return `${tag} ${number}`;
}

/** @param nameSql The expression for the lock's name, with a `?` for `name`. */
async function takeLock(runner: QueryRunner, nameSql: string, name: string, waitSeconds: number): Promise<boolean> {
  const sql = `SELECT GET_LOCK(${nameSql}, ?) AS taken`;
  const [row] = (await runner.query(sql, [name, waitSeconds])) as { taken: unknown }[];
  return Number(row?.taken) === 1;
}
