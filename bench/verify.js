import assert from 'node:assert/strict';
import { createReadStream } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { parse } from 'csv-parse';
import { checksumOf, COLUMNS } from './employees.js';
import { psqlCopy } from './peers/loaders.js';
import { query } from './postgres.js';

// Each of these throws unless every value of every row is as expected.

const ROW_TEXT = COLUMNS.map((name) => `coalesce(CAST("${name}" AS text), '')`).join(` || '|' || `);

export async function verifyPostgres(url, expected) {
  const sum = `sum(('x' || left(md5(${ROW_TEXT}), 7))::bit(28)::int)`;
  const [{ count, checksum }] = await query(url, `SELECT count(*), ${sum} AS checksum FROM employee`);
  assert.deepEqual({ count: Number(count), checksum: Number(checksum) }, expected);
}

export function verifySqlite(path, expected) {
  const database = new Sqlite(path, { readonly: true });
  const found = { count: 0, checksum: 0 };
  for (const text of database.prepare(`SELECT ${ROW_TEXT} FROM employee`).pluck().iterate()) add(found, [text]);
  database.close();
  assert.deepEqual(found, expected);
}

export async function verifyCsv(path, expected) {
  const found = { count: 0, checksum: 0 };
  const rows = createReadStream(path).pipe(parse({ bom: true, from_line: 2 }));
  await rows.forEach((cells) => add(found, cells.slice(1)));
  assert.deepEqual(found, expected);
}

/** Returns a function that throws unless each call gets what the first one got. */
export function agreement() {
  let first;
  return (found) => {
    first ??= found;
    assert.deepEqual(found, first, 'The contenders did not all give the same rows.');
  };
}

/** The count of a table's rows, and a checksum over every value. */
export async function fingerprintOf(url, table) {
  return query(url, `SELECT count(*), sum(hashtextextended(t::text, 0)) FROM ${table} t`);
}

/** The same for a CSV file, read into the columns of a table. */
export async function fingerprintOfCsv(url, path, table) {
  await query(url, `CREATE UNLOGGED TABLE read_back (LIKE ${table})`);
  await psqlCopy(url, path, 'read_back');
  const fingerprint = await fingerprintOf(url, 'read_back');
  await query(url, 'DROP TABLE read_back');
  return fingerprint;
}

function add(contents, values) {
  contents.count++;
  contents.checksum += checksumOf(values);
}
