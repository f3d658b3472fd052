import type { DataSource, QueryRunner } from 'typeorm';
import { FatalError } from '../../../core/errors.js';
import { dataSourceOf } from '../../data-source-of.js';
import { ImmediateTransaction } from '../../dialect-transaction.js';
import { inTransaction } from '../../query-runners.js';
import { serverOf } from './server.js';
import { BASE_PINS, connectionOf, type Pins, pinSession, type Restore, withPinnedSession } from './session.js';
import { MysqlWriter } from './write.js';

/** Named locks cannot be listed, so each open transaction of a tag holds one of so many numbered ones. */
const LOCKS_PER_TAG = 64;
const LOCK_WAIT_SECONDS = 600;
/** Our tables are created under a lock, and must be able to roll back whatever the server's default engine is. */
const TRANSACTIONAL_TABLES: Pins = () => ({ default_storage_engine: 'InnoDB' });

/** A transaction on MySQL. Its tag is a named lock, by which another process can find its connection. */
export class MysqlTransaction extends ImmediateTransaction {
  private tagLock: string | undefined;
  private restoreSession: Restore | undefined;

  constructor(runner: QueryRunner) {
    super(runner, new MysqlWriter(runner));
  }

  async begin(tag: string | undefined): Promise<void> {
    try {
      this.restoreSession = await pinSession(this.runner, BASE_PINS);
      if (tag) {
        this.tagLock = await this.takeFreeTagLock(tag);
      }
      // Under REPEATABLE READ, gap locks make imports into one table deadlock each other. But a server that logs
      // statements refuses every write under READ COMMITTED.
      const { logsStatements } = serverOf(dataSourceOf(this.runner));
      await this.runner.startTransaction(logsStatements ? 'REPEATABLE READ' : 'READ COMMITTED');
    } catch (error) {
      // Back in the pool, it would keep the lock, and be killed under its next user by whoever evicts the tag.
      await this.discardConnection().catch(() => {});
      throw error;
    }
  }

  async discardConnection(): Promise<void> {
    const connection = await connectionOf(this.runner);
    connection.destroy();
  }

  override async cleanUp(): Promise<void> {
    await this.restoreSession?.();
    if (this.tagLock) {
      await this.runner.query('DO RELEASE_LOCK(?)', [this.tagLock]).catch(() => this.discardConnection());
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
  const [holders] = await dataSource.query<Record<string, unknown>[]>(`SELECT ${columns.join(', ')} LIMIT 1`, names);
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
    return await withPinnedSession(runner, BASE_PINS, TRANSACTIONAL_TABLES, () => inTransaction(runner, work));
  } finally {
    await runner.query(`DO RELEASE_LOCK(${nameSql})`, [name]).catch(() => {});
  }
}

function tagLockName(tag: string, number: number): string {
  return `${tag} ${number}`;
}

/** @param nameSql The expression for the lock's name, with a `?` for `name`. */
async function takeLock(runner: QueryRunner, nameSql: string, name: string, waitSeconds: number): Promise<boolean> {
  const sql = `SELECT GET_LOCK(${nameSql}, ?) AS taken LIMIT 1`;
  const [row] = (await runner.query(sql, [name, waitSeconds])) as { taken: unknown }[];
  return Number(row?.taken) === 1;
}
