import { randomBytes } from 'node:crypto';
import { Admin, Consumer, Producer, stringDeserializers } from '@platformatic/kafka';
import { connect } from 'amqplib';
import { afterFile } from './cleanups.js';
import { until } from './process.js';

const newName = () => `test-${randomBytes(6).toString('hex')}`;
const bodyOf = (value) => (Buffer.isBuffer(value) ? value : Buffer.from(JSON.stringify(value)));

/** The numbers from `start` on, as records. */
export const numbered = (count: number, start = 0) => Array.from({ length: count }, (_, n) => ({ id: start + n }));

/** The test's own access to Kafka. Its topics are deleted after the test file. */
export function kafkaAt(url: string) {
  const { host } = new URL(url);
  const options = { clientId: 'test', bootstrapBrokers: [host], retries: 100, retryDelay: 100, timeout: 30_000 };
  const admin = new Admin(options);
  const producer = new Producer({ ...options });
  const topics = new Set<string>();
  afterFile(async () => {
    if (topics.size > 0) await admin.deleteTopics({ topics: [...topics] });
    await Promise.all([admin.close(), producer.close()]);
  });
  const messagesFor = (topic, values, partition) =>
    values.map((value, index) => ({
      topic,
      partition: partition ?? index,
      value: value === null ? undefined : bodyOf(value),
    }));
  async function withConsumer(work) {
    const consumer = new Consumer({ ...options, groupId: newName(), deserializers: stringDeserializers });
    return work(consumer).finally(() => consumer.close(true));
  }
  const endsOf = (topic, isolationLevel = 0) =>
    withConsumer(async (consumer) => (await consumer.listOffsets({ topics: [topic], isolationLevel })).get(topic));
  return {
    admin,
    options,
    messagesFor,
    endsOf,
    cluster: { brokers: [host] },
    async newTopic(partitions = 1, configs = {}, topic = newName()) {
      const entries = Object.entries(configs).map(([name, value]) => ({ name, value }));
      await admin.createTopics({ topics: [topic], partitions, replicas: 1, configs: entries });
      topics.add(topic);
      await until(() => endsOf(topic).catch(() => false), 'the topic');
      return topic;
    },
    /** Without a partition, the values are dealt out in turn. */
    send: (topic, values, { partition, compression } = {}) =>
      producer.send({ messages: messagesFor(topic, values, partition), acks: -1, compression }),
    /** Reads a whole topic with the library's own consumer. */
    async readAll(topic) {
      const count = Number((await endsOf(topic)).reduce((sum, end) => sum + end));
      return withConsumer(async (consumer) => {
        const messages = [];
        if (count === 0) return messages;
        const stream = await consumer.consume({
          topics: [topic],
          mode: 'earliest',
          maxWaitTime: 100,
          autocommit: false,
        });
        for await (const { key, value, headers, partition } of stream) {
          if (messages.push({ key, value, partition, id: headers.get('chunkwise-id') }) === count) break;
        }
        return messages;
      });
    },
  };
}

/** The test's own access to RabbitMQ. Its queues are deleted after the test file. */
export async function rabbitmqAt(url: string) {
  const connection = await connect(url, { noDelay: true });
  const channel = await connection.createConfirmChannel();
  const queues = [];
  afterFile(async () => {
    for (const queue of queues) await channel.deleteQueue(queue);
    await connection.close();
  });
  async function send(queue, values) {
    for (const value of values) channel.sendToQueue(queue, bodyOf(value), { persistent: true });
    await channel.waitForConfirms();
  }
  return {
    channel,
    send,
    async newQueue(values = [], settings = {}) {
      const { queue } = await channel.assertQueue(newName(), { durable: true, arguments: settings });
      queues.push(queue);
      await send(queue, values);
      return queue;
    },
    count: async (queue) => (await channel.checkQueue(queue)).messageCount,
    async takeAll(queue) {
      const messages = [];
      for (let message; (message = await channel.get(queue, { noAck: true }));) {
        messages.push({ ...message.properties, value: message.content.toString() });
      }
      return messages;
    },
  };
}
