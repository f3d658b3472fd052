import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { job } from '../../src/index.js';
import { until } from '../support/process.js';
import { clusterOf, describeEachDispatch, gate, taskJob } from './support.js';

const times = (count, make) => Promise.all(Array.from({ length: count }, make));

describeEachDispatch('several nodes', (settings) => {
  it("keep to a job's concurrency together, and use all of it", async () => {
    const node = clusterOf({ ...(await settings()), jobConcurrency: 2 });
    const [count, full] = [{ now: 0, most: 0 }, gate()];
    const work = async () => {
      count.most = Math.max(count.most, ++count.now);
      if (count.now === 3) void sleep(600).then(full.open);
      await full.opened;
      await sleep(10);
      count.now--;
    };
    const nodes = await times(3, () => node([taskJob('limited', work, { concurrency: 3 })]));
    const executions = await times(12, (_, at) => nodes[at % 3].run('limited'));
    expect(executions.map(({ status }) => status)).toEqual(Array(12).fill('COMPLETED'));
    expect(count.most).toBe(3);
    await Promise.all(nodes.map(({ close }) => close()));
  });

  it("do not let one caller's hundred launches starve another's one", async () => {
    const node = clusterOf({ ...(await settings()), jobConcurrency: 1 });
    const order = [];
    const jobs = [taskJob('task', ({ executionId }) => void order.push(executionId))];
    const api = await node(jobs, { role: 'api' });
    await times(100, () => api.launcher.launch('task', { caller: { name: 'many', role: 'user' } }));
    const { id } = await api.launcher.launch('task', { caller: { name: 'one', role: 'user' } });
    const worker = await node(jobs);
    await api.operator.wait(id);
    expect(order.indexOf(id)).toBeLessThanOrEqual(2);
    expect(order).toContain(id);
    await Promise.all([api.close(), worker.close()]);
  });

  it('leave a job to the worker that has its code', async () => {
    const node = clusterOf({ ...(await settings()), leaseSeconds: 4 });
    const api = await node([taskJob('common'), taskJob('special')], { role: 'api' });
    const lacking = await node([taskJob('common')]);
    const { id } = await api.launcher.launch('special');
    expect((await api.run('common')).status).toBe('COMPLETED');
    expect((await api.operator.get(id)).status).toBe('STARTING');
    const able = await node([taskJob('special')]);
    expect((await api.operator.wait(id)).status).toBe('COMPLETED');
    await Promise.all([api, lacking, able].map(({ close }) => close()));
  });

  it('show, stop and restart a partitioned run from a node that does not run it', async () => {
    const node = clusterOf({ ...(await settings()), jobConcurrency: 2 });
    let isEndless = true;
    const round = () => (isEndless ? sleep(20, 'continue') : undefined);
    const jobs = [job('parts').step('each', (step) => step.partition([1, 2, 3, 4, 5, 6]).tasklet(round))];
    const [api, worker] = await Promise.all([node(jobs, { role: 'api' }), node(jobs)]);
    const { id } = await api.launcher.launch('parts');
    await until(async () => (await api.operator.get(id)).steps.some(({ commitCount }) => commitCount > 1));
    await api.operator.stop(id);
    const stopped = await api.operator.wait(id);
    expect([stopped, ...stopped.steps].map(({ status }) => status)).toEqual(Array(8).fill('STOPPED'));
    isEndless = false;
    expect((await api.restart(id)).status).toBe('COMPLETED');
    await Promise.all([api.close(), worker.close()]);
  });
});
