import type { Pool } from 'pg';
import type { DataSource } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import { FatalError } from '../../../core/errors.js';
import { type ConnectionSettings, POOL_SIZE } from '../../connection-settings.js';
import { withQueryRunner } from '../../query-runners.js';
import { parseAddress } from './address.js';
import { ignoreIdleConnectionErrors } from './idle-errors.js';
import { connections } from './server-connection.js';

/** SQL_ASCII stores whatever bytes it is given. */
const FULL_ENCODINGS = ['UTF8', 'SQL_ASCII'];

const encodings = new WeakMap<DataSource, string>();

/** How PostgreSQL is recognised and connected to. */
export const settings: ConnectionSettings = {
  driverTypes: ['postgres'],
  urlSchemes: ['postgres', 'postgresql'],
  suggestedUrlPrefixes: ['postgres://'],
  connections,

  optionsFromUrl(url) {
    const address = parseAddress(url);
    return {
      type: 'postgres',
      url: address.url,
      poolSize: POOL_SIZE,
      installExtensions: false,
      // TypeORM would take pg-native wherever that is installed.
      nativeDriver: false,
      extra: address.config,
    };
  },
};

/** Refuses pg-native, and keeps the error of a connection that nobody is using from ending the process. */
export async function prepare(dataSource: DataSource): Promise<void> {
  const { driver } = dataSource;
  const pool = (driver as PostgresDriver).master as Pool;
  // After the pool removes its error listener and before TypeORM adds its own, a connection has none.
  pool.off('acquire', ignoreIdleConnectionErrors);
  pool.on('acquire', ignoreIdleConnectionErrors);
  const client = await withQueryRunner(dataSource, (runner) => runner.connect() as Promise<object>);
  // Rows are written and read on the client's socket, which libpq keeps to itself.
  if ('native' in client) {
    throw new FatalError('The data source uses pg-native, which Chunkwise cannot. Give it nativeDriver: false.');
  }
  const [row] = await dataSource.query<[{ encoding: string }]>(`SELECT current_setting('server_encoding') AS encoding`);
  encodings.set(dataSource, row.encoding);
}

/** The encoding that `prepare` found, unless it holds all of Unicode. */
export function narrowEncodingOf(dataSource: DataSource): string | undefined {
  const encoding = encodings.get(dataSource);
  return encoding && !FULL_ENCODINGS.includes(encoding) ? encoding : undefined;
}
