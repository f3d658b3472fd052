import type { DataSourceOptions } from 'typeorm';
import type { DialectConnections } from './server-connection.js';

/** How many connections a pool to a database server has by default. */
export const POOL_SIZE = 20;
/** By default the system begins to probe a silent connection after two hours, and a run would wait on it till then. */
export const KEEP_ALIVE_MS = 30_000;

/** How a dialect is recognised and connected to. */
export interface ConnectionSettings {
  /** The values of TypeORM's `type` option that the dialect serves. */
  readonly driverTypes: readonly string[];
  /** The URL schemes that the dialect accepts, without their colon. */
  readonly urlSchemes: readonly string[];
  /** The beginnings of a URL that an error message suggests. */
  readonly suggestedUrlPrefixes: readonly string[];
  /** Turns a URL with one of `urlSchemes` into TypeORM's options. */
  optionsFromUrl(url: string, scheme: string): DataSourceOptions;
  /** How to look into the connections, for a dialect whose database is a server. */
  readonly connections?: DialectConnections;
  /** The path of the database, for a dialect whose database is one local file with one write lock. */
  readonly databaseFile?: (options: DataSourceOptions) => string;
}

/** The URL may hold a password, so the message does not repeat it. */
export function assertValidUrl(url: string): void {
  if (!URL.canParse(url)) {
    throw new TypeError('the address is not a valid URL');
  }
}
