import type { Pool, PoolConnection } from 'mysql2';
import type { DataSource } from 'typeorm';
import type { MysqlDriver } from 'typeorm/driver/mysql/MysqlDriver.js';
import { FatalError } from '../../../core/errors.js';
import { assertValidUrl, type ConnectionSettings, KEEP_ALIVE_MS, POOL_SIZE } from '../../connection-settings.js';

/** How MySQL and MariaDB are recognised and connected to. The driver gives up connecting after 10 s by itself. */
export const settings: ConnectionSettings = {
  driverTypes: ['mysql', 'mariadb'],
  urlSchemes: ['mysql', 'mariadb'],
  suggestedUrlPrefixes: ['mysql://', 'mariadb://'],

  optionsFromUrl(url, scheme) {
    assertValidUrl(url);
    return {
      type: scheme === 'mariadb' ? 'mariadb' : 'mysql',
      url,
      poolSize: POOL_SIZE,
      charset: 'utf8mb4',
      timezone: 'Z',
      extra: { keepAliveInitialDelay: KEEP_ALIVE_MS },
    };
  },
};

/** Keeps a lost connection from ending the process, and refuses an `sql_mode` under which values would be damaged. */
export async function prepare(dataSource: DataSource): Promise<void> {
  const pool = (dataSource.driver as MysqlDriver).pool as Pool | undefined;
  pool?.off('acquire', ignoreRepeatedErrors);
  pool?.on('acquire', ignoreRepeatedErrors);
  const [row] = await dataSource.query<{ mode: string }[]>('SELECT @@SESSION.sql_mode AS mode');
  if (!row?.mode.includes('STRICT_')) {
    throw new FatalError('The sql_mode of the database lacks STRICT_TRANS_TABLES, so it would cut values silently.');
  }
  if (row.mode.includes('NO_BACKSLASH_ESCAPES')) {
    throw new FatalError('The sql_mode of the database has NO_BACKSLASH_ESCAPES, which the driver cannot work with.');
  }
}

/**
 * A pooled connection listens for one error only, and TypeORM then adds no listener. A server that sends a last error
 * packet and resets the socket makes two, and the second would end the process.
 */
function ignoreRepeatedErrors(connection: PoolConnection): void {
  connection.off('error', ignoreError);
  connection.on('error', ignoreError);
}

function ignoreError(): void {}
