import { resolve } from 'node:path';
import type { Database as Connection } from 'better-sqlite3';
import type { DataSource } from 'typeorm';
import type { BetterSqlite3Driver } from 'typeorm/driver/better-sqlite3/BetterSqlite3Driver.js';
import type { ConnectionSettings } from '../../connection-settings.js';
import { openConnection } from './driver.js';

/** How SQLite is recognised and opened. */
export const settings: ConnectionSettings = {
  driverTypes: ['better-sqlite3'],
  urlSchemes: ['sqlite'],
  suggestedUrlPrefixes: ['sqlite:'],

  optionsFromUrl(url) {
    const path = url.replace(/^sqlite:(\/\/)?/, '');
    if (!path) {
      throw new TypeError('an sqlite: address needs a path, as in sqlite:./data/chunkwise.db');
    }
    return { type: 'better-sqlite3', database: path === ':memory:' ? path : resolve(path), driver: openConnection };
  },

  databaseFile: (options) => String(options.database),
};

/** The connection that TypeORM has opened, which is the only one that writes. */
export function writingConnectionOf({ driver }: DataSource): Connection {
  return (driver as BetterSqlite3Driver).databaseConnection as Connection;
}

/** Opens another connection to the same file, with the same copy of the driver. It never waits for a lock. */
export function openReadOnlyConnection(writer: Connection): Connection {
  const DriverConnection = writer.constructor as new (name: string, options: object) => Connection;
  return new DriverConnection(writer.name, { readonly: true, timeout: 0 });
}
