import type { DataSourceOptions } from 'typeorm';
import { FatalError } from '../../core/errors.js';
import type { Dialect } from '../dialect.js';
import { mysql } from './mysql/mysql-dialect.js';
import { postgres } from './postgres/postgres-dialect.js';
import { sqlite } from './sqlite/sqlite-dialect.js';

/** The supported databases. No other file may import from a dialect's folder. */
export const DIALECTS: readonly Dialect[] = [sqlite, postgres, mysql];

/** The dialect that serves a data source with these options, if there is one. */
export function findDialect({ type }: DataSourceOptions): Dialect | undefined {
  return DIALECTS.find(({ settings }) => settings.driverTypes.includes(type));
}

/** Like `findDialect`, but throws for a database that is not supported. */
export function requireDialect(options: DataSourceOptions): Dialect {
  const dialect = findDialect(options);
  if (!dialect) {
    const supportedTypes = DIALECTS.flatMap(({ settings }) => settings.driverTypes);
    throw new FatalError(`The database type "${options.type}" is not one of ${supportedTypes.join(', ')}.`);
  }
  return dialect;
}
