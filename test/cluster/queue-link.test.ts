import { randomUUID } from 'node:crypto';
import { expect, it, onTestFinished, vi } from 'vitest';
import { loadBullMq } from '../../src/launch/queue/bullmq.js';
import { QueueLink } from '../../src/launch/queue/queue-link.js';
import { until } from '../support/process.js';
import { startRelay } from '../support/relay.js';
import { describeEachQueue } from './support.js';

const work = { id: 'a', executionId: 'a', jobName: 'task', fence: 0, leaseUntil: null };

async function open(url) {
  const link = new QueueLink(await loadBullMq(url, `chunkwise-${randomUUID()}`), 30_000);
  onTestFinished(() => link.close());
  return link;
}

describeEachQueue('a link to the queue', (settings) => {
  let shared;
  const address = async () => new URL((await (shared ??= settings())).queueUrl);

  it.each(['before', 'after'])('lets go of a server that freezes %s it has connected', async (when) => {
    const url = await address();
    const relay = await startRelay(url.href);
    onTestFinished(() => relay.close());
    let held = 0;
    const freeze = () => (relay.onRequest = () => (held++, 'hold'));
    if (when === 'before') freeze();
    const link = await open(Object.assign(url, { port: relay.port }).href);
    if (when === 'after') await link.send([work]);
    freeze();
    const sending = link.send([work]).catch((error) => error.message);
    await until(() => held > 0, 'a request');
    await link.close();
    expect(await sending).toBe('The connection was closed.');
    await until(() => relay.openSockets === 0, 'the sockets to close', 10);
  });

  it('works with options in its address, and leaves no wait behind', async () => {
    const url = await address();
    if (url.protocol === 'postgres:') url.searchParams.set('options', '-c statement_timeout=60s');
    const link = await open(url.href);
    await link.send([work]);
    expect([await link.receive(['task']), await link.receive(['task'])]).toEqual(['a', undefined]);

    const [set, cleared] = [vi.spyOn(globalThis, 'setTimeout'), vi.spyOn(globalThis, 'clearTimeout')];
    onTestFinished(() => vi.restoreAllMocks());
    const waits = () => set.mock.results.filter((_, at) => [5000, 6000].includes(set.mock.calls[at][1]));
    const receiving = (async () => {
      for (;;) await link.receive(['task']);
    })().catch(() => {});
    await until(() => waits().length > 0, 'a wait for a ticket');
    await Promise.all([link.close(), receiving]);
    const isCleared = ({ value }) => cleared.mock.calls.some(([timer]) => timer === value);
    await until(() => waits().every(isCleared), 'the wait to end', 3);
  });
});
