import type { DataSourceOptions } from 'typeorm';
import { assertValidUrl } from './connection-settings.js';
import { DIALECTS, findDialect } from './dialects/registry.js';

/**
 * Turns the URL of a database into TypeORM's options.
 * @param poolSize The most connections to a server, in place of the default.
 */
export function connectionOptions(url: string, poolSize?: number): DataSourceOptions {
  const scheme = /^([a-z]+):/.exec(url)?.[1];
  if (scheme) {
    const dialect = DIALECTS.find(({ settings }) => settings.urlSchemes.includes(scheme));
    if (dialect) {
      const options = dialect.settings.optionsFromUrl(url, scheme);
      const hasPool = options.poolSize !== undefined;
      return hasPool && poolSize !== undefined ? { ...options, poolSize } : options;
    }
    assertValidUrl(url);
  }
  throw new TypeError(`the address must start with ${listUrlPrefixes()}`);
}

/** The path of the database, if it is a local file. */
export function databaseFileOf(options: DataSourceOptions): string | undefined {
  return findDialect(options)?.settings.databaseFile?.(options);
}

/** Lists the URLs of servers first, then those of files. */
function listUrlPrefixes(): string {
  const servers = DIALECTS.filter(({ settings }) => !settings.databaseFile);
  const files = DIALECTS.filter(({ settings }) => settings.databaseFile);
  const prefixes = [...servers, ...files].flatMap(({ settings }) => settings.suggestedUrlPrefixes);
  return `${prefixes.slice(0, -1).join(', ')} or ${prefixes.at(-1)}`;
}
