import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Databases } from '../../src/database/databases.js';
import { job, writeToAll } from '../../src/index.js';
import { sqlTasklet, tableWriter } from '../../src/sql.js';
import { gate } from '../model/harness.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, query, sqliteDatabases } from '../support/databases.js';
import { completed, range } from './support.js';

async function withTable(create) {
  const url = await create();
  await query(url, 'CREATE TABLE target (id integer)');
  return url;
}

describeEachDatabase('runs that share connections', ({ create }) => {
  test('complete when they write to three databases in opposite orders', async () => {
    const [databaseUrl, a, b] = [await withTable(create), await withTable(create), await withTable(create)];
    // The pause lets every partition take its first connection before any takes its second.
    const pause = () => sleep(20);
    const jobOf = (name, order) =>
      job(name).step('s', (step) =>
        step
          .partition(range(6), { concurrency: 6 })
          .read(({ partition }) => [{ id: partition }])
          .write(() => writeToAll(...order.flatMap((dataSource) => [tableWriter('target', { dataSource }), pause]))),
      );
    const insert = (dataSource) => sqlTasklet('INSERT INTO target VALUES (0)', { dataSource });
    const tasklets = job('tasklets').step('s', (step) =>
      step.partition(range(12), { concurrency: 12 }).tasklet(async (run) => {
        for (const dataSource of [undefined, 'b', 'a']) await insert(dataSource)(run).then(pause);
      }),
    );
    const jobs = [jobOf('up', [undefined, 'a', 'b']), jobOf('down', ['b', 'a', undefined]), tasklets];
    const app = await startJobs(jobs, { databaseUrl, dataSources: { a, b }, jobConcurrency: 5 });
    const executions = await Promise.all(['up', 'down', 'up', 'down', 'tasklets'].map((name) => app.run(name)));
    executions.forEach(completed);
    for (const url of [databaseUrl, a, b]) expect(await query(url, 'SELECT id FROM target')).toHaveLength(36);
  });
});

test.each([
  ['another database', 'other'],
  ["the repository's database", undefined],
])('a stop ends the wait for a connection to %s', async (_, dataSource) => {
  const held = gate();
  const builder = job('j').step('s', (step) =>
    step
      .read(() => [{ id: 1 }])
      .process((item) => held.pass().then(() => item))
      .write(() => tableWriter('target', { dataSource })),
  );
  const [databaseUrl, other] = [await withTable(sqliteDatabases.create), await withTable(sqliteDatabases.create)];
  const app = await startJobs([builder], { databaseUrl, dataSources: { other } });
  const { id } = await app.launcher.launch('j');
  await held.reached;
  const database = await app.module.get(Databases).get(dataSource);
  const release = await database.runConnections.acquire();
  held.open();
  await app.operator.stop(id);
  expect(await app.operator.wait(id)).toMatchObject({ status: 'STOPPED', totals: { written: 0 } });
  release();
  expect(completed(await app.restart(id)).totals.written).toBe(1);
});
