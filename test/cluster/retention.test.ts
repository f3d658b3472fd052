import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { IsInt } from 'class-validator';
import { describe, expect, it } from 'vitest';
import { InvalidRecordError, job } from '../../src/index.js';
import { csvWriter } from '../../src/files.js';
import { sqlTasklet, tableWriter } from '../../src/sql.js';
import { Housekeeper } from '../../src/launch/retention/housekeeper.js';
import { newId } from '../../src/repository/ids.js';
import { readSettings } from '../../src/server/settings.js';
import { startApp, startJobs } from '../support/app.js';
import { describeEachDatabase, query, sqliteDatabases } from '../support/databases.js';
import { until } from '../support/process.js';
import { gate, taskJob } from './support.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const TABLES = ['job_instance', 'job_execution', 'step_execution', 'context', 'reject', 'file', 'work'];

const fail = () => Promise.reject(new Error('No.'));
const count = async (url, table) => Number((await query(url, `SELECT COUNT(*) AS n FROM ${table}`))[0].n);
const entries = (...path) => (existsSync(join(...path)) ? readdirSync(join(...path)).sort() : []);
const sweep = ({ module }, later = 0) => module.get(Housekeeper).sweep(Date.now() + later);
const ids = async ({ operator }) => (await operator.list()).items.map(({ id }) => id).sort();
const files = { file: { name: 'in.txt', content: 'x' } };

class Numbered {
  @IsInt() n: number = 0;
}

/** Writes one file, and rejects `n` records. */
const rejecting = job('rejecting', { parameters: Numbered, files: { file: 'one' } }).step('load', (step) =>
  step
    .read(async function* ({ parameters }) {
      for (let n = 0; n <= parameters.n; n++) yield { n };
    })
    .process((item) => (item.n > 0 ? Promise.reject(new InvalidRecordError('bad')) : item))
    .write(() => csvWriter({}))
    .skip({ on: [InvalidRecordError], limit: 20_000 }),
);

describeEachDatabase('retention', ({ create }) => {
  it('deletes all of an instance, and nothing of another', async () => {
    const databaseUrl = await create();
    const app = await startJobs([rejecting], { databaseUrl });
    const other = await app.run('rejecting', { files, parameters: { n: 2 } });
    const state = async () => ({
      rows: await Promise.all(TABLES.map((table) => count(databaseUrl, `chunkwise_${table}`))),
      folders: ['uploads', 'output'].map((folder) => entries(app.dataDir, folder)),
    });
    const before = await state();
    const { id, totals } = await app.run('rejecting', { files, parameters: { n: 10_050 } });
    expect(totals.rejected).toBe(10_050);
    await Promise.all([
      app.operator.delete(id),
      app.operator.delete(id).catch(({ reason }) => expect(reason).toBe('not-found')),
    ]);
    expect(await state()).toEqual(before);
    expect(await ids(app)).toEqual([other.id]);
  });

  it('by age keeps what is young, runs, can be restarted, or is needed by another', async () => {
    const { opened, open } = gate();
    const app = await startJobs(
      [
        taskJob('done'),
        taskJob('running', () => opened),
        taskJob('failing', fail),
        taskJob('once', fail, { restartable: false }),
        taskJob('counting', undefined, { parameters: Numbered, incrementer: (last) => ({ n: (last?.n ?? 0) + 1 }) }),
        job('parent')
          .step('child', (step) => step.job('done'))
          .step('fail', (step) => step.tasklet(fail)),
      ],
      { databaseUrl: await create(), retentionDays: 30 },
    );
    const restarted = await app.run('failing');
    const old = [await app.run('done'), await app.run('once'), await app.run('counting'), restarted];
    old.push(await app.operator.abandon((await app.restart(restarted.id)).id));
    const parent = await app.run('parent');
    for (const name of ['failing', 'counting']) await app.run(name);
    await app.launcher.launch('running');
    const all = await ids(app);

    await sweep(app, 29 * DAY);
    expect(await ids(app)).toEqual(all);
    await sweep(app, 31 * DAY);
    expect(await ids(app)).toEqual(all.filter((id) => !old.some((each) => each.id === id)));
    expect((await app.run('counting')).parameters.n).toBe(3);

    await app.operator.abandon(parent.id);
    await sweep(app, 31 * DAY);
    expect((await app.operator.list()).items.map(({ jobName }) => jobName).sort()).toEqual([
      'counting',
      'failing',
      'running',
    ]);
    open();
  });

  it("removes commit records a day after their instance, and leaves the user's rows", async () => {
    const target = await create();
    await query(target, 'CREATE TABLE numbers (n int)');
    const to = { dataSource: 'target' };
    const copy = job('copy')
      .step('rows', (step) =>
        step
          .read(async function* () {
            yield { n: 1 };
          })
          .write(() => tableWriter('numbers', to)),
      )
      .step('more', (step) => step.tasklet(sqlTasklet('INSERT INTO numbers VALUES (2)', to)));
    const databaseUrl = await sqliteDatabases.create();
    const app = await startJobs([copy], {
      databaseUrl,
      dataSources: { target, unused: await sqliteDatabases.create() },
    });
    expect((await app.run('copy')).exitDescription).toBe('');
    await app.operator.delete((await app.run('copy')).id);
    await sweep(app);
    expect(await count(target, 'chunkwise_commit')).toBe(4);
    await sweep(app, DAY + HOUR);
    expect([await count(target, 'chunkwise_commit'), await count(target, 'numbers')]).toEqual([2, 4]);
    expect(await count(databaseUrl, 'chunkwise_deletion')).toBe(0);
  });
});

describe('the age setting', () => {
  it('is off by default', async () => {
    const app = await startJobs([taskJob('done')]);
    const { id } = await app.run('done');
    await sweep(app, 9999 * DAY);
    expect(await ids(app)).toEqual([id]);
  });

  it('works by itself', async () => {
    const { launch, http, dataDir } = await startApp({ RETENTION_DAYS: '0.00001' });
    const { id } = await launch('convert-file', 'a\n1\n', { to: 'json' });
    await until(async () => (await http.get(`/executions/${id}`)).status === 404);
    await until(() => entries(dataDir, 'uploads').length + entries(dataDir, 'output').length === 0);
  });

  it.each(['0', '-1', '30d'])('refuses %s', (RETENTION_DAYS) => {
    expect(() => readSettings({ RETENTION_DAYS })).toThrow('RETENTION_DAYS is wrong');
  });
});

it("DELETE /executions/:id is for the owner, leaves the user's table, and refuses what can be restarted", async () => {
  const DATABASE_URL = await sqliteDatabases.create();
  const { http } = await startApp({ DATABASE_URL, API_KEYS: 'ann:user:a,bob:user:b' });
  const as = (secret, method, path) => http[method](path).auth(secret, { type: 'bearer' }).set('Prefer', 'wait=60');
  const launch = async (csv) =>
    `/executions/${(await as('a', 'post', '/jobs/import-employees/executions').type('csv').send(csv)).body.id}`;
  const done = await launch('id,name,city,designation,joiningYear,terminationYear\n1,A,B,C,2000,\n');
  await as('b', 'delete', done).expect(404);
  await as('a', 'delete', done).expect(204);
  await as('a', 'get', done).expect(404);
  expect(await count(DATABASE_URL, 'employee')).toBe(1);

  const failed = await launch('other,columns\n1,2\n');
  expect((await as('a', 'delete', failed).expect(409)).body.detail).toContain('Abandon it first');
  await as('a', 'post', `${failed}/abandon`).expect(202);
  await as('a', 'delete', failed).expect(204);
});

describe('the sweep of orphans', () => {
  function plant(dataDir, folder, name = newId()) {
    mkdirSync(join(dataDir, folder, name), { recursive: true });
    writeFileSync(join(dataDir, folder, name, '0'), 'x');
    return name;
  }

  it('removes what no launch needs, once it has lain for an hour', async () => {
    const app = await startJobs([taskJob('done'), taskJob('failing', fail, { files: { file: 'one' } })]);
    const [done, failed] = [await app.run('done'), await app.run('failing', { files })];
    const [needed] = entries(app.dataDir, 'uploads');
    for (const name of [done.instanceId, failed.instanceId, newId()]) plant(app.dataDir, 'work', name);
    const [, growing] = [
      plant(app.dataDir, 'uploads'),
      plant(app.dataDir, 'uploads'),
      plant(app.dataDir, 'uploads', 'notes'),
    ];
    await sweep(app);
    expect([entries(app.dataDir, 'uploads').length, entries(app.dataDir, 'work').length]).toEqual([4, 3]);

    const soon = new Date(Date.now() + 2 * HOUR);
    utimesSync(join(app.dataDir, 'uploads', growing, '0'), soon, soon);
    await sweep(app, 2 * HOUR);
    expect(entries(app.dataDir, 'uploads')).toEqual([needed, growing, 'notes']);
    expect(entries(app.dataDir, 'work')).toEqual([failed.instanceId]);
  });

  it('never leaves an accepted launch without its file, even with no time of grace', async () => {
    const app = await startJobs([taskJob('task', undefined, { files: { file: 'one' } })], { role: 'api' });
    let isOver = false;
    const sweeping = (async () => {
      while (!isOver) await sweep(app, 2 * HOUR);
    })();
    const accepted = [];
    for (let launch = 0; launch < 60; launch++)
      await app.launcher.launch('task', { files }).then(
        ({ id }) => accepted.push(id),
        () => {},
      );
    isOver = true;
    await sweeping;
    accepted.push((await app.launcher.launch('task', { files })).id);
    for (const id of accepted)
      expect(entries(app.dataDir, 'uploads', (await app.operator.find(id)).uploadId)).toEqual(['0']);
  });

  it('leaves the files of another database that has used the folder', async () => {
    const jobs = [taskJob('failing', fail, { files: { file: 'one' } })];
    const first = await startJobs(jobs);
    await first.run('failing', { files });
    await first.close();
    await sweep(await startJobs(jobs, { dataDir: first.dataDir, databaseUrl: await sqliteDatabases.create() }), DAY);
    expect(entries(first.dataDir, 'uploads')).toHaveLength(1);
  });
});
