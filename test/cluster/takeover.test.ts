import { expect, it } from 'vitest';
import { Database } from '../../src/database/database.js';
import { entityManagerOf, job } from '../../src/index.js';
import { tagOf } from '../../src/repository/work-queue.js';
import { describeEachServerDatabase, query } from '../support/databases.js';
import { until } from '../support/process.js';
import { clusterOf, describeEachQueue, gate, taskJob } from './support.js';

describeEachServerDatabase('a successor', ({ create }) => {
  it('ends a transaction that the former owner begins after the takeover', async () => {
    const databaseUrl = await create();
    await query(databaseUrl, 'CREATE TABLE numbers (n int PRIMARY KEY)');
    const node = clusterOf({ databaseUrl, leaseSeconds: 2 });
    const [begun, locked, thawed] = [gate(), gate(), gate()];
    const insert = (manager) => manager.query('INSERT INTO numbers VALUES (1)');
    const jobs = [
      taskJob(
        'task',
        async (run) => (begun.open(), await locked.opened, void (await insert(await entityManagerOf(run)))),
      ),
    ];
    const api = await node(jobs, { role: 'api' });
    const { id } = await api.launcher.launch('task');
    await query(databaseUrl, 'UPDATE chunkwise_work SET fence = 1, lease_until = 1');
    await node(jobs);
    await begun.opened;

    const frozen = (manager) => insert(manager).then(() => (locked.open(), thawed.opened));
    const former = api.module.get(Database).write(frozen, tagOf({ id, fence: 1 }));
    expect((await api.operator.wait(id)).status).toBe('COMPLETED');
    thawed.open();
    await expect(former).rejects.toThrow();
  });
});

describeEachQueue('a parent and its partition, whose owners have died often,', (settings) => {
  it('both go on with a single worker', async () => {
    const shared = await settings();
    const node = clusterOf({ ...shared, leaseSeconds: 2, shutdownSeconds: 0 });
    const parts = (tasklet) => [job('parts').step('each', (step) => step.partition([1]).tasklet(tasklet))];
    const begun = gate();
    const first = await node(parts(() => (begun.open(), new Promise(() => {}))));
    const { id } = await first.launcher.launch('parts');
    await begun.opened;
    await first.close();
    const ofPartition = 'UPDATE chunkwise_work SET takeovers = 3 WHERE id <> execution_id';
    await query(
      shared.databaseUrl,
      'UPDATE chunkwise_work SET takeovers = 2, lease_until = 1 WHERE id = execution_id',
      ofPartition,
    );

    const second = await node(parts(() => {}));
    expect((await until(async () => ((each) => each.endedAt && each)(await second.operator.get(id)))).status).toBe(
      'COMPLETED',
    );
  });
});
