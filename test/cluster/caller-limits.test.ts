import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { csvWriter } from '../../src/files.js';
import { job } from '../../src/index.js';
import { describeEachDatabase } from '../support/databases.js';
import { clusterOf, describeEachDispatch, gate, taskJob } from './support.js';

const [ada, bob] = ['ada', 'bob'].map((name) => ({ caller: { name, role: 'user' } }));
const statusesOf = (node, executions) =>
  Promise.all(executions.map(async ({ id }) => (await node.operator.wait(id)).status));

describeEachDispatch('maxRunningPerCaller', (settings) => {
  test.concurrent('holds across workers, and lets other callers and child jobs through', async () => {
    const start = clusterOf({ ...(await settings()), maxRunningPerCaller: 1 });
    const hold = gate();
    let [running, most] = [0, 0];
    const work = async () => {
      most = Math.max(most, ++running);
      await hold.opened;
      await sleep(20);
      running--;
    };
    const parent = job('parent').step('child', (step) => step.job('held'));
    const jobs = [taskJob('held', work), taskJob('other', work), taskJob('quick'), parent];
    const nodes = [await start(jobs), await start(jobs)];
    const launched = [await nodes[0].launcher.launch('other', ada)];
    await vi.waitFor(() => expect(running).toBe(1), 60_000);
    // The child of `parent` will be in line behind the launches of its own job, which must wait.
    for (const [index, name] of ['parent', 'held', 'held', 'other', 'other'].entries()) {
      launched.push(await nodes[index % 2].launcher.launch(name, ada));
    }
    expect((await nodes[1].run('quick', bob)).status).toBe('COMPLETED');
    hold.open();
    expect(await statusesOf(nodes[0], launched)).toEqual(launched.map(() => 'COMPLETED'));
    expect(most).toBe(1);
    await Promise.all(nodes.map((node) => node.close()));
  });
});

describeEachDatabase('maxStoredBytesPerCaller', ({ create }) => {
  const keep = taskJob('keep', () => {}, { files: { file: 'one' } });
  const withBytes = (size, request) => ({ files: { file: { name: 'a.txt', content: 'x'.repeat(size) } }, ...request });
  const TOO_LARGE = { reason: 'too-large', message: expect.stringContaining('more than 1000 bytes') };

  test.concurrent('holds when launches reach two nodes at once, until an execution is deleted', async () => {
    const start = clusterOf({ databaseUrl: await create(), maxStoredBytesPerCaller: 1000 });
    const nodes = [await start([keep]), await start([keep])];
    const send = (index) =>
      nodes[index % 2].launcher.launch('keep', withBytes(500, { ...ada, idempotencyKey: `${index}` }));
    const results = await Promise.allSettled([0, 1, 2, 3, 4, 5].map(send));
    expect(results.flatMap(({ reason }) => reason ?? [])).toMatchObject(Array(4).fill(TOO_LARGE));

    const accepted = results.findIndex(({ value }) => value);
    const { id } = await send(accepted);
    expect(id).toBe(results[accepted].value.id);
    await expect(nodes[0].launcher.launch('keep', withBytes(1, ada))).rejects.toMatchObject(TOO_LARGE);
    expect((await nodes[0].run('keep', withBytes(1000, bob))).status).toBe('COMPLETED');
    await nodes[0].operator.wait(id);
    await nodes[0].operator.delete(id);
    expect((await nodes[1].run('keep', withBytes(500, ada))).status).toBe('COMPLETED');
    await Promise.all(nodes.map((node) => node.close()));
  });

  test.concurrent('counts output files, ends an endless upload, and refuses no child', async () => {
    const write = job('write').step('write', (step) =>
      step.read(() => [{ text: 'x'.repeat(1000) }]).write(() => csvWriter({ name: 'out.csv' })),
    );
    const parent = job('parent', { files: { file: 'one' } }).step('child', (step) => step.job('keep'));
    const node = await clusterOf({ databaseUrl: await create(), maxStoredBytesPerCaller: 1000 })([keep, write, parent]);
    async function* endless() {
      for (;;) yield Buffer.alloc(100);
    }
    const files = { file: { name: 'a.txt', content: endless() } };
    await expect(node.launcher.launch('keep', { files, ...ada })).rejects.toMatchObject(TOO_LARGE);
    expect((await node.run('write', ada)).status).toBe('COMPLETED');
    await expect(node.launcher.launch('write', ada)).rejects.toMatchObject(TOO_LARGE);
    expect((await node.run('parent', withBytes(900, bob))).status).toBe('COMPLETED');
    await node.close();
  });
});
