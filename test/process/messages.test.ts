import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { kafkaAt, numbered, rabbitmqAt } from '../support/brokers.js';
import { query, serverDatabases } from '../support/databases.js';
import { startProcess } from '../support/process.js';
import { describeWith } from '../support/servers.js';

const APP = fileURLToPath(new URL('messages-app.js', import.meta.url));
const TABLES = ['kafka_to_sql', 'rabbitmq_before_commit', 'rabbitmq_before_ack'];
const OTHER_TABLES = ['kafka_to_other', 'rabbitmq_to_other'];

function describeWithServers(title, suite) {
  describeWith('TEST_KAFKA_URL', title, (kafkaUrl) =>
    describeWith('TEST_RABBITMQ_URL', 'with RabbitMQ', (rabbitmqUrl) =>
      describeWith('TEST_POSTGRES_URL', 'and PostgreSQL', (postgresUrl) => suite(kafkaUrl, rabbitmqUrl, postgresUrl)),
    ),
  );
}

describeWithServers('after a kill in the third chunk of ten records, Kafka', (kafkaUrl, rabbitmqUrl, postgresUrl) => {
  let kafka, rabbitmq, names, successor, databaseUrl, otherUrl;
  const executions = {};

  beforeAll(async () => {
    const databases = serverDatabases('postgres', postgresUrl);
    [databaseUrl, otherUrl] = [await databases.create(), await databases.create()];
    // The tables have no key, so that they would show a record that came twice.
    const creating = (tables) => tables.map((table) => `CREATE TABLE ${table} (id integer)`);
    await query(databaseUrl, ...creating(TABLES));
    await query(otherUrl, ...creating(OTHER_TABLES));
    kafka = kafkaAt(kafkaUrl);
    rabbitmq = await rabbitmqAt(rabbitmqUrl);
    const topic = await kafka.newTopic(2);
    await kafka.send(topic, numbered(100));
    names = {
      kafka_to_sql: topic,
      kafka_to_other: topic,
      to_kafka: await kafka.newTopic(2),
      rabbitmq_before_commit: await rabbitmq.newQueue(numbered(100), { 'x-queue-type': 'quorum' }),
      rabbitmq_before_ack: await rabbitmq.newQueue(numbered(100)),
      rabbitmq_to_other: await rabbitmq.newQueue(numbered(100)),
      to_rabbitmq: await rabbitmq.newQueue(),
    };
    const variables = {
      NAMES: JSON.stringify(names),
      DATABASE_URL: databaseUrl,
      DATA_SOURCES: `other=${otherUrl}`,
      DATABASE_POOL_SIZE: '40',
      JOB_CONCURRENCY: '10',
      KAFKA_CLUSTERS: JSON.stringify({ main: kafka.cluster }),
      RABBITMQ_BROKERS: JSON.stringify({ main: { url: rabbitmqUrl } }),
    };
    const doomed = await startProcess({ ...variables, DOOMED: '1' }, APP);
    for (const name of Object.keys(names)) {
      executions[name] = await doomed.launch(name, undefined, {}, { wait: 0 });
    }
    expect(await doomed.exited).toBe('SIGKILL');
    await kafka.send(topic, numbered(10, 100));
    // Other messages then stand at the positions that the other database has committed and the checkpoint has not.
    const requeued = await rabbitmq.takeAll(names.rabbitmq_to_other);
    await rabbitmq.send(names.rabbitmq_to_other, requeued.map(({ value }) => JSON.parse(value)).reverse());
    successor = await startProcess({ ...variables, DATA_DIR: doomed.dataDir }, APP);
    for (const [name, { id }] of Object.entries(executions)) {
      executions[name] = await successor.execution(id, 60);
      expect(executions[name]).toMatchObject({ jobName: name, status: 'COMPLETED' });
    }
  });

  const rowsOf = (table) =>
    query(TABLES.includes(table) ? databaseUrl : otherUrl, `SELECT id FROM ${table} ORDER BY id`);
  const WITH_THIRD_CHUNK_TWICE = [...numbered(100), ...numbered(10, 20)].sort((a, b) => a.id - b.id);

  it.each(['kafka_to_sql', 'kafka_to_other'])('%s has each message up to the end at its start once', async (table) => {
    expect(await rowsOf(table)).toEqual(numbered(100));
    expect(executions[table].totals).toMatchObject({ records: 100, written: 100 });
  });

  it("the group's next launch loads just the later messages", async () => {
    await successor.launch('kafka_to_sql');
    expect(await rowsOf('kafka_to_sql')).toEqual(numbered(110));
  });

  it('a queue loses nothing, and repeats a chunk only if that had committed', async () => {
    expect(await rowsOf('rabbitmq_before_commit')).toEqual(numbered(100));
    expect(await rowsOf('rabbitmq_before_ack')).toEqual(WITH_THIRD_CHUNK_TWICE);
    expect(await rowsOf('rabbitmq_to_other')).toEqual(WITH_THIRD_CHUNK_TWICE);
    for (const name of ['rabbitmq_before_commit', 'rabbitmq_before_ack', 'rabbitmq_to_other']) {
      expect(await rabbitmq.count(names[name])).toBe(0);
    }
  });

  it.each([
    ['key', () => kafka.readAll(names.to_kafka)],
    ['messageId', () => rabbitmq.takeAll(names.to_rabbitmq)],
  ])('a writer sends the third chunk twice, each record under one %s of its own', async (field, readAll) => {
    const messages = await readAll();
    expect(messages.map(({ value }) => JSON.parse(value)).sort((a, b) => a.id - b.id)).toEqual(WITH_THIRD_CHUNK_TWICE);
    expect(new Set(messages.map((message) => message[field])).size).toBe(100);
    expect(new Set(messages.map((message) => message[field] + message.value)).size).toBe(100);
  });
});
