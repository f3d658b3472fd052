import type { Pool } from 'pg';
import type { DataSource } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import { assertValidUrl, type ConnectionSettings, KEEP_ALIVE_MS, POOL_SIZE } from '../../connection-settings.js';

/** By default pg waits for ever, both for a server that never responds and for a free connection in the pool. */
const CONNECT_TIMEOUT_MS = 30_000;

/** How PostgreSQL is recognised and connected to. */
export const settings: ConnectionSettings = {
  driverTypes: ['postgres'],
  urlSchemes: ['postgres', 'postgresql'],
  suggestedUrlPrefixes: ['postgres://'],

  optionsFromUrl(url) {
    assertValidUrl(url);
    return {
      type: 'postgres',
      url,
      poolSize: POOL_SIZE,
      installExtensions: false,
      connectTimeoutMS: CONNECT_TIMEOUT_MS,
      extra: { keepAlive: true, keepAliveInitialDelayMillis: KEEP_ALIVE_MS },
    };
  },
};

/** Keeps the error of a connection that nobody is using from ending the process. */
export function prepare({ driver }: DataSource): Promise<void> {
  const pool = (driver as PostgresDriver).master as Pool;
  pool.off('acquire', ignoreIdleConnectionErrors);
  pool.on('acquire', ignoreIdleConnectionErrors);
  return Promise.resolve();
}

/**
 * After the pool removes its error listener and before TypeORM adds its own, a connection has none. A restart of the
 * server at that moment would end the process.
 */
function ignoreIdleConnectionErrors(client: NodeJS.EventEmitter): void {
  if (!client.listeners('error').includes(ignoreError)) {
    client.on('error', ignoreError);
  }
}

function ignoreError(): void {}
