import { createRequire } from 'node:module';

const driver = createRequire(import.meta.url)('mysql2');
const { createPool } = driver;

// The test servers are shared, so a test cannot change their global settings. This stands in for that.
driver.createPool = (options) => {
  const pool = createPool(options);
  const settings = options.connectAttributes?.settings;
  if (settings) pool.on('connection', (connection) => connection.query(`SET ${settings}`));
  return pool;
};

/** An address of the same database, on which each session starts with these assignments to its variables. */
export function withSessionDefaults(url: string, settings: string): string {
  const address = new URL(url);
  address.searchParams.set('connectAttributes', JSON.stringify({ settings }));
  return address.href;
}

/** Settings of both servers that would each damage or hide something. */
export function unusualSettings(isMariaDb: boolean): string {
  const modes = 'ANSI,NO_BACKSLASH_ESCAPES,PAD_CHAR_TO_FULL_LENGTH,NO_ZERO_DATE,NO_ZERO_IN_DATE';
  return [
    `sql_mode = '${modes}${isMariaDb ? ',EMPTY_STRING_IS_NULL' : ''}'`,
    `time_zone = '-09:30', sql_select_limit = 2, sql_auto_is_null = 1, max_sort_length = 64, lc_messages = 'de_DE'`,
    `default_storage_engine = MyISAM, autocommit = 0, NAMES latin1`,
  ].join(', ');
}
