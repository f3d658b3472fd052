import type * as Kafka from '@platformatic/kafka';
import { TransientError } from '../../../core/errors.js';
import type { StepRun } from '../../../core/run.js';
import { TopicClient } from './topic-client.js';
import type { KafkaMessage, KafkaPartition, KafkaTopic } from './types.js';

// These values are those of Kafka's protocol.
const EARLIEST = -2n;
const LATEST = -1n;
const READ_COMMITTED = 1;
const UNKNOWN_EPOCH = -1;
const NO_SESSION = { id: 0, epoch: -1 };
const BATCH_FLAGS = { logAppendTime: 0x08, transactional: 0x10, control: 0x20 };

const MAX_WAIT_MS = 500;
/** A broker sends a larger batch all the same if it is the first. */
const FETCH_BYTES = 1024 * 1024;

export type LogMessage = Omit<KafkaMessage, 'json'>;

/** Reads a topic by offset, outside any consumer group. It shows only what producers have committed. */
export class TopicLog {
  private constructor(private readonly consumer: TopicClient<Kafka.Consumer>) {}

  static async create(topic: KafkaTopic, run: StepRun): Promise<TopicLog> {
    // The library requires a group's name, but joins the group only in `consume`.
    const consumer = await TopicClient.create(
      topic,
      run,
      ({ Consumer }, options) => new Consumer({ ...options, groupId: 'chunkwise' }),
    );
    return new TopicLog(consumer);
  }

  get subject(): string {
    return this.consumer.subject;
  }

  /** The offsets that each partition has now. The end is before the first transaction that is still open. */
  async listPartitions(): Promise<Omit<KafkaPartition, keyof KafkaTopic>[]> {
    const { id: topicId } = await this.consumer.describe();
    const starts = await this.listOffsets(EARLIEST);
    const ends = await this.listOffsets(LATEST);
    return starts.map((startOffset, partition) => ({ topicId, partition, startOffset, endOffset: ends[partition]! }));
  }

  /**
   * Fetches the next messages from `offset` on, and returns the offset to go on from. There may be no messages, since
   * markers and aborted transactions have offsets too.
   */
  async fetch(
    { topicId, partition }: KafkaPartition,
    offset: number,
  ): Promise<{ messages: LogMessage[]; next: number }> {
    const { consumer } = this;
    const { partitions, brokers } = await consumer.describe();
    const leader = brokers.get(partitions[partition]?.leader ?? -1);
    if (!leader) {
      throw new TransientError(`${this.subject}: partition ${partition} has no leader.`);
    }
    const connection = await consumer.call(consumer.client.connections.get(leader));
    const request = {
      partition,
      fetchOffset: BigInt(offset),
      partitionMaxBytes: FETCH_BYTES,
      currentLeaderEpoch: UNKNOWN_EPOCH,
      lastFetchedEpoch: UNKNOWN_EPOCH,
    };
    // The consumer's own `fetch` lets aborted messages through if their transaction ends in a later response, or if its
    // producer has aborted twice. Version 13 is the first that names a topic by its id.
    const { responses } = await consumer.call(
      consumer.library.fetchV13.api.async(
        connection,
        MAX_WAIT_MS,
        1,
        FETCH_BYTES,
        READ_COMMITTED,
        NO_SESSION.id,
        NO_SESSION.epoch,
        [{ topicId, partitions: [request] }],
        [],
        '',
      ),
    );
    const { records: batches = [], abortedTransactions = [] } = responses[0]?.partitions[0] ?? {};
    const lastBatch = batches.at(-1);
    if (!lastBatch) {
      throw new TransientError(`${this.subject}: partition ${partition} has nothing at offset ${offset}.`);
    }
    const messages = committedBatches(batches, abortedTransactions).flatMap((batch) => messagesOf(batch, partition));
    return {
      // A batch is always sent whole, so it may begin before the offset.
      messages: messages.filter((message) => message.offset >= offset),
      next: Number(lastBatch.firstOffset) + lastBatch.lastOffsetDelta + 1,
    };
  }

  close(): Promise<void> {
    return this.consumer.close();
  }

  private async listOffsets(timestamp: bigint): Promise<number[]> {
    const { client, topic } = this.consumer;
    const request = { topics: [topic], timestamp, isolationLevel: READ_COMMITTED };
    const offsets = await this.consumer.call(client.listOffsets(request));
    return offsets.get(topic)!.map(Number);
  }
}

/** Leaves out the markers that end transactions, and each batch from an aborted transaction's start to its marker. */
function committedBatches(
  batches: readonly Kafka.RecordsBatch[],
  abortedTransactions: readonly { producerId: bigint; firstOffset: bigint }[],
): Kafka.RecordsBatch[] {
  const upcomingAborts = abortedTransactions.toSorted((a, b) => Number(a.firstOffset - b.firstOffset));
  const abortingProducers = new Set<bigint>();
  const committed: Kafka.RecordsBatch[] = [];
  for (const batch of batches) {
    const lastOffset = batch.firstOffset + BigInt(batch.lastOffsetDelta);
    while (upcomingAborts[0] && upcomingAborts[0].firstOffset <= lastOffset) {
      abortingProducers.add(upcomingAborts.shift()!.producerId);
    }
    if (batch.attributes & BATCH_FLAGS.control) {
      abortingProducers.delete(batch.producerId);
      continue;
    }
    const isAborted = batch.attributes & BATCH_FLAGS.transactional && abortingProducers.has(batch.producerId);
    if (!isAborted) {
      committed.push(batch);
    }
  }
  return committed;
}

function messagesOf(batch: Kafka.RecordsBatch, partition: number): LogMessage[] {
  const firstOffset = Number(batch.firstOffset);
  const hasBrokerTime = batch.attributes & BATCH_FLAGS.logAppendTime;
  return batch.records.map(({ key, value, headers, offsetDelta, timestampDelta }) => ({
    key,
    value,
    headers: Object.fromEntries(headers.map(([name, headerValue]) => [String(name), headerValue])),
    partition,
    offset: firstOffset + offsetDelta,
    timestamp: new Date(Number(hasBrokerTime ? batch.maxTimestamp : batch.firstTimestamp + timestampDelta)),
  }));
}
