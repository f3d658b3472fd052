// Writes a data folder with the built version, for every later version to open: node write-folder.js <new folder>
import 'reflect-metadata';
import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { JobLauncher, JobOperator, JobSchedules } from '../../dist/index.js';
import { startServer } from '../../dist/server/server.js';
import { readSettings } from '../../dist/server/settings.js';
import { LAUNCHES } from './launches.js';

const [folder, role] = process.argv.slice(2);
if (role === 'child') await runUntilKilled();
else {
  if (!folder || existsSync(folder))
    throw new Error('Name a folder that does not exist. A released one is never rewritten.');
  const { signal } = spawnSync(process.execPath, [import.meta.filename, folder, 'child'], { stdio: 'inherit' });
  if (signal !== 'SIGKILL') throw new Error('The server ended before it was killed.');
  new Sqlite(join(folder, 'chunkwise.db')).exec('PRAGMA page_size = 512; PRAGMA journal_mode = DELETE; VACUUM').close();
}

async function runUntilKilled() {
  let current;
  let onHalfDone;
  const listener = {
    async afterChunk(_, run) {
      if (run.totals.records !== 4 || run.stepName === 'load:first.txt') return;
      if (current.left === 'STOPPED') await operator.stop(run.executionId);
      if (current.left === 'STARTED') await new Promise(onHalfDone);
    },
  };
  const settings = readSettings({ PORT: '0', DATA_DIR: folder, LEASE_SECONDS: '2', JOB_CONCURRENCY: '20' });
  const app = await startServer(
    { ...settings, batch: { ...settings.batch, listeners: [listener] } },
    { logger: false },
  );
  const operator = app.get(JobOperator);
  await app.get(JobSchedules).put('nightly', {
    ...{ job: 'export-table', cron: '0 3 * * *', timeZone: 'Europe/Lisbon', enabled: false },
    parameters: { table: 'employee' },
  });

  const ids = {};
  for (const [name, launch] of Object.entries(LAUNCHES)) {
    current = launch;
    const halfDone = new Promise((resolve) => (onHalfDone = () => resolve()));
    ids[name] = (await app.get(JobLauncher).launch(launch.job, { ...launch.request, idempotencyKey: name })).id;
    await Promise.race([halfDone, operator.wait(ids[name])]);
    await operator.wait(ids[name], { seconds: 1 });
  }
  writeFileSync(join(folder, 'executions.json'), `${JSON.stringify(ids, null, 2)}\n`);
  process.kill(process.pid, 'SIGKILL');
}
