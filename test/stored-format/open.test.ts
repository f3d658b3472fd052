import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { JobLauncher } from '../../src/index.js';
import { startApp } from '../support/app.js';
import { temporaryFolder } from '../support/databases.js';
import { LAUNCHES } from './launches.js';

const folders = readdirSync(import.meta.dirname).filter((name) => /^v\d/.test(name));

describe.each(folders)('the data folder that %s wrote', (version) => {
  const DATA_DIR = temporaryFolder();
  const ids = JSON.parse(readFileSync(join(import.meta.dirname, version, 'executions.json'), 'utf8'));
  const found = {};
  let app;
  let fresh;

  beforeAll(async () => {
    cpSync(join(import.meta.dirname, version), DATA_DIR, { recursive: true });
    const looking = await startApp({ DATA_DIR, ROLE: 'api' });
    for (const name of Object.keys(ids)) found[name] = await looking.execution(ids[name]);
    await looking.close();
    [app, fresh] = [await startApp({ DATA_DIR }), await startApp()];
  });

  async function resultsOf(server, id) {
    const { status, totals } = await server.execution(id, 60);
    const [items, rejects, files] = await Promise.all(
      ['items', 'rejects', 'files'].map((list) => server.all(`/executions/${id}/${list}`)),
    );
    const download = async ({ name }) => (await fetch(`${server.url}/executions/${id}/files/${name}`)).text();
    return { status, totals, items, rejects, files, contents: await Promise.all(files.map(download)) };
  }

  test.each(Object.keys(ids))('%s ends as an unbroken run does', async (name) => {
    const { job, left, request } = LAUNCHES[name];
    expect(found[name].status).toBe(left);
    expect(found[name].totals.records).toBeGreaterThanOrEqual(4);

    const parameters = { skipLimit: 100 };
    const needsRestart = left === 'FAILED' || left === 'STOPPED';
    const restart = () => app.http.post(`/executions/${ids[name]}/restart`).send({ parameters }).expect(202);
    const results = await resultsOf(app, needsRestart ? (await restart()).body.id : ids[name]);

    const again = { ...request, parameters: { ...request.parameters, ...parameters } };
    expect(results).toEqual(await resultsOf(fresh, (await fresh.app.get(JobLauncher).launch(job, again)).id));
    expect(results).toMatchObject({ status: 'COMPLETED', totals: { records: name === 'killedPartitions' ? 18 : 9 } });
    if (left !== 'COMPLETED') expect(found[name].totals.records).toBeLessThan(results.totals.records);
  });

  test('still knows its idempotency keys and its schedule', async () => {
    const { job, request } = LAUNCHES.completed;
    expect((await app.app.get(JobLauncher).launch(job, { ...request, idempotencyKey: 'completed' })).id).toBe(
      ids.completed,
    );
    expect(await app.all('/schedules')).toMatchObject([
      { name: 'nightly', cron: '0 3 * * *', timeZone: 'Europe/Lisbon' },
    ]);
  });
});
