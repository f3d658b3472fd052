// Writes a data folder with the built version, for every later version to open: node write-folder.js <new folder>
// With a server's address after that, it uses a temporary database there, and leaves a dump in the folder.
import 'reflect-metadata';
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { DataSource } from 'typeorm';
import { connectionOptions } from '../../dist/database/connection-options.js';
import * as chunkwise from '../../dist/index.js';
import { startServer } from '../../dist/server/server.js';
import { readSettings } from '../../dist/server/settings.js';
import { createPriceTable, DROPPED, LAUNCHES, optionsFor, parentModule, start } from './launches.js';

const [path, url] = process.argv.slice(2);
const folder = path && resolve(path);
if (process.env.IS_TO_BE_KILLED) await runUntilKilled();
else if (!folder || existsSync(folder))
  throw new Error('Name a folder that does not exist. A released one is never rewritten.');
else if (url) await writeOnServer();
else {
  runChild();
  new Sqlite(join(folder, 'chunkwise.db')).exec('PRAGMA page_size = 512; PRAGMA journal_mode = DELETE; VACUUM').close();
}

function runChild(databaseUrl = '') {
  const options = { stdio: 'inherit', env: { ...process.env, IS_TO_BE_KILLED: '1' } };
  const { signal } = spawnSync(process.execPath, [import.meta.filename, folder, databaseUrl], options);
  if (signal !== 'SIGKILL') throw new Error('The server ended before it was killed.');
}

async function writeOnServer() {
  const name = `chunkwise_stored_${process.pid}`;
  const database = Object.assign(new URL(url), { pathname: `/${name}` });
  const server = await new DataSource(connectionOptions(url)).initialize();
  await server.query(`CREATE DATABASE ${name}`);
  try {
    runChild(database.href);
    const dump = database.protocol === 'mysql:' ? dumpMariadb(database, name) : dumpPostgres(database);
    writeFileSync(join(folder, 'database.sql'), dump);
  } finally {
    await server.query(`DROP DATABASE ${name}`);
    await server.destroy();
  }
}

/** Leaves out the comments, and the commands that only psql knows. */
function dumpPostgres({ href }) {
  const dump = execFileSync('pg_dump', ['--no-owner', '--no-privileges', '--rows-per-insert=1000', href]);
  return String(dump).replace(/^(--.*|\\(un)?restrict .*|)\n/gm, '');
}

/** Leaves out the statements in comments, which only set up the client's session. */
function dumpMariadb({ hostname, port, username, password }, name) {
  const login = [`--host=${hostname}`, `--port=${port || 3306}`, `--user=${username}`, `--password=${password}`];
  const format = ['--compact', '--hex-blob', '--default-character-set=utf8mb4'];
  const dump = execFileSync('mariadb-dump', ['--no-defaults', ...login, ...format, name]);
  return `SET foreign_key_checks = 0, time_zone = '+00:00';\n${String(dump).replace(/^\/\*.*\n/gm, '')}`;
}

async function runUntilKilled() {
  // The logs of failed runs would hold the paths of this checkout.
  Error.stackTraceLimit = 0;
  let current;
  let onHalfDone;
  const listener = {
    async afterChunk(_, run) {
      if (run.totals.records !== 4 || run.stepName === 'load:first.txt') return;
      if (current?.left === 'STOPPED') await operator.stop(run.executionId);
      if (current?.left === 'STARTED') await new Promise(onHalfDone);
    },
  };
  const inbox = mkdtempSync(join(tmpdir(), 'inbox-'));
  // The inbox's path is stored too, so it is given as a relative one.
  process.chdir(inbox);
  writeFileSync(DROPPED.name, DROPPED.content);
  // It refuses, so that the notification stays pending.
  const endpoint = createServer((_, response) => response.writeHead(503).end()).listen(0, '127.0.0.1');
  await once(endpoint, 'listening');

  const entries = Object.entries(LAUNCHES);
  const settings = readSettings({ PORT: '0', DATA_DIR: folder, DATABASE_URL: url, LEASE_SECONDS: '2' });
  const batch = {
    ...settings.batch,
    ...optionsFor('.', `http://127.0.0.1:${endpoint.address().port}`),
    // The runs that hang take every place, so that the launches after them wait.
    jobConcurrency: entries.filter(([, { left }]) => left === 'STARTED').length,
    listeners: [listener],
    captureContext: () => ({ tenant: 'north' }),
  };
  const app = await startServer({ ...settings, batch }, { imports: [parentModule(chunkwise)], logger: false });
  const operator = app.get(chunkwise.JobOperator);
  while ((await operator.list()).items[0]?.status !== 'COMPLETED') await sleep(100);
  await app.get(chunkwise.JobSchedules).put('nightly', {
    ...{ job: 'export-table', cron: '0 3 * * *', timeZone: 'Europe/Lisbon', enabled: false },
    parameters: { table: 'employee' },
  });

  await createPriceTable(app.get(DataSource));

  const ids = {};
  const startWithKey = async (name, entry) => {
    const request = { ...entry.request, idempotencyKey: name };
    ids[name] = (await start(chunkwise, app, { ...entry, request }, ids)).id;
  };
  for (const [name, entry] of entries.filter(([, { left }]) => left !== 'STARTING')) {
    current = entry;
    const halfDone = new Promise((done) => (onHalfDone = () => done()));
    await startWithKey(name, entry);
    await Promise.race([halfDone, operator.wait(ids[name])]);
    await operator.wait(ids[name], { seconds: 1 });
  }
  for (const [name, entry] of entries.filter(([, { left }]) => left === 'STARTING')) await startWithKey(name, entry);

  writeFileSync(join(folder, 'executions.json'), `${JSON.stringify(ids, null, 2)}\n`);
  rmSync(inbox, { recursive: true });
  process.kill(process.pid, 'SIGKILL');
}
