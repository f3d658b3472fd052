import { randomUUID } from 'node:crypto';
import type { ConfirmChannel, Message } from 'amqplib';
import type { StepListener } from '../../../core/listeners.js';
import type { BadRecord, ItemReader, ReadBatch, ReadBudget } from '../../../core/reader.js';
import type { StepRun } from '../../../core/run.js';
import { attemptOf } from '../../../core/step/step-attempt.js';
import { createDecoder, type MessageReaderOptions, rawTextOf, type ReceivedMessage } from '../decoding.js';
import { PositionMarks } from '../position-marks.js';
import { BrokerConnection, checkName } from './broker-connection.js';

/** A message as `decode` gets it. */
export interface RabbitmqMessage extends ReceivedMessage {
  readonly value: Buffer;
  readonly messageId: string | undefined;
  readonly routingKey: string;
  readonly headers: Readonly<Record<string, unknown>>;
  /** True if the message has been delivered before, and so may have been written already. */
  readonly redelivered: boolean;
}

/** Options of `rabbitmqReader`. */
export interface RabbitmqReaderOptions<Row extends object = object> extends MessageReaderOptions<RabbitmqMessage, Row> {
  /** The name of one of `rabbitmqBrokers`. */
  readonly broker: string;
  /** A classic or quorum queue, which must exist. */
  readonly queue: string;
}

/** A batch is closed when no message has come for this long, since another consumer may have taken the rest. */
const SILENCE_MS = 250;

/**
 * Reads as many messages as the queue holds when the reader opens, and acknowledges them after their chunk's commit.
 * A crash between the two brings that chunk again, so write with an upsert.
 *
 * @example
 * step
 *   .read(() => rabbitmqReader({ broker: 'main', queue: 'orders', row: Order }))
 *   .write(() => entityWriter(Order, { mode: 'upsert' }));
 */
export function rabbitmqReader<Row extends object = Record<string, unknown>>(
  options: RabbitmqReaderOptions<Row>,
): ItemReader<Row> {
  checkName(options.queue, 'rabbitmqReader: queue');
  return new RabbitmqReader(options);
}

class RabbitmqReader<Row extends object> implements ItemReader<Row, string>, StepListener {
  private run!: StepRun;
  private connection!: BrokerConnection;
  private decode!: (message: Omit<RabbitmqMessage, 'json'>) => Row | BadRecord;
  /**
   * A position is a delivery tag, which means nothing on another connection. So no key comes twice, and no writer takes
   * a message for another that stood at the same position before a crash.
   */
  private marks!: PositionMarks;
  private isOpen = false;
  private lastTag = 0;
  private acknowledgedTag = 0;
  private countAtOpen = 0;
  private readCount = 0;
  /** The largest message of the latest batch. It is not known at first, so the first batch has one message. */
  private messageBytes = Infinity;

  constructor(private readonly options: RabbitmqReaderOptions<Row>) {}

  async open(_state: string | undefined, run: StepRun): Promise<void> {
    const { broker, queue } = this.options;
    this.run = run;
    this.decode = createDecoder(this.options, queue, run);
    this.marks = new PositionMarks(`rabbitmq-${randomUUID()}`);
    this.lastTag = 0;
    this.acknowledgedTag = 0;
    this.readCount = 0;
    this.connection = new BrokerConnection(broker, run);
    await this.connection.open();
    this.countAtOpen = await this.countWaiting();
    this.isOpen = true;
  }

  async read(limit: number, budget: ReadBudget): Promise<ReadBatch<Row>> {
    const countThatFits = Math.max(Math.floor(budget.bytes / this.messageBytes) || 1, 1);
    const messages = await this.receive(Math.min(limit, countThatFits, this.countAtOpen - this.readCount));
    const { marks } = this;
    const { queue } = this.options;
    const sizes = messages.map(({ content }) => content.length);
    this.messageBytes = Math.max(1, ...sizes);
    this.readCount += messages.length;
    this.lastTag = messages.at(-1)?.fields.deliveryTag ?? this.lastTag;
    if (messages.some(({ fields }) => fields.redelivered)) {
      this.run.warn(`${queue}: some messages had been delivered before, and may have been written then too`);
    }
    return {
      items: messages.map((message) => this.decode(fieldsOf(message))),
      bytes: sizes.reduce((sum, size) => sum + size, 0),
      key: (index) => marks.markOf(messages[index]!.fields.deliveryTag),
      origin: (index) => ({ file: queue, raw: rawTextOf(messages[index]!.content) }),
    };
  }

  checkpoint(): string {
    return this.marks.markOf(this.lastTag);
  }

  progress(): number {
    return this.countAtOpen > 0 ? this.readCount / this.countAtOpen : 1;
  }

  /** Acknowledges the messages that the step has committed. A check leaves all of them in the queue. */
  async afterChunk(): Promise<void> {
    if (!this.isOpen || this.run.check) {
      return;
    }
    const deliveryTag = this.marks.findIn(attemptOf(this.run)?.committedReaderState()) ?? 0;
    if (deliveryTag <= this.acknowledgedTag) {
      return;
    }
    this.acknowledgedTag = deliveryTag;
    await this.connection.call(async (channel) => {
      channel.ack({ fields: { deliveryTag } } as Message, true);
      // An acknowledgement has no response. This call shows that the broker has got it.
      await channel.checkQueue(this.options.queue);
    });
  }

  async close(): Promise<void> {
    this.isOpen = false;
    await this.connection?.close();
  }

  private async countWaiting(): Promise<number> {
    const { messageCount } = await this.connection.call((channel) => channel.checkQueue(this.options.queue));
    return messageCount;
  }

  /** Receives up to `limit` messages, and none only if the queue is empty. */
  private receive(limit: number): Promise<Message[]> {
    const { queue } = this.options;
    return this.connection.call(async (channel) => {
      for (;;) {
        const { messageCount } = await channel.checkQueue(queue);
        const count = Math.min(limit, messageCount);
        const messages = count > 0 ? await consumeBatch(channel, queue, count) : [];
        if (count === 0 || messages.length > 0) {
          return messages;
        }
      }
    });
  }
}

/**
 * Starts a consumer for just one batch. A lasting one would stall at its prefetch limit if the chunk were larger, since
 * nothing is acknowledged before the commit. Without a limit, the broker would send the whole queue.
 */
async function consumeBatch(channel: ConfirmChannel, queue: string, count: number): Promise<Message[]> {
  const messages: Message[] = [];
  let finish!: () => void;
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  let silenceTimer: NodeJS.Timeout | undefined;
  await channel.prefetch(count);
  const { consumerTag } = await channel.consume(queue, (message) => {
    if (message) {
      messages.push(message);
      silenceTimer?.refresh();
    }
    if (messages.length >= count) {
      finish();
    }
  });
  silenceTimer = setTimeout(finish, SILENCE_MS);
  await finished;
  clearTimeout(silenceTimer);
  silenceTimer = undefined;
  await channel.cancel(consumerTag);
  return messages;
}

function fieldsOf({ content, fields, properties }: Message): Omit<RabbitmqMessage, 'json'> {
  return {
    value: content,
    messageId: properties.messageId as string | undefined,
    routingKey: fields.routingKey,
    headers: properties.headers ?? {},
    redelivered: fields.redelivered,
  };
}
