import { Producer } from '@platformatic/kafka';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { z } from 'zod';
import { job, RecordError, readInTurn, TransientError } from '../../src/index.js';
import { kafkaPartitions, kafkaReader, kafkaWriter } from '../../src/kafka.js';
import { readSettings } from '../../src/server/settings.js';
import { tableWriter } from '../../src/sql.js';
import { checkReaderContract } from '../../src/testing.js';
import { KafkaClusters } from '../../src/connectors/messages/kafka/clusters.js';
import { startJobs } from '../support/app.js';
import { kafkaAt, numbered } from '../support/brokers.js';
import { describeEachDatabase, query, sqliteDatabases } from '../support/databases.js';
import { until } from '../support/process.js';
import { startRelay } from '../support/relay.js';
import { describeWith } from '../support/servers.js';

const SKIP_ALL = { on: [RecordError], limit: Infinity };

describe('KAFKA_CLUSTERS', () => {
  it.each([
    [{ brokers: 'host:9092' }, 'brokers must be a list'],
    [{ brokers: ['a:1', 'kafka://me:secret@host:9092'] }, 'broker 2 is not host:port'],
    [{ brokers: ['a:1'], password: 'secret' }, 'username and password must both be given'],
    [{ brokers: ['a:1'], username: 'me', password: 'secret', mechanism: 'secret' }, 'mechanism must be one of'],
    [{ brokers: ['a:1'], tls: { keyFile: 'secret' } }, 'tls.keyFile cannot be read (ENOENT)'],
  ])('names what is wrong with %j, and no secret', (main, problem) => {
    const read = () => readSettings({ KAFKA_CLUSTERS: JSON.stringify({ main }) });
    expect(read).toThrow(`KAFKA_CLUSTERS is wrong: Kafka cluster "main": ${problem}`);
    expect(read).not.toThrow('secret');
  });
});

describeWith('TEST_KAFKA_URL', 'Kafka', (url) => {
  let kafka;
  beforeAll(() => {
    kafka = kafkaAt(url);
  });

  async function start(define, options = {}) {
    const app = await startJobs([job('kafka').step('step', define)], {
      kafkaClusters: { main: kafka.cluster },
      ...options,
    });
    onTestFinished(app.close);
    return app;
  }
  const reading = (step, topic, options?) =>
    step.partition(kafkaPartitions({ cluster: 'main', topic })).read((run) => kafkaReader(run.partition, options));
  async function startReading(topic, options = {}, onChunk = () => {}) {
    const items = [];
    const collect = async (chunk) => {
      await onChunk(items);
      items.push(...chunk);
    };
    const app = await start((step) =>
      reading(step, topic, options)
        .write(() => collect)
        .chunk({ size: 10 })
        .skip(SKIP_ALL),
    );
    return { ...app, items };
  }
  const deleteBefore = (topic, offset) =>
    kafka.admin.deleteRecords({ topics: [{ name: topic, partitions: [{ partition: 0, offset }] }] });

  it('reads each partition in a partition of the step, up to its end at the start, through a restart', async () => {
    const topic = await kafka.newTopic(3);
    await kafka.send(topic, numbered(90));
    let hasFailed = false;
    const app = await startReading(topic, {}, (items) => {
      if (items.length >= 30 && !hasFailed) {
        hasFailed = true;
        throw new TypeError('Broken.');
      }
    });
    const failed = await app.run('kafka');
    expect(failed.status).toBe('FAILED');
    await kafka.send(topic, numbered(9, 90));
    expect((await app.restart(failed.id)).status).toBe('COMPLETED');
    expect(app.items.sort((a, b) => a.id - b.id)).toEqual(numbered(90));
    expect(failed.steps.filter(({ name }) => name !== 'step')).toHaveLength(3);
  });

  it('keeps the contract of a reader, over compressed batches', async () => {
    const topic = await kafka.newTopic();
    for (const [id, compression] of ['gzip', 'snappy', 'lz4'].entries()) {
      await kafka.send(topic, numbered(2, id * 2), { compression });
    }
    const clusters = new KafkaClusters({ main: kafka.cluster });
    const run = { resolve: () => clusters, signal: new AbortController().signal };
    const [partition] = await kafkaPartitions({ cluster: 'main', topic })(run);
    const items = await checkReaderContract({ reader: () => kafkaReader(partition), run, chunkSizes: [3] });
    expect(items).toEqual(numbered(6));
  });

  it('rejects the messages that it cannot read, and rounds no number', async () => {
    const topic = await kafka.newTopic();
    const texts = ['{"id":9007199254740993}', '{"id":', '[1]', '{"name":"x"}', '{"id":1,"id":2}'];
    await kafka.send(topic, [...texts.map((text) => Buffer.from(text)), Buffer.from([0xff, 0]), null]);
    const app = await startReading(topic, { row: z.object({ id: z.bigint() }) });
    const { id, totals } = await app.run('kafka');
    expect([app.items, totals.rejected]).toEqual([[{ id: 9007199254740993n }], 6]);
    const { items: rejects } = await app.operator.rejects(id);
    expect(rejects[0].file).toBe(`${topic} partition 0 offset 1`);
    expect(rejects.map(({ raw }) => raw)).toEqual([...texts.slice(1), 'base64:/wA=', '']);
  });

  it('gives decode the whole message, and rejects what it throws on', async () => {
    const topic = await kafka.newTopic();
    await kafka.send(topic, [Buffer.from('12'), Buffer.from('twelve')]);
    const decode = ({ value, offset, key, timestamp }) => ({ n: BigInt(value.toString()), offset, key, timestamp });
    const app = await startReading(topic, { decode });
    expect((await app.run('kafka')).totals).toMatchObject({ written: 1, rejected: 1 });
    expect(app.items).toMatchObject([{ n: 12n, offset: 0, key: null }]);
    expect(Math.abs(app.items[0].timestamp - Date.now())).toBeLessThan(120_000);
  });

  it('reads no message of an aborted or open transaction, however long it is', async () => {
    const topic = await kafka.newTopic();
    const producer = new Producer({ ...kafka.options, idempotent: true, transactionalId: topic });
    onTestFinished(() => producer.close());
    async function transact(end, ...batches) {
      const transaction = await producer.beginTransaction();
      for (const values of batches) await transaction.send({ messages: kafka.messagesFor(topic, values, 0) });
      await transaction[end]?.();
      return transaction;
    }
    const large = [{ id: -1, padding: 'x'.repeat(600_000) }];
    await transact('abort', [{ id: -2 }]);
    await transact('commit', [{ id: 0 }]);
    await transact('abort', [{ id: -3 }]);
    await kafka.send(topic, [{ id: 1 }]);
    await transact('abort', large, large, large);
    await transact('commit', [{ id: 2 }]);
    const open = await transact('none', [{ id: -4 }]);
    await until(async () => (await kafka.endsOf(topic, 1))[0] === 13n);
    const app = await startReading(topic);
    expect((await app.run('kafka')).status).toBe('COMPLETED');
    expect(app.items.map(({ id }) => id)).toEqual([0, 1, 2]);
    await open.abort();
  });

  it('fails when unread messages have been deleted, unless that is allowed', async () => {
    const topic = await kafka.newTopic();
    await kafka.send(topic, numbered(5));
    const options = { group: 'nightly' };
    const app = await startReading(topic, options);
    await app.run('kafka');
    await kafka.send(topic, numbered(5, 5));
    await deleteBefore(topic, 8n);
    const failed = await app.run('kafka');
    expect(failed.exitDescription).toContain('offsets 5 to 7 were deleted before they were read');
    options.allowDeleted = true;
    expect((await app.restart(failed.id)).warnings).toEqual([expect.stringContaining('offsets 5 to 7')]);
    expect(app.items.map(({ id }) => id)).toEqual([0, 1, 2, 3, 4, 8, 9]);
  });

  it('moves a group over aborted messages, so that their deletion fails no later launch', async () => {
    const topic = await kafka.newTopic();
    const producer = new Producer({ ...kafka.options, idempotent: true, transactionalId: topic });
    onTestFinished(() => producer.close());
    const app = await startReading(topic, { group: 'nightly' });
    await kafka.send(topic, numbered(1));
    await app.run('kafka');
    const transaction = await producer.beginTransaction();
    await transaction.send({ messages: kafka.messagesFor(topic, [{ id: -1 }], 0) });
    await transaction.abort();
    await until(async () => (await kafka.endsOf(topic, 1))[0] === 3n);
    const ended = await Promise.all([app.run('kafka'), app.run('kafka')]);
    await deleteBefore(topic, 3n);
    await kafka.send(topic, numbered(1, 1));
    ended.push(await app.run('kafka'));
    expect(ended).toMatchObject(Array(3).fill({ status: 'COMPLETED', exitDescription: '', warnings: [] }));
    expect(app.items).toEqual(numbered(2));
  });

  it('does not take a new topic of the same name for the one that it was reading', async () => {
    const topic = await kafka.newTopic();
    await kafka.send(topic, numbered(1));
    const app = await startReading(topic, {}, () => Promise.reject(new TypeError('Broken.')));
    const failed = await app.run('kafka');
    await kafka.admin.deleteTopics({ topics: [topic] });
    await until(() => kafka.newTopic(1, {}, topic).catch(() => false));
    expect((await app.restart(failed.id)).exitDescription).toContain('the topic has been deleted and made again');
  });

  it('refuses a group whose reader is closed before its last commit', async () => {
    const topic = await kafka.newTopic();
    await kafka.send(topic, numbered(1));
    const app = await start((step) =>
      step
        .partition(kafkaPartitions({ cluster: 'main', topic }))
        .read((run) => readInTurn(kafkaReader(run.partition, { group: 'nightly' })))
        .write(() => () => {}),
    );
    expect((await app.run('kafka')).exitDescription).toContain('Take it out of readInTurn');
  });

  describeEachDatabase('a group', (databases) => {
    it('loads each message once, over failed, restarted and overlapping launches, also through batch()', async () => {
      const topic = await kafka.newTopic(2);
      const databaseUrl = await databases.create();
      await query(databaseUrl, 'CREATE TABLE seen (id integer NOT NULL)');
      let failAt = 50;
      const unpack = (items) => {
        if (items.some(({ id }) => id === failAt)) throw new TypeError('Broken.');
        return items;
      };
      const app = await start(
        (step) =>
          reading(step, topic, { group: 'nightly' })
            .batch(3)
            .flatMap(unpack)
            .write(() => tableWriter('seen'))
            .chunk({ size: 4 }),
        { databaseUrl },
      );
      await kafka.send(topic, numbered(100));
      const failed = await app.run('kafka');
      expect(failed.status).toBe('FAILED');
      failAt = -1;
      await kafka.send(topic, numbered(200, 100));
      const ended = await Promise.all([app.run('kafka'), app.run('kafka')]);
      ended.push(await app.restart(failed.id), await app.run('kafka'));
      expect(ended.map(({ status }) => status)).toEqual(Array(4).fill('COMPLETED'));
      expect(await query(databaseUrl, 'SELECT id FROM seen ORDER BY id')).toEqual(numbered(300));
    });
  });

  /** A relay that puts its own port into the broker's answers, so that the client stays with it. */
  async function relayed() {
    const relay = await startRelay(url);
    onTestFinished(relay.close);
    const addressOf = (port) => Buffer.from([...Buffer.from(new URL(url).hostname), 0, 0, port >> 8, port & 0xff]);
    const brokerAddress = addressOf(Number(new URL(url).port));
    relay.onAnswer = (piece) => {
      const index = piece.indexOf(brokerAddress);
      if (index >= 0) addressOf(relay.port).copy(piece, index);
    };
    return { relay, main: { brokers: [`127.0.0.1:${relay.port}`], timeoutSeconds: 1 } };
  }

  it.each([
    ['the step goes back', (step) => step],
    ['the read is retried', (step) => step.retry({ on: [TransientError], limit: 3 })],
  ])('loads each message once when connections break in the middle of a fetch, and %s', async (_, withRules) => {
    const topic = await kafka.newTopic();
    const messages = numbered(80).map(({ id }) => ({ id, text: 'x'.repeat(50_000) }));
    for (let start = 0; start < 80; start += 8) await kafka.send(topic, messages.slice(start, start + 8));
    const databaseUrl = await sqliteDatabases.create();
    await query(databaseUrl, 'CREATE TABLE seen (id integer NOT NULL)');
    const { relay, main } = await relayed();
    const [redirect, faults] = [relay.onAnswer, ['cut', 'reset', 'hold']];
    relay.onAnswer = (piece, link) => {
      redirect(piece);
      link.bytes = (link.bytes ?? 0) + piece.length;
      // The first fetch of a connection gets through, and the second does not.
      if (link.bytes > 1_300_000) return (link.fault ??= faults.shift());
    };
    const define = (step) =>
      reading(step, topic, { group: 'cut', decode: ({ json }) => ({ id: json().id }) })
        .write(() => tableWriter('seen'))
        .chunk({ size: 7 });
    const app = await start((step) => withRules(define(step)), { databaseUrl, kafkaClusters: { main } });
    const { status, exitDescription } = await app.run('kafka');
    expect([status, exitDescription, faults]).toEqual(['COMPLETED', '', []]);
    expect(await query(databaseUrl, 'SELECT id FROM seen ORDER BY id')).toEqual(numbered(80));
  });

  const writing = (items, options) => (step) =>
    step
      .read(() => items)
      .write(() => kafkaWriter({ cluster: 'main', ...options }))
      .skip(SKIP_ALL);

  it("sends each key to the partition that Kafka's Java client chooses, in order, and rejects what cannot be sent", async () => {
    const topic = await kafka.newTopic(7, { 'max.message.bytes': '2000' });
    const good = numbered(60).map(({ id }) => ({ id, key: ['21', 'foobar', 'abc'][id % 3] }));
    const bad = [{ key: 'abc', text: 'x'.repeat(3000) }, { key: undefined }, { key: 'abc', id: NaN }];
    const app = await start(writing(good.toSpliced(20, 0, ...bad), { topic, key: ({ key }) => key }));
    const { id, totals } = await app.run('kafka');
    expect(totals).toMatchObject({ written: 60, rejected: 3 });
    expect((await app.operator.rejects(id)).items[0].errors[0].message).toContain('larger than the topic');
    const messages = await kafka.readAll(topic);
    for (const [key, javaHash] of Object.entries({ 21: -973932308, foobar: -790332482, abc: 479470107 })) {
      const ofKey = messages.filter((message) => message.key === key);
      expect(ofKey.map(({ value }) => JSON.parse(value))).toEqual(good.filter((item) => item.key === key));
      expect(new Set(ofKey.map(({ partition }) => partition))).toEqual(new Set([(javaHash & 0x7fffffff) % 7]));
    }
  });

  it('sends a chunk again, under the same ids, when its acknowledgement is lost', async () => {
    const topic = await kafka.newTopic();
    const { relay, main } = await relayed();
    const [redirect, faults] = [relay.onAnswer, ['reset']];
    relay.onRequest = (piece, link) => void (link.hasSent ||= piece.includes('chunkwise-id'));
    relay.onAnswer = (piece, link) => (link.hasSent ? faults.shift() : redirect(piece));
    const app = await start(writing(numbered(5), { topic }), { kafkaClusters: { main } });
    expect((await app.run('kafka')).status).toBe('COMPLETED');
    const messages = await kafka.readAll(topic);
    expect([messages.length, messages.slice(5)]).toEqual([10, messages.slice(0, 5)]);
  });

  it('names a missing topic, and does not make it', async () => {
    const reader = await startReading('missing');
    const writer = await start(writing([{}], { topic: 'missing' }));
    for (const app of [reader, writer]) {
      expect((await app.run('kafka')).exitDescription).toContain('"main", topic "missing": there is no such topic');
    }
    expect(await kafka.admin.listTopics()).not.toContain('missing');
  });

  describeWith('TEST_KAFKA_LOGIN_URL', 'with TLS and a password', (loginUrl) => {
    const { host, username, password, pathname: caFile } = new URL(loginUrl);
    it.each([
      [{}, ''],
      [{ password: 'wrong-secret' }, 'the login was refused'],
      [{ tls: true }, 'self-signed certificate'],
    ])('sends with %j, or says why not', async (change, problem) => {
      const topic = await kafka.newTopic();
      const main = { brokers: [host], username, password, tls: { caFile }, ...change };
      const app = await start(writing([{}], { topic }), { kafkaClusters: { main } });
      const execution = await app.run('kafka');
      expect(execution.exitDescription).toContain(problem);
      expect(JSON.stringify(execution)).not.toContain(main.password);
      expect(await kafka.endsOf(topic)).toEqual([problem ? 0n : 1n]);
    });

    // The first piece begins the TLS handshake, and the next ones carry the login. An uncaught error fails the test run.
    it.each([2, 3])('goes on when the connection is reset at piece %i of its login', async (pieceNumber) => {
      const topic = await kafka.newTopic();
      const relay = await startRelay(loginUrl);
      onTestFinished(relay.close);
      let pieces = 0;
      relay.onRequest = () => (++pieces === pieceNumber ? 'reset' : undefined);
      const main = { brokers: [`127.0.0.1:${relay.port}`], username, password, tls: { caFile } };
      const app = await start(writing([{}], { topic }), { kafkaClusters: { main } });
      expect(await app.run('kafka')).toMatchObject({ status: 'COMPLETED', exitDescription: '' });
      expect([relay.connections, await kafka.endsOf(topic)]).toEqual([2, [1n]]);
    });
  });
});
