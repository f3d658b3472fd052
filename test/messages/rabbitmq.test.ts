import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { job, RecordError } from '../../src/index.js';
import { rabbitmqReader, rabbitmqWriter } from '../../src/rabbitmq.js';
import { readSettings } from '../../src/server/settings.js';
import { startJobs } from '../support/app.js';
import { numbered, rabbitmqAt } from '../support/brokers.js';
import { until } from '../support/process.js';
import { startRelay } from '../support/relay.js';
import { describeWith } from '../support/servers.js';

const SKIP_ALL = { on: [RecordError], limit: Infinity };

describe('RABBITMQ_BROKERS', () => {
  it.each([
    [{ url: 'http://me:secret@host' }, 'url must be amqp://'],
    [{ url: 'amqp://me:secret#1@host' }, 'url must be amqp://'],
    [{ url: 'amqp://me:secret@host', tls: {} }, 'tls needs a url that starts with amqps://'],
  ])('names what is wrong with %j, and no secret', (main, problem) => {
    const read = () => readSettings({ RABBITMQ_BROKERS: JSON.stringify({ main }) });
    expect(read).toThrow(`RABBITMQ_BROKERS is wrong: RabbitMQ broker "main": ${problem}`);
    expect(read).not.toThrow('secret');
  });
});

describeWith('TEST_RABBITMQ_URL', 'RabbitMQ', (url) => {
  let rabbitmq;
  beforeAll(async () => {
    rabbitmq = await rabbitmqAt(url);
  });

  async function start(define, main = { url }) {
    const app = await startJobs([job('rabbitmq', { checkable: true }).step('step', define)], {
      rabbitmqBrokers: { main },
    });
    onTestFinished(app.close);
    return app;
  }
  const reading = (step, queue) => step.read(() => rabbitmqReader({ broker: 'main', queue }));
  const writing = (items, options) => (step) =>
    step
      .read(() => items)
      .write(() => rabbitmqWriter({ broker: 'main', ...options }))
      .chunk({ size: 20 })
      .skip(SKIP_ALL);
  async function relayed() {
    const relay = await startRelay(url);
    onTestFinished(relay.close);
    return { relay, broker: { url: Object.assign(new URL(url), { port: relay.port }).href, timeoutSeconds: 2 } };
  }

  it.each(['classic', 'quorum'])('reads what a %s queue holds at the start, in chunks of any size', async (type) => {
    const queue = await rabbitmq.newQueue([Buffer.from('{"id'), ...numbered(3000)], { 'x-queue-type': type });
    const items = [];
    const collect = async (chunk) => {
      items.push(...chunk);
      await rabbitmq.send(queue, [{ id: 'late' }]);
    };
    const app = await start((step) =>
      reading(step, queue)
        .write(() => collect)
        .chunk({ size: 2500 })
        .skip(SKIP_ALL),
    );
    const { id, status, warnings } = await app.run('rabbitmq');
    expect([status, warnings, items]).toEqual(['COMPLETED', [], numbered(3000)]);
    expect((await app.operator.rejects(id)).items).toMatchObject([{ file: queue, raw: '{"id' }]);
    expect((await rabbitmq.takeAll(queue)).map(({ value }) => value)).toEqual(Array(2).fill('{"id":"late"}'));
  });

  it('acknowledges just what is committed, although batch() has read further', async () => {
    const queue = await rabbitmq.newQueue(numbered(100));
    const failAt30 = (batches) => {
      if (batches.flat().some(({ id }) => id === 30)) throw new TypeError('Broken.');
    };
    const app = await start((step) =>
      reading(step, queue)
        .batch(7)
        .write(() => failAt30)
        .chunk({ size: 2 }),
    );
    expect(await app.run('rabbitmq')).toMatchObject({ status: 'FAILED', totals: { written: 28 } });
    expect((await rabbitmq.takeAll(queue)).map(({ value }) => JSON.parse(value))).toEqual(numbered(72, 28));
  });

  it('leaves every message in the queue after a check', async () => {
    const queue = await rabbitmq.newQueue(numbered(30));
    const app = await start((step) =>
      reading(step, queue)
        .write(() => () => {})
        .chunk({ size: 10 }),
    );
    const { id } = await app.launcher.check('rabbitmq');
    expect((await app.operator.wait(id)).totals.records).toBe(30);
    expect(await rabbitmq.count(queue)).toBe(30);
  });

  it('loses nothing when the connection is cut before an acknowledgement', async () => {
    const queue = await rabbitmq.newQueue(numbered(50));
    const { relay, broker } = await relayed();
    const items = [];
    const collect = async (chunk) => {
      if (items.push(...chunk) !== 20) return;
      relay.cutAll();
      await until(async () => (await rabbitmq.count(queue)) === 40);
    };
    const app = await start(
      (step) =>
        reading(step, queue)
          .write(() => collect)
          .chunk({ size: 10 }),
      broker,
    );
    const { status, warnings } = await app.run('rabbitmq');
    expect([status, warnings]).toEqual(['COMPLETED', [expect.stringContaining('had been delivered before')]]);
    expect(items).toEqual([...numbered(20), ...numbered(40, 10)]);
    expect(await rabbitmq.count(queue)).toBe(0);
  });

  it('sends a chunk again, under the same ids, when its confirms do not come', async () => {
    const queue = await rabbitmq.newQueue();
    const { relay, broker } = await relayed();
    relay.onRequest = (piece, link) => {
      link.holdsConfirms ||= relay.connections === 1 && piece.includes('{"id":25}');
    };
    relay.onAnswer = (_piece, link) => link.holdsConfirms && 'hold';
    const app = await start(writing(numbered(50), { queue }), broker);
    expect((await app.run('rabbitmq')).totals.written).toBe(50);
    const messages = await rabbitmq.takeAll(queue);
    expect(messages).toHaveLength(70);
    expect(new Set(messages.map(({ messageId, value }) => messageId + value)).size).toBe(50);
    expect(messages[0]).toMatchObject({ deliveryMode: 2, contentType: 'application/json' });
  });

  it('waits while a full queue refuses messages', async () => {
    const queue = await rabbitmq.newQueue(numbered(5), { 'x-max-length': 5, 'x-overflow': 'reject-publish' });
    let failures = 0;
    const listener = {
      async afterChunkError(error) {
        expect(error.message).toContain('a queue is full');
        failures++;
        await rabbitmq.channel.purgeQueue(queue);
      },
    };
    const app = await start((step) => writing(numbered(3), { queue })(step).listener(listener));
    expect([(await app.run('rabbitmq')).status, failures, await rabbitmq.count(queue)]).toEqual(['COMPLETED', 1, 3]);
  });

  it('rejects an item that reaches no queue, is too large, or has no id', async () => {
    const queue = await rabbitmq.newQueue();
    await rabbitmq.channel.bindQueue(queue, 'amq.direct', queue);
    const items = [
      { id: 1, to: queue, text: 'x'.repeat(1_100_000) },
      { id: 2, to: 'nowhere' },
      { id: 3, to: queue },
      { to: queue },
    ];
    const app = await start(
      writing(items, { exchange: 'amq.direct', routingKey: ({ to }) => to, messageId: ({ id }) => id }),
    );
    const { id } = await app.run('rabbitmq');
    expect((await app.operator.rejects(id)).items.map(({ errors }) => errors[0].message)).toEqual([
      expect.stringContaining('the broker takes 1048576'),
      'no queue takes messages with the routing key "nowhere"',
      'the item has no text or number for its message id',
    ]);
    expect(await rabbitmq.takeAll(queue)).toMatchObject([{ messageId: '3' }]);
  });

  it.each([
    [{ queue: 'missing' }, {}, "no queue 'missing'"],
    [{ exchange: 'missing' }, {}, "no exchange 'missing'"],
    [{ exchange: 'amq.direct', routingKey: 'nowhere' }, {}, 'no queue takes messages'],
    [{ queue: 'missing' }, { password: 'wrong-secret' }, 'Login was refused'],
    [{ queue: 'missing' }, { pathname: '/missing' }, 'the virtual host does not exist'],
  ])('fails at once on %j with %j', async (options, change, problem) => {
    const address = Object.assign(new URL(url), change);
    const app = await start(writing([{}], options), { url: address.href });
    const execution = await app.run('rabbitmq');
    expect(execution.exitDescription).toContain(problem);
    expect(execution.steps[0].rollbackCount).toBeLessThan(2);
    expect(JSON.stringify(execution)).not.toContain(address.password);
  });
});
