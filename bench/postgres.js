import { chownSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { freePort } from './chaos/servers.js';
import { run, start } from './processes.js';

const DEBIAN = '/usr/lib/postgresql';

/** Sized as for a server that takes bulk loads. Durability is left as it comes: every commit is synced. */
export const SETTINGS = ['shared_buffers=512MB', 'max_wal_size=8GB', 'autovacuum=off'];

/** A PostgreSQL server on loopback that nothing else uses. */
export async function startPostgres(folder) {
  const data = join(folder, 'postgres');
  mkdirSync(data);
  const options = { cwd: data, ...(await owner()) };
  if (options.uid) chownSync(data, options.uid, options.gid);
  const initial = ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'];
  await run(program('initdb'), initial, options);
  const port = String(await freePort());
  const settings = [...SETTINGS, 'unix_socket_directories=', 'log_min_messages=log'].flatMap((each) => ['-c', each]);
  const server = start(
    program('postgres'),
    ['-D', data, '-h', '127.0.0.1', '-p', port, ...settings],
    options,
    'SIGQUIT',
  );
  await server.expect(/ready to accept connections/);
  const urlOf = (name) => `postgres://postgres@127.0.0.1:${port}/${name}`;
  let count = 0;
  return {
    version: (await query(urlOf('postgres'), 'SHOW server_version'))[0].server_version.split(' ')[0],
    async newDatabase() {
      const name = `bench_${++count}`;
      await query(urlOf('postgres'), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
  };
}

export async function query(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** Empties the table, and writes out what the run before left in memory, so that no run pays for another. */
export async function emptyTable(url, table = 'employee') {
  await query(url, `TRUNCATE ${table}, chunkwise_reject`);
  await query(url, 'CHECKPOINT');
}

function program(name) {
  if (!existsSync(DEBIAN)) return name;
  return join(DEBIAN, String(Math.max(...readdirSync(DEBIAN))), 'bin', name);
}

/** PostgreSQL refuses to run as root. */
async function owner() {
  if (process.getuid() !== 0) return {};
  return { uid: Number(await run('id', ['-u', 'postgres'])), gid: Number(await run('id', ['-g', 'postgres'])) };
}
