import type { Pool, PoolConnection } from 'mysql2';
import type { QueryRunner } from 'typeorm';
import type { MysqlDriver } from 'typeorm/driver/mysql/MysqlDriver.js';
import { FatalError } from '../../../core/errors.js';
import { type Dialect, inTransaction } from '../../dialect.js';

/** Truncated or unconvertible values, a trigger's SIGNAL, and MySQL's failed CHECK: their SQLSTATE does not tell. */
const ABOUT_RECORD = new Set([1265, 1366, 1644, 3819]);
/** "Column is ambiguous" has the SQLSTATE of a broken constraint. */
const AMBIGUOUS_COLUMN = 1052;
/** Too many connections, shutdown, lock time-out, deadlock, and killed queries and connections. */
const TRANSIENT = new Set([1040, 1053, 1205, 1213, 1317, 1927, 4031]);
/** Named locks cannot be listed, so each open transaction of a tag holds one of so many numbered ones. */
const LANES = 64;

const lockName = (tag: string, lane: number) => `${tag} ${lane}`;

async function takeLock(runner: QueryRunner, nameSql: string, name: string, seconds: number): Promise<boolean> {
  const [row] = (await runner.query(`SELECT GET_LOCK(${nameSql}, ?) AS taken`, [name, seconds])) as {
    taken: unknown;
  }[];
  return Number(row?.taken) === 1;
}

function ignore(): void {}

/**
 * A pooled connection listens for one error only, and TypeORM then adds no listener. A server that sends a last error
 * packet and resets the socket makes two, and the second would end the process.
 */
function hearErrors(connection: PoolConnection): void {
  connection.off('error', ignore).on('error', ignore);
}

export const mysql: Dialect = {
  name: 'mysql',
  now: `(TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(3)) DIV 1000)`,

  async prepare(dataSource) {
    const pool = (dataSource.driver as MysqlDriver).pool as Pool | undefined;
    pool?.off('acquire', hearErrors).on('acquire', hearErrors);
    const [row] = await dataSource.query<{ mode: string }[]>('SELECT @@SESSION.sql_mode AS mode');
    if (!row?.mode.includes('STRICT_')) {
      throw new FatalError('The sql_mode of the database lacks STRICT_TRANS_TABLES, so it would cut values silently.');
    }
    if (row.mode.includes('NO_BACKSLASH_ESCAPES')) {
      throw new FatalError('The sql_mode of the database has NO_BACKSLASH_ESCAPES, which the driver cannot work with.');
    }
  },

  async begin(runner, tag) {
    let lane = 0;
    while (tag && lane < LANES && !(await takeLock(runner, '?', lockName(tag, lane), 0))) lane++;
    // Under the default isolation, gap locks make imports into one table deadlock each other.
    await runner.startTransaction('READ COMMITTED');
    return tag ? async () => void (await runner.query('DO RELEASE_LOCK(?)', [lockName(tag, lane)])) : undefined;
  },

  discard: (connection) => (connection as PoolConnection).destroy(),

  async evict(dataSource, tag) {
    const names = Array.from({ length: LANES }, (_, lane) => lockName(tag, lane));
    const columns = names.map((_, lane) => `IS_USED_LOCK(?) AS lane${lane}`);
    const [holders] = await dataSource.query<Record<string, unknown>[]>(`SELECT ${columns.join(', ')}`, names);
    for (const connection of Object.values(holders ?? {})) {
      // It may have ended by itself meanwhile.
      if (connection !== null) await dataSource.query(`KILL ${Number(connection)}`).catch(() => {});
    }
  },

  async exclusively(runner, name, work) {
    const nameSql = `MD5(CONCAT('chunkwise ', DATABASE(), ' ', ?))`;
    if (!(await takeLock(runner, nameSql, name, 600))) throw new FatalError(`The lock "${name}" was not given up.`);
    try {
      return await inTransaction(runner, work);
    } finally {
      await runner.query(`DO RELEASE_LOCK(${nameSql})`, [name]).catch(() => {});
    }
  },

  classify({ code, errno, sqlState, fatal, message }) {
    if (code === 'PROTOCOL_CONNECTION_LOST' || message.includes('connection is in closed state')) return 'transient';
    if (typeof errno !== 'number' || typeof sqlState !== 'string') return fatal === true ? 'transient' : undefined;
    if (TRANSIENT.has(errno)) return 'transient';
    return (/^2[23]/.test(sqlState) && errno !== AMBIGUOUS_COLUMN) || ABOUT_RECORD.has(errno) ? 'record' : 'fatal';
  },
};
