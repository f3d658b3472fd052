import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { JobSchedules } from '../../src/index.js';
import { taskJob } from '../cluster/support.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, describeEachServerDatabase, query, sqliteDatabases } from '../support/databases.js';
import { startProcess, until } from '../support/process.js';

const APP = fileURLToPath(new URL('cluster-app.js', import.meta.url));
const frozen = (node) => until(() => node.output().includes('freezing'), 'the freeze');

describeEachServerDatabase('a frozen process', ({ create }) => {
  it.each(['write', 'commit'])(
    'in a chunk, at its %s, does not block its successor and commits nothing when it wakes',
    async (FREEZE) => {
      const DATABASE_URL = await create();
      await query(DATABASE_URL, 'CREATE TABLE numbers (n int PRIMARY KEY, pid int)');
      const first = await startProcess({ DATABASE_URL, FREEZE }, APP);
      const api = await startJobs([taskJob('numbers')], { databaseUrl: DATABASE_URL, role: 'api' });
      const { id } = await api.launcher.launch('numbers');
      await frozen(first);

      const second = await startProcess({ DATABASE_URL, DATA_DIR: first.dataDir }, APP);
      const ended = await api.operator.wait(id);
      expect(ended).toMatchObject({ status: 'COMPLETED', totals: { records: 30, written: 30 } });
      first.child.kill('SIGCONT');
      await until(() => first.output().includes('gives the run up'), 'the former owner to notice');
      await first.http.get('/health').expect(200);

      expect(await api.operator.get(id)).toEqual(ended);
      expect(await query(DATABASE_URL, 'SELECT n, pid FROM numbers ORDER BY n')).toEqual(
        Array.from({ length: 30 }, (_, at) => ({ n: at + 1, pid: (at < 10 ? first : second).child.pid })),
      );
      await Promise.all([first.kill(), second.kill(), api.close()]);
    },
  );

  it('in the launch of a tick neither holds the schedule up nor doubles the tick', async () => {
    const databaseUrl = await create();
    const first = await startProcess({ DATABASE_URL: databaseUrl, FREEZE: 'launch', ROLE: 'api' }, APP);
    await first.http.put('/schedules/s').send({ job: 'idle', cron: '0 0 29 2 *' }).expect(200);
    await query(databaseUrl, 'UPDATE chunkwise_schedule SET next_run_at = 1000');
    await frozen(first);

    const second = await startJobs([taskJob('idle')], { databaseUrl, leaseSeconds: 2 });
    const id = await until(async () => (await second.module.get(JobSchedules).get('s')).lastExecutionId, 'the tick');
    first.child.kill('SIGCONT');
    // An orderly shutdown waits for the launch that is under way.
    expect(await first.kill('SIGTERM')).toBe(0);
    expect((await second.operator.list()).items).toMatchObject([{ id }]);
    await second.close();
  });

  it("in a launch does not hold up its client's next try", async () => {
    const databaseUrl = await create();
    const first = await startProcess({ DATABASE_URL: databaseUrl, FREEZE: 'launch', ROLE: 'api' }, APP);
    const firstTry = first.http
      .post('/jobs/idle/executions')
      .set('Idempotency-Key', 'k')
      .then(({ status, body }) => [status, body.id]);
    await frozen(first);

    const second = await startJobs([taskJob('idle')], { databaseUrl, leaseSeconds: 2 });
    const { id } = await until(() => second.launcher.launch('idle', { idempotencyKey: 'k' }).catch(() => {}));
    first.child.kill('SIGCONT');
    expect(await firstTry).toEqual([202, id]);
    expect((await second.operator.list()).items).toMatchObject([{ id }]);
    await Promise.all([first.kill(), second.close()]);
  });
});

describeEachDatabase('nodes that start together', ({ kind, create }) => {
  it('migrate an empty database once', async () => {
    const DATABASE_URL = await create();
    const settings = { DATABASE_URL, ...(kind === 'postgres' && { QUEUE_URL: DATABASE_URL }) };
    const nodes = await Promise.all([1, 2, 3].map(() => startProcess(settings, APP)));
    for (const node of nodes) expect((await node.launch('idle')).status).toBe('COMPLETED');
    expect(nodes.map(({ output }) => output()).join('')).not.toMatch(/WARN(?!.*no API keys)|ERROR/);
    expect(await query(DATABASE_URL, 'SELECT id FROM chunkwise_cluster')).toHaveLength(1);
    expect(await Promise.all(nodes.map(({ kill }) => kill('SIGTERM')))).toEqual([0, 0, 0]);
  });
});

it('fails a run that keeps killing its process, and goes on with other work', async () => {
  const DATABASE_URL = await sqliteDatabases.create();
  const api = await startJobs([taskJob('killer')], { databaseUrl: DATABASE_URL, role: 'api' });
  const { id } = await api.launcher.launch('killer');
  const ended = api.operator.wait(id);
  let worker;
  let deaths = -1;
  do {
    deaths++;
    worker = await startProcess({ DATABASE_URL }, APP).catch(() => undefined);
  } while (deaths < 10 && (!worker || (await Promise.race([worker.exited, ended])) === 'SIGKILL'));

  expect(await ended).toMatchObject({ status: 'FAILED', exitDescription: expect.stringContaining('5 times in a row') });
  expect(deaths).toBe(5);
  expect((await worker.launch('idle')).status).toBe('COMPLETED');
});
