import { resolve } from 'node:path';
import type { DataSourceOptions } from 'typeorm';

const POOL_SIZE = 20;
/** By default pg waits for ever, for a server that never answers as for a place in the pool. mysql2 waits 10 s. */
const CONNECT_MS = 30_000;
/** By default the system begins to probe a silent connection after two hours, and a run would wait on it till then. */
const KEEP_ALIVE_MS = 30_000;

/** TypeORM's options for a `postgres://`, `mysql://`, `mariadb://` or `sqlite:` address. */
export function connectionOptions(url: string): DataSourceOptions {
  const scheme = /^([a-z]+):/.exec(url)?.[1];
  if (scheme === 'sqlite') {
    const path = url.replace(/^sqlite:(\/\/)?/, '');
    if (!path) throw new TypeError('an sqlite: address needs a path, as in sqlite:./data/chunkwise.db');
    return { type: 'better-sqlite3', database: path === ':memory:' ? path : resolve(path) };
  }
  // The address may hold a password, so no message repeats it.
  if (scheme && !URL.canParse(url)) throw new TypeError('the address is not a valid URL');
  if (scheme === 'postgres' || scheme === 'postgresql') {
    return {
      type: 'postgres',
      url,
      poolSize: POOL_SIZE,
      installExtensions: false,
      connectTimeoutMS: CONNECT_MS,
      extra: { keepAlive: true, keepAliveInitialDelayMillis: KEEP_ALIVE_MS },
    };
  }
  if (scheme === 'mysql' || scheme === 'mariadb') {
    return {
      type: scheme,
      url,
      poolSize: POOL_SIZE,
      charset: 'utf8mb4',
      timezone: 'Z',
      extra: { keepAliveInitialDelay: KEEP_ALIVE_MS },
    };
  }
  throw new TypeError('the address must start with postgres://, mysql://, mariadb:// or sqlite:');
}
