import { query, serverDatabases } from './databases.js';

/** Each differs from the default in how values are printed or read. */
export const UNUSUAL_SETTINGS = {
  DateStyle: 'SQL, DMY',
  TimeZone: 'Asia/Shanghai',
  IntervalStyle: 'sql_standard',
  extra_float_digits: '-3',
  bytea_output: 'escape',
  client_encoding: 'LATIN1',
  standard_conforming_strings: 'off',
  quote_all_identifiers: 'on',
};

/** Undoes them for a test's own connection. */
export const USUAL_SESSION = [
  `SET DateStyle = 'ISO, MDY'; SET TimeZone = 'UTC'; SET IntervalStyle = postgres; SET extra_float_digits = 1;
    SET bytea_output = hex; SET standard_conforming_strings = on`,
];

/** The address of a new database whose connections begin with these settings. */
export async function createPostgres(serverUrl: string, settings: object) {
  const url = await serverDatabases('postgres', serverUrl).create();
  const name = new URL(url).pathname.slice(1);
  await query(url, ...Object.entries(settings).map(([key, value]) => `ALTER DATABASE ${name} SET ${key} = '${value}'`));
  return url;
}
