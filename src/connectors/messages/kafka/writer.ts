import type * as Kafka from '@platformatic/kafka';
import { waitForAll } from '../../../core/concurrency.js';
import { ConstraintError } from '../../../core/errors.js';
import type { StepRun } from '../../../core/run.js';
import type { ItemPosition, ItemWriter, Refusal, WriteContext } from '../../../core/writer.js';
import { buildMessages, type Indexed } from '../../deliverable-items.js';
import { checkIdentifier, encodeItem, type MessageWriterOptions } from '../encoding.js';
import { hasProtocolError } from './errors.js';
import { TopicClient } from './topic-client.js';
import type { KafkaTopic } from './types.js';

/** Options of `kafkaWriter`. */
export interface KafkaWriterOptions<Item> extends KafkaTopic, MessageWriterOptions<Item> {
  /** The message's key, which chooses its partition. By default, the id in its `chunkwise-id` header. */
  readonly key?: (item: Item) => string | number | bigint;
  /** None by default. */
  readonly compression?: 'gzip' | 'snappy' | 'lz4';
}

const ID_HEADER = Buffer.from('chunkwise-id');
const ALL_REPLICAS = -1;
/** Half of what a topic takes by default. */
const MAX_BATCH_BYTES = 512 * 1024;
/** Clears the sign of a hash, as Kafka's Java client does. */
const POSITIVE_MASK = 0x7fffffff;

type Message = Indexed<{ readonly id: string; readonly key: Buffer; readonly value: Buffer }>;

/**
 * Sends items to a topic, last in the chunk and at least once. A replay repeats each message's key and `chunkwise-id`.
 *
 * @example
 * step.read(() => entityReader(Order)).write(() => kafkaWriter({ cluster: 'main', topic: 'orders', key: ({ id }) => id }));
 */
export function kafkaWriter<Item>(options: KafkaWriterOptions<Item>): ItemWriter<Item> {
  let run: StepRun;
  let producer: TopicClient<Kafka.Producer>;
  let partitionCount: number;

  function messageFor(item: Item, position: ItemPosition) {
    const { id, body } = encodeItem(item, position, run.streamKey, options);
    const key = options.key ? checkIdentifier(options.key(item), 'key') : id;
    return { id, key: Buffer.from(key), value: body };
  }

  /** Groups messages by the partition to which Kafka's Java client would send their keys. */
  function groupByPartition(messages: readonly Message[]): Map<number, Message[]> {
    const groups = new Map<number, Message[]>();
    for (const message of messages) {
      const partition = (producer.library.murmur2(message.key) & POSITIVE_MASK) % partitionCount;
      const group = groups.get(partition) ?? [];
      group.push(message);
      groups.set(partition, group);
    }
    return groups;
  }

  /** Sends messages in order. A partition takes a batch whole or not at all, so one that is too large goes in halves. */
  async function send(partition: number, messages: readonly Message[], refusals: Refusal[]): Promise<void> {
    const bytes = messages.reduce((sum, { key, value }) => sum + key.length + value.length, 0);
    const isWorthTrying = bytes <= MAX_BATCH_BYTES || messages.length === 1;
    if (isWorthTrying && (await sendUnlessTooLarge(partition, messages))) {
      return;
    }
    if (messages.length === 1) {
      const error = new ConstraintError(
        `its message of ${bytes} bytes is larger than the topic ${options.topic} takes`,
      );
      refusals.push({ index: messages[0]!.index, error });
      return;
    }
    const middle = Math.floor(messages.length / 2);
    await send(partition, messages.slice(0, middle), refusals);
    await send(partition, messages.slice(middle), refusals);
  }

  async function sendUnlessTooLarge(partition: number, messages: readonly Message[]): Promise<boolean> {
    const { topic, compression } = options;
    const records = messages.map(({ id, key, value }) => {
      const headers = new Map([[ID_HEADER, Buffer.from(id)]]);
      return { topic, partition, key, value, headers };
    });
    try {
      await producer.call(producer.client.send({ messages: records, acks: ALL_REPLICAS, compression }));
      return true;
    } catch (error) {
      if (hasProtocolError(error, 'MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE')) {
        return false;
      }
      throw error;
    }
  }

  return {
    async open(_state, stepRun) {
      run = stepRun;
      producer = await TopicClient.create(options, run, ({ Producer }, settings) => new Producer(settings));
      const topic = await producer.describe();
      partitionCount = topic.partitionsCount;
    },
    async deliver(items: readonly Item[], context: WriteContext) {
      const { messages, refusals } = buildMessages(items, context, messageFor);
      const groups = [...groupByPartition(messages)];
      await waitForAll(groups.map(([partition, group]) => send(partition, group, refusals)));
      return refusals.sort((a, b) => a.index - b.index);
    },
    close: () => producer?.close(),
  };
}
