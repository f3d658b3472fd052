import type { DataSource } from 'typeorm';
import { isInstanceOf } from '../../../core/realms.js';
import type { Rows } from '../../rows.js';
import type { Sql } from '../../sql-text.js';
import { serverOf } from './server.js';
import { isOwnPool, type Pins } from './session.js';

/*
 * The text of a TIMESTAMP stands for UTC, on every server. The only exact way to read or write it is in a session that is
 * in UTC. But a session's zone also decides what NOW() gives, in defaults and triggers too. So a session is moved to UTC
 * for single statements, and the functions here say for which.
 */

const UTC_ZONE = /^(Z|UTC|[+-]00:00)$/;
const FIXED_ZONE = /^(UTC|[+-]\d\d:\d\d)$/;
const TIMESTAMP_TEXT = /^\d{4}-\d\d-\d\d[ T]\d/;
const CLOCK = /\b((now|curdate|curtime|sysdate)\s*\(|(current_(date|time|timestamp)|localtime(stamp)?)\b)/i;

/** The pins that move a session to UTC, unless it is known to be there. */
export function utcPinsOf(dataSource: DataSource): Pins | undefined {
  const { zone, systemZone } = serverOf(dataSource);
  if (isOwnPool(dataSource) && UTC_ZONE.test(zone)) {
    return undefined;
  }
  return ({ time_zone }) => (time_zone === 'SYSTEM' && UTC_ZONE.test(systemZone) ? {} : { time_zone: '+00:00' });
}

/** The zone in which the driver writes and reads a `Date`, as its `timezone` option has it. */
export function driverZoneOf(dataSource: DataSource): string {
  return (dataSource.options as { timezone?: string }).timezone ?? 'local';
}

/** Whether the server's own zone may put its clocks back, so that the text of a TIMESTAMP does not tell its order. */
export function canRepeatTimes(dataSource: DataSource): boolean {
  return !FIXED_ZONE.test(serverOf(dataSource).zone);
}

/** A query runs in UTC, unless it asks for the time and gives no TIMESTAMP. */
export function readsInUtc(dataSource: DataSource, sql: Sql, givesTimestamps: boolean): boolean {
  const readsClock = sql.some((piece) => typeof piece === 'string' && CLOCK.test(piece));
  return (givesTimestamps || !readsClock) && !hasLocalDate(dataSource, valuesOf(sql));
}

/** An insert runs in UTC if it gives a value for a TIMESTAMP column. */
export function insertsInUtc(dataSource: DataSource, { columns, values }: Rows): boolean {
  const isTimestamp = columns.map(({ type }) => type.startsWith('timestamp'));
  if (!isTimestamp.includes(true)) {
    return false;
  }
  const timestamps = values.filter((_, index) => isTimestamp[index % columns.length]);
  return timestamps.some((value) => value !== null && value !== undefined) && !hasLocalDate(dataSource, timestamps);
}

/** Other statements run in UTC if one of their values is a timestamp, since its column is not known. */
export function runsInUtc(dataSource: DataSource, statements: readonly Sql[]): boolean {
  const values = statements.flatMap(valuesOf);
  const isTimestamp = (value: unknown) =>
    isInstanceOf(value, Date) || (typeof value === 'string' && TIMESTAMP_TEXT.test(value));
  return values.some(isTimestamp) && !hasLocalDate(dataSource, values);
}

/** A host whose driver writes a `Date` in another zone than UTC has chosen that zone to suit its sessions. */
function hasLocalDate(dataSource: DataSource, values: readonly unknown[]): boolean {
  if (!values.some((value) => isInstanceOf(value, Date))) {
    return false;
  }
  const zone = driverZoneOf(dataSource);
  return !UTC_ZONE.test(zone === 'local' ? Intl.DateTimeFormat().resolvedOptions().timeZone : zone);
}

function valuesOf(sql: Sql): unknown[] {
  return sql.flatMap((piece) => (typeof piece === 'string' ? [] : [piece.value]));
}
