import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { timed } from '../measure.js';
import { run } from '../processes.js';

// These take a file of finished rows: they validate nothing, work nothing out and keep no checkpoint.

const time = async (program, args) => ({ time: await timed(() => run(program, args)) });

const psql = (url, ...commands) =>
  time('psql', ['-X', '-v', 'ON_ERROR_STOP=1', url, ...commands.flatMap((command) => ['-c', command])]);
const copyFrom = (path, table) => `\\copy ${table} FROM '${path}' (FORMAT csv, HEADER)`;

export const psqlCopy = (url, path, table = 'employee') => psql(url, copyFrom(path, table));
export const psqlCopyTo = (url, path, table) => psql(url, `\\copy ${table} TO '${path}' (FORMAT csv, HEADER)`);

/** Copies the file into `incoming`, a temporary table with the columns of `table`, and then runs the statement. */
export function psqlThroughTemporaryTable(url, path, table, statement) {
  return psql(url, `CREATE TEMPORARY TABLE incoming (LIKE ${table})`, copyFrom(path, 'incoming'), statement);
}

export function pgloader(url, path, folder) {
  const command = join(folder, 'employees.load');
  writeFileSync(
    command,
    `LOAD CSV FROM '${path}' WITH ENCODING utf-8 INTO ${url} TARGET TABLE employee
     WITH skip header = 1, fields terminated by ',', fields optionally enclosed by '"', quote identifiers;`,
  );
  return time('pgloader', ['--quiet', '--root-dir', join(folder, 'pgloader'), command]);
}

/** Into a database that Chunkwise made, so in WAL mode, and synced as Chunkwise syncs. */
export function sqliteImport(database, path) {
  return time('sqlite3', ['-bail', database, 'PRAGMA synchronous = FULL', `.import --csv --skip 1 '${path}' employee`]);
}

export async function versionOf(program) {
  return /\d+\.\d+[\w.~]*/.exec(await run(program, ['--version']))[0];
}
