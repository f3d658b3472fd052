import type { ConfirmChannel, Message as AmqpMessage } from 'amqplib';
import { ConstraintError, FatalError, InvalidRecordError, messageOf } from '../../../core/errors.js';
import type { StepRun } from '../../../core/run.js';
import type { ItemPosition, ItemWriter, Refusal, WriteContext } from '../../../core/writer.js';
import { buildMessages, type Indexed } from '../../deliverable-items.js';
import { checkIdentifier, type EncodedItem, encodeItem, type MessageWriterOptions } from '../encoding.js';
import { BrokerConnection, checkName, MAX_NAME_BYTES } from './broker-connection.js';

/** Options of `rabbitmqWriter`. Give either `queue` or `exchange`; it must exist. */
export interface RabbitmqWriterOptions<Item> extends MessageWriterOptions<Item> {
  /** The name of one of `rabbitmqBrokers`. */
  readonly broker: string;
  readonly queue?: string;
  readonly exchange?: string;
  /** For `exchange`. If it is a function, an item whose key leads to no queue is rejected. Otherwise the step fails. */
  readonly routingKey?: string | ((item: Item) => string);
  /** By default, a hash of the item's stream, position and body. */
  readonly messageId?: (item: Item) => string | number | bigint;
}

type Message = Indexed<EncodedItem & { readonly routingKey: string }>;

/**
 * Publishes items as persistent messages, last in the chunk and at least once. The chunk commits after the broker has
 * confirmed them all, and a replay repeats each `messageId`.
 *
 * @example
 * step.read(() => entityReader(Order)).write(() => rabbitmqWriter({ broker: 'main', queue: 'orders' }));
 */
export function rabbitmqWriter<Item>(options: RabbitmqWriterOptions<Item>): ItemWriter<Item> {
  checkDestination(options);
  const { queue, exchange = '', routingKey = queue ?? '' } = options;
  let run: StepRun;
  let connection: BrokerConnection;
  /** The broker tells its limit only by closing the channel on a message that is over it. */
  let maxBytes = Infinity;

  async function connect(): Promise<void> {
    connection = new BrokerConnection(options.broker, run);
    await connection.open();
    await connection.call<unknown>((channel) => (queue ? channel.checkQueue(queue) : channel.checkExchange(exchange)));
  }

  function messageFor(item: Item, position: ItemPosition) {
    const encoded = encodeItem(item, position, run.streamKey, options);
    if (encoded.body.length > maxBytes) {
      throw new ConstraintError(`its message has ${encoded.body.length} bytes, and the broker takes ${maxBytes}`);
    }
    return {
      ...encoded,
      id: options.messageId ? checkShortText(options.messageId(item), 'message id') : encoded.id,
      routingKey: typeof routingKey === 'string' ? routingKey : checkShortText(routingKey(item), 'routing key'),
    };
  }

  async function deliver(items: readonly Item[], context: WriteContext): Promise<Refusal[]> {
    const { messages, refusals } = buildMessages(items, context, messageFor);
    let unrouted: Message[];
    try {
      unrouted = await connection.call((channel) => publish(channel, exchange, messages));
    } catch (error) {
      const limit = Number(/is larger than (?:configured )?max size (\d+)/.exec(messageOf(error))?.[1]);
      if (!(limit < maxBytes)) {
        throw error;
      }
      maxBytes = limit;
      await connection.close();
      await connect();
      return deliver(items, context);
    }
    for (const message of unrouted) {
      const problem = `no queue takes messages with the routing key ${JSON.stringify(message.routingKey)}`;
      if (typeof routingKey === 'string') {
        throw new FatalError(`RabbitMQ broker "${options.broker}": ${problem}.`);
      }
      refusals.push({ index: message.index, error: new ConstraintError(problem) });
    }
    return refusals.sort((a, b) => a.index - b.index);
  }

  return {
    open(_state, stepRun) {
      run = stepRun;
      return connect();
    },
    deliver,
    close: () => connection?.close(),
  };
}

/** Publishes the messages and waits for their confirms. Returns those that reached no queue, which are confirmed too. */
async function publish(channel: ConfirmChannel, exchange: string, messages: readonly Message[]): Promise<Message[]> {
  const identify = (routingKey: string, id: unknown) => JSON.stringify([routingKey, id]);
  const returned = new Set<string>();
  // The broker returns a message before it confirms it.
  const onReturn = ({ fields, properties }: AmqpMessage) =>
    returned.add(identify(fields.routingKey, properties.messageId));
  channel.on('return', onReturn);
  try {
    for (const { id, body, isJson, routingKey } of messages) {
      const contentType = isJson ? 'application/json' : 'application/octet-stream';
      channel.publish(exchange, routingKey, body, { messageId: id, contentType, persistent: true, mandatory: true });
    }
    await channel.waitForConfirms();
  } finally {
    channel.off('return', onReturn);
  }
  return messages.filter(({ routingKey, id }) => returned.has(identify(routingKey, id)));
}

function checkDestination({ queue, exchange, routingKey }: Omit<RabbitmqWriterOptions<never>, 'broker'>): void {
  if (queue === undefined) {
    checkName(exchange, 'rabbitmqWriter: queue or exchange');
  } else if (exchange === undefined && routingKey === undefined) {
    checkName(queue, 'rabbitmqWriter: queue');
  } else {
    throw new FatalError('rabbitmqWriter: give either queue, or exchange and routingKey.');
  }
  if (typeof routingKey === 'string' && routingKey !== '') {
    checkName(routingKey, 'rabbitmqWriter: routingKey');
  }
}

function checkShortText(value: unknown, what: string): string {
  const text = checkIdentifier(value, what);
  if (Buffer.byteLength(text) > MAX_NAME_BYTES) {
    throw new InvalidRecordError(`its ${what} is longer than ${MAX_NAME_BYTES} bytes`);
  }
  return text;
}
