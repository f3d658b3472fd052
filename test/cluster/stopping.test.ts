import { expect, it } from 'vitest';
import { job } from '../../src/index.js';
import { Runner } from '../../src/launch/run/runner.js';
import { WorkQueue } from '../../src/repository/work-queue.js';
import { sqliteDatabases } from '../support/databases.js';
import { until } from '../support/process.js';
import { describeWith } from '../support/servers.js';
import { clusterOf, gate, taskJob } from './support.js';

const inParts = (count, tasklet) =>
  job('parts').step('each', (step) => step.partition([...Array(count).keys()]).tasklet(tasklet));

describeWith('TEST_REDIS_URL', 'an execution with queued partitions', (queueUrl) => {
  const cluster = async (options) =>
    clusterOf({ databaseUrl: await sqliteDatabases.create(), queueUrl, jobConcurrency: 1, ...options });

  it('stops with no free slot, and a restart runs each partition once', async () => {
    const [planning, planned, busy, freed, ran] = [gate(), gate(), gate(), gate(), []];
    const parts = job('parts').step('each', (step) =>
      step
        .partition(() => (planning.open(), planned.opened.then(() => [0, 1, 2, 3, 4, 5])))
        .tasklet((run) => void ran.push(run.partition)),
    );
    const only = await (await cluster())([parts, taskJob('long', () => (busy.open(), freed.opened))]);
    const queue = only.module.get(WorkQueue);
    const { id } = await only.launcher.launch('parts');
    await planning.opened;
    // The other job has its slot before there is a partition to compete for it.
    const long = await only.launcher.launch('long');
    only.module.get(Runner).start(await queue.claim(await queue.find(long.id)));
    await busy.opened;
    planned.open();
    await until(async () => (await queue.claimable(['parts'])).length > 0, 'a queued partition');

    await only.operator.stop(id);
    const stopped = await only.operator.wait(id, { seconds: 20 });
    expect([stopped.status, ran]).toEqual(['STOPPED', []]);
    expect(stopped.steps.map(({ status }) => status)).toEqual(Array(7).fill('STOPPED'));
    freed.open();
    expect((await only.restart(id)).status).toBe('COMPLETED');
    expect(ran.sort()).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it.each([true, false])("holds up no shutdown for another worker's partition (stopped: %s)", async (isStopped) => {
    // The shutdown's time is beyond the test's.
    const node = await cluster({ shutdownSeconds: 600 });
    const [begun, freed] = [gate(), gate()];
    const first = await node([inParts(1, () => {})], { role: 'api' });
    const { id } = await first.launcher.launch('parts');
    const [queue, runner] = [first.module.get(WorkQueue), first.module.get(Runner)];
    runner.start(await queue.claim(await queue.find(id)));
    const second = await node([inParts(1, () => (begun.open(), freed.opened))], { leaseSeconds: 2 });
    await begun.opened;

    if (isStopped) await first.operator.stop(id);
    await first.close();
    expect((await second.operator.get(id)).status).toBe(isStopped ? 'STOPPING' : 'STARTED');
    freed.open();
    const ended = await second.operator.wait(id);
    expect(ended.steps.map(({ status }) => status)).toEqual(['COMPLETED', 'COMPLETED']);
  });
});
