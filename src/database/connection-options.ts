import { resolve } from 'node:path';
import type { DataSourceOptions } from 'typeorm';

const POOL_SIZE = 20;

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
    return { type: 'postgres', url, poolSize: POOL_SIZE, installExtensions: false, extra: { keepAlive: true } };
  }
  if (scheme === 'mysql' || scheme === 'mariadb') {
    return { type: scheme, url, poolSize: POOL_SIZE, charset: 'utf8mb4', timezone: 'Z' };
  }
  throw new TypeError('the address must start with postgres://, mysql://, mariadb:// or sqlite:');
}
