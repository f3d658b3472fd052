import type { Database as Connection, Statement } from 'better-sqlite3';
import { isInstanceOf } from '../../../core/realms.js';

const CACHED_STATEMENTS = 100;

const caches = new WeakMap<Connection, Map<string, Statement>>();

/** Prepares a statement, or takes it from the connection's cache. A cache that grows too large is begun anew. */
export function prepareCached(connection: Connection, sql: string): Statement {
  let cache = caches.get(connection);
  if (!cache || cache.size > CACHED_STATEMENTS) {
    cache = new Map<string, Statement>();
    caches.set(connection, cache);
  }
  let statement = cache.get(sql);
  if (!statement) {
    statement = connection.prepare(sql);
    cache.set(sql, statement);
  }
  return statement;
}

/**
 * Converts a value to one that the driver can bind. Whole numbers become bigints, because the driver binds every number
 * as a float, which a text column would store as "5.0".
 */
export function toBindableValue(value: unknown): unknown {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) {
    return BigInt(value as number);
  }
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) {
    return value;
  }
  return isInstanceOf(value, Date) ? value.toISOString().slice(0, -1).replace('T', ' ') : JSON.stringify(value);
}
