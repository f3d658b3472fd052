import type { Pool, PoolConnection } from 'mysql2';
import type { DataSource } from 'typeorm';
import type { MysqlDriver } from 'typeorm/driver/mysql/MysqlDriver.js';
import { type ConnectionSettings, KEEP_ALIVE_MS, POOL_SIZE } from '../../connection-settings.js';
import { parseAddress } from './address.js';
import { connections } from './server-connection.js';
import { inspectServer } from './server.js';
import { isOwnPool, pinOwnPool } from './session.js';

/** Marks the options that were made from an address. Their pool is ours, also when Nest creates it. */
const FROM_ADDRESS = Symbol('from an address');

/** How MySQL and MariaDB are recognised and connected to. The driver gives up connecting after 10 s by itself. */
export const settings: ConnectionSettings = {
  driverTypes: ['mysql', 'mariadb'],
  urlSchemes: ['mysql', 'mariadb'],
  suggestedUrlPrefixes: ['mysql://', 'mariadb://'],
  connections,

  optionsFromUrl(url, scheme) {
    const { host, port, user, password, database, charset, connectionLimit, ...driverOptions } = parseAddress(url);
    return {
      type: scheme === 'mariadb' ? 'mariadb' : 'mysql',
      host,
      port,
      username: user,
      password,
      database,
      poolSize: connectionLimit ?? POOL_SIZE,
      charset: charset ?? 'utf8mb4',
      timezone: 'Z',
      extra: { keepAliveInitialDelay: KEEP_ALIVE_MS, ...driverOptions, [FROM_ADDRESS]: true },
    };
  },
};

/** Keeps a lost connection from ending the process, and pins the sessions of a pool that is ours. */
export async function prepare(dataSource: DataSource): Promise<void> {
  const pool = (dataSource.driver as MysqlDriver).pool as Pool | undefined;
  pool?.off('acquire', ignoreRepeatedErrors);
  pool?.on('acquire', ignoreRepeatedErrors);
  await inspectServer(dataSource);
  const { extra = {}, charset = '' } = dataSource.options as { extra?: object; charset?: string };
  if (pool && FROM_ADDRESS in extra && !isOwnPool(dataSource)) {
    await pinOwnPool(dataSource, pool, charset.includes('_') ? charset : undefined);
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
