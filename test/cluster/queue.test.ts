import { createPostgresBackend, createRedisBackend, Queue, QueueEvents } from 'bullmq';
import { describe, expect, it, onTestFinished } from 'vitest';
import { job } from '../../src/index.js';
import { readSettings } from '../../src/server/settings.js';
import { query } from '../support/databases.js';
import { until } from '../support/process.js';
import { startRelay } from '../support/relay.js';
import { clusterOf, describeEachQueue, gate, taskJob } from './support.js';

/** BullMQ's own view of a cluster's queue. */
async function watch(Class, { databaseUrl, queueUrl }, options = {}) {
  const [{ id }] = await query(databaseUrl, 'SELECT id FROM chunkwise_cluster');
  const [connection, backEnd] = queueUrl.startsWith('redis')
    ? [{ url: queueUrl }, createRedisBackend]
    : [{ connectionString: queueUrl, migrate: true }, createPostgresBackend];
  const watcher = new Class(`chunkwise-${id}`, { connection, ...options }, backEnd);
  onTestFinished(() => watcher.close());
  await watcher.waitUntilReady();
  return watcher;
}

const inParts = (count, tasklet) =>
  job('parts').step('each', (step) => step.partition([...Array(count).keys()]).tasklet(tasklet));

describeEachQueue('work', (settings) => {
  it('is carried by BullMQ, and one execution spreads over the workers', async () => {
    const shared = await settings();
    const node = clusterOf({ ...shared, jobConcurrency: 1 });
    const [workers, both] = [new Set(), gate()];
    const on = (name) =>
      inParts(4, async () => {
        if (workers.add(name).size === 2) both.open();
        await both.opened;
      });
    const api = await node([on('api')], { role: 'api' });
    const delivered = new Set();
    const events = await watch(QueueEvents, shared, { lastEventId: '0' });
    events.on('completed', ({ jobId }) => delivered.add(jobId));
    await Promise.all([node([on('a')]), node([on('b')])]);

    const execution = await api.run('parts');
    expect(execution.status).toBe('COMPLETED');
    expect([...workers].sort()).toEqual(['a', 'b']);
    await until(() => delivered.size >= 5, 'five tickets');
    expect(delivered).toContain(`execution-${execution.id}-0`);
    expect([...delivered].filter((id) => id.startsWith('partition-'))).toHaveLength(4);
  });

  it('in partitions does not deadlock a single worker with one slot', async () => {
    const ran = [];
    const only = await clusterOf(await settings())([inParts(5, (run) => void ran.push(run.partition))], {
      jobConcurrency: 1,
    });
    const executions = await Promise.all([only.run('parts'), only.run('parts'), only.run('parts')]);
    expect(executions.map(({ status }) => status)).toEqual(['COMPLETED', 'COMPLETED', 'COMPLETED']);
    expect(ran.sort()).toEqual([0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4]);
  });

  it('that the queue has lost is queued again', async () => {
    const shared = await settings();
    const node = clusterOf({ ...shared, leaseSeconds: 2 });
    const api = await node([taskJob('task')], { role: 'api' });
    const queue = await watch(Queue, shared);
    const { id } = await api.launcher.launch('task');
    const isQueued = async () => (await queue.getWaiting()).some(({ data }) => data.id === id);
    await until(isQueued, 'the ticket');
    await queue.drain();
    await until(isQueued, 'a new ticket');
    await node([taskJob('task')]);
    expect((await api.operator.wait(id)).status).toBe('COMPLETED');
  });

  it('is accepted and done while the queue is down, and queued again once it is back', async () => {
    const shared = await settings();
    const relay = await startRelay(shared.queueUrl);
    onTestFinished(() => relay.close());
    relay.onRequest = () => 'cut';
    const queueUrl = Object.assign(new URL(shared.queueUrl), { port: relay.port }).href;
    const node = clusterOf({ ...shared, queueUrl, leaseSeconds: 2 });
    const jobs = [inParts(2, () => {})];
    const [api, worker] = await Promise.all([node(jobs, { role: 'api' }), node(jobs)]);
    expect((await api.run('parts')).status).toBe('COMPLETED');

    await worker.close();
    relay.onRequest = undefined;
    const { id } = await api.launcher.launch('parts');
    const queue = await watch(Queue, shared);
    await until(async () => (await queue.getWaiting()).some(({ data }) => data.id === id), 'the ticket');
    await api.close();
  });
});

describe('QUEUE_URL', () => {
  it.each(['amqp://user:secret@127.0.0.1', 'redis://user:secret@:x', 'secret'])(
    'refuses %s without repeating it',
    (QUEUE_URL) => {
      expect(() => readSettings({ QUEUE_URL })).toThrow(/^The setting QUEUE_URL is wrong: (?!.*secret)/);
    },
  );
});
