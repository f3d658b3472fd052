import { FatalError } from '../../../core/errors.js';
import type { Json } from '../../../core/json.js';
import type { BadRecord, ItemReader, ReadBatch, ReadBudget } from '../../../core/reader.js';
import type { StepRun, Transaction } from '../../../core/run.js';
import { attemptOf } from '../../../core/step/step-attempt.js';
import { createDecoder, type MessageReaderOptions, rawTextOf } from '../decoding.js';
import { PositionMarks } from '../position-marks.js';
import { GroupOffset } from './group-offset.js';
import { type LogMessage, TopicLog } from './topic-log.js';
import type { KafkaMessage, KafkaPartition, KafkaTopic } from './types.js';

/** Options of `kafkaReader`. */
export interface KafkaReaderOptions<Row extends object = object> extends MessageReaderOptions<KafkaMessage, Row> {
  /**
   * Launches with the same group go on where the last one stopped. Without a group, each reads the whole topic.
   * The group's offsets are kept in the repository's database, not in Kafka.
   */
  readonly group?: string;
  /** True goes on, with a warning, when Kafka has deleted messages before they were read. By default the step fails. */
  readonly allowDeleted?: boolean;
}

/** Lists a topic's partitions for `step.partition`, with the offsets at which they end when the step starts. */
export function kafkaPartitions(source: KafkaTopic): (run: StepRun) => Promise<KafkaPartition[]> {
  const { cluster, topic } = source;
  return async (run) => {
    const log = await TopicLog.create(source, run);
    try {
      const partitions = await log.listPartitions();
      return partitions.map((partition) => ({ cluster, topic, ...partition }));
    } finally {
      await log.close();
    }
  };
}

/**
 * Reads one partition of a topic. Its offset is the step's checkpoint, so each message goes into SQL exactly once.
 *
 * @example
 * step
 *   .partition(kafkaPartitions({ cluster: 'main', topic: 'orders' }))
 *   .read(({ partition }) => kafkaReader(partition, { row: Order, group: 'load-orders' }))
 *   .write(() => entityWriter(Order));
 */
export function kafkaReader<Row extends object = Record<string, unknown>>(
  partition: KafkaPartition,
  options: KafkaReaderOptions<Row> = {},
): ItemReader<Row> {
  if (typeof partition?.endOffset !== 'number') {
    throw new FatalError('kafkaReader takes run.partition, in a step that is divided by kafkaPartitions.');
  }
  return new KafkaReader(partition, options);
}

class KafkaReader<Row extends object> implements ItemReader<Row, string> {
  readonly readAhead = true;
  private readonly marks: PositionMarks;
  private log?: TopicLog;
  private groupOffset?: GroupOffset;
  private decode!: (message: LogMessage) => Row | BadRecord;
  /** The messages that have been fetched and not yet returned. */
  private fetched: LogMessage[] = [];
  private fetchOffset = 0;
  private firstOffset = 0;
  /** The group's offset, for as long as reading began exactly there and has found no message. */
  private idleGroupOffset?: GroupOffset;

  constructor(
    private readonly partition: KafkaPartition,
    private readonly options: KafkaReaderOptions<Row>,
  ) {
    this.marks = new PositionMarks(`kafka-${partition.topicId}-${partition.partition}`);
  }

  async open(state: string | undefined, run: StepRun): Promise<void> {
    const { partition, options } = this;
    this.decode = createDecoder(options, partition.topic, run);
    this.log = await TopicLog.create(partition, run);
    this.firstOffset = partition.startOffset;
    if (options.group !== undefined) {
      await this.joinGroup(options.group, run);
    }
    const offset = Math.max(this.marks.findIn(state) ?? 0, this.firstOffset);
    this.fetchOffset = await this.checkOffset(this.log, offset, run);
    this.fetched = [];
    if (this.fetchOffset !== this.firstOffset) {
      this.idleGroupOffset = undefined;
    }
  }

  async read(limit: number, budget: ReadBudget): Promise<ReadBatch<Row>> {
    await this.fetchIfEmpty();
    await this.skipGroupIfNoMessages();
    let count = 0;
    let bytes = 0;
    while (count < Math.min(limit, this.fetched.length) && (count === 0 || bytes < budget.bytes)) {
      bytes += this.fetched[count]!.value?.length ?? 0;
      count++;
    }
    const messages = this.fetched.splice(0, count);
    // This moves the checkpoint past any markers that follow. Their deletion would look like that of unread messages.
    await this.fetchIfEmpty();
    const { topic, partition } = this.partition;
    return {
      items: messages.map(this.decode),
      bytes,
      key: (index) => this.marks.markOf(messages[index]!.offset + 1),
      origin(index) {
        const { offset, value } = messages[index]!;
        return { file: `${topic} partition ${partition} offset ${offset}`, raw: rawTextOf(value) };
      },
    };
  }

  checkpoint(): string {
    return this.marks.markOf(this.nextOffset);
  }

  progress(): number {
    const total = this.partition.endOffset - this.firstOffset;
    return total > 0 ? Math.min((this.nextOffset - this.firstOffset) / total, 1) : 1;
  }

  async close(): Promise<void> {
    const { log } = this;
    this.log = undefined;
    await log?.close();
  }

  private get nextOffset(): number {
    return this.fetched[0]?.offset ?? this.fetchOffset;
  }

  private async joinGroup(group: string, run: StepRun): Promise<void> {
    // After a retried read, the chunk still holds messages. Its commit must notice if another launch has taken them.
    if (this.groupOffset && attemptOf(run)?.readerCommitHooks.has(this.advanceGroup)) {
      this.firstOffset = this.groupOffset.current;
      return;
    }
    this.groupOffset = new GroupOffset(group, this.partition, run);
    this.firstOffset = await this.groupOffset.load();
    if (!run.check) {
      attemptOf(run)?.readerCommitHooks.add(this.advanceGroup);
      this.idleGroupOffset = this.groupOffset;
    }
  }

  /**
   * A launch that finds only markers and aborted messages commits no chunk. If the group stayed before them, their
   * deletion would fail a later launch as that of unread messages.
   */
  private async skipGroupIfNoMessages(): Promise<void> {
    if (this.fetched.length === 0) {
      await this.idleGroupOffset?.skipTo(this.fetchOffset);
    }
    this.idleGroupOffset = undefined;
  }

  private readonly advanceGroup = async (readerState: Json | undefined, transaction: Transaction): Promise<void> => {
    if (!this.log) {
      throw new FatalError(
        'A kafkaReader with a group must stay open until its last commit. Take it out of readInTurn.',
      );
    }
    await this.groupOffset?.advance(this.marks.findIn(readerState) ?? 0, transaction);
  };

  /** Returns the offset to read from, once it is sure that the topic still has what the step is to read. */
  private async checkOffset(log: TopicLog, offset: number, run: StepRun): Promise<number> {
    const { topicId, partition, endOffset } = this.partition;
    const current = (await log.listPartitions())[partition];
    const subject = `${log.subject}, partition ${partition}`;
    if (current?.topicId !== topicId) {
      throw new FatalError(`${subject}: the topic has been deleted and made again. Launch the job anew.`);
    }
    if (offset > current.endOffset) {
      throw new FatalError(`${subject}: it ends at offset ${current.endOffset}, but had been read up to ${offset}.`);
    }
    const firstAvailable = Math.min(current.startOffset, endOffset);
    if (offset >= firstAvailable) {
      return offset;
    }
    const problem = `${subject}: offsets ${offset} to ${firstAvailable - 1} were deleted before they were read`;
    if (!this.options.allowDeleted) {
      throw new FatalError(`${problem}. Set allowDeleted to go on without them.`);
    }
    run.warn(problem);
    return firstAvailable;
  }

  private async fetchIfEmpty(): Promise<void> {
    const { endOffset } = this.partition;
    while (this.fetched.length === 0 && this.fetchOffset < endOffset) {
      const { messages, next } = await this.log!.fetch(this.partition, this.fetchOffset);
      this.fetched = messages.filter(({ offset }) => offset < endOffset);
      this.fetchOffset = Math.min(next, endOffset);
    }
  }
}
