import type { PoolConnection } from 'mysql2';
import { isInstanceOf } from '../../../core/realms.js';
import type { Sql } from '../../sql-text.js';

const NEEDS_ESCAPE = /[\0'\\]/;

/** Writes the values into the text. The driver escapes them, as it does for its own `?` parameters. */
export function withInlineValues(connection: PoolConnection, sql: Sql): string {
  return sql.map((piece) => (typeof piece === 'string' ? piece : toLiteral(connection, piece.value))).join('');
}

/** Writes a value as SQL. `undefined` asks for the column's default. */
export function toLiteral(connection: PoolConnection, value: unknown): string {
  if (typeof value === 'string' && !NEEDS_ESCAPE.test(value)) {
    return `'${value}'`;
  }
  if (Number.isFinite(value) || typeof value === 'bigint' || typeof value === 'boolean') {
    return String(value);
  }
  return value === undefined ? 'DEFAULT' : connection.escape(toEscapableValue(value));
}

/** Converts what the driver would get wrong: it turns an object or an array into SQL, and NaN into a column name. */
function toEscapableValue(value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    return String(value);
  }
  if (typeof value !== 'object' || value === null || isInstanceOf(value, Date)) {
    return value;
  }
  if (value instanceof Uint8Array) {
    return Buffer.from(value.buffer, value.byteOffset, value.length);
  }
  return JSON.stringify(value);
}
