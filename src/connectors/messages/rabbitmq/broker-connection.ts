import type { ChannelModel, ConfirmChannel } from 'amqplib';
import { FatalError, messageOf, TransientError } from '../../../core/errors.js';
import { loadOptionalPackage } from '../../../core/optional-package.js';
import type { StepRun } from '../../../core/run.js';
import { awaitResponse } from '../await-response.js';
import { isCertificateError } from '../tls-settings.js';
import { type CheckedBroker, RabbitmqBrokers } from './brokers.js';

/** The longest name, routing key or message id that AMQP can carry. */
export const MAX_NAME_BYTES = 255;
/** Matches the refusals that another try cannot cure. A virtual host that is missing or forbidden has no clearer one. */
const PERMANENT_ERROR =
  /ACCESS.REFUSED|NOT.FOUND|NOT.ALLOWED|NOT.IMPLEMENTED|PRECONDITION.FAILED|Expected ConnectionOpenOk/;
/** These have the code of a permanent refusal, but pass: a chunk took too long, or a queue's node is down. */
const PASSING_ERROR = /acknowledgement on channel \d+ timed out|is down or inaccessible/;

/** A connection with one channel. Its calls are bounded, and its errors name the broker and never its address. */
export class BrokerConnection {
  private readonly broker: CheckedBroker;
  private readonly socketController = new AbortController();
  private connection?: ChannelModel;
  private channel!: ConfirmChannel;
  /** Why the channel has closed. Later errors are only its consequences. */
  private failure?: Error;
  /** Why the broker takes no messages for now. */
  private blockedBy?: string;

  constructor(
    brokerName: string,
    private readonly run: StepRun,
  ) {
    this.broker = run.resolve(RabbitmqBrokers).get(brokerName);
  }

  async open(): Promise<void> {
    const { connect } = await loadOptionalPackage('RabbitMQ', ['amqplib'], () => import('amqplib'));
    const socketOptions = { ...this.broker.tls, noDelay: true, signal: this.socketController.signal };
    const noteFailure = (error?: Error) => {
      this.failure ??= error;
    };
    await this.call(async () => {
      this.connection = await connect(this.broker.url, socketOptions);
      this.connection.on('error', noteFailure);
      this.connection.on('close', noteFailure);
      this.connection.on('blocked', (reason) => {
        this.blockedBy = reason;
      });
      this.connection.on('unblocked', () => {
        this.blockedBy = undefined;
      });
      this.channel = await this.connection.createConfirmChannel();
      this.channel.on('error', noteFailure);
    });
  }

  async call<Result>(work: (channel: ConfirmChannel) => Promise<Result>): Promise<Result> {
    const { signal } = this.run;
    try {
      return await awaitResponse(work(this.channel), this.broker.timeoutSeconds, signal);
    } catch (error) {
      signal.throwIfAborted();
      throw this.translate(this.failure ?? error);
    }
  }

  /** Closes in order, so that acknowledgements arrive. The broker then requeues what is not acknowledged. */
  async close(): Promise<void> {
    const closeInOrder = async () => {
      await this.channel.close().catch(() => {});
      await this.connection?.close();
    };
    if (this.connection && this.blockedBy === undefined) {
      await awaitResponse(closeInOrder(), this.broker.timeoutSeconds).catch(() => {});
    }
    this.connection = undefined;
    this.socketController.abort();
  }

  private translate(error: unknown): FatalError {
    const text = messageOf(error);
    const isPermanent =
      (PERMANENT_ERROR.test(text) && !PASSING_ERROR.test(text)) ||
      isCertificateError(error) ||
      (error instanceof FatalError && !(error instanceof TransientError));
    const ErrorClass = isPermanent ? FatalError : TransientError;
    return new ErrorClass(`RabbitMQ broker "${this.broker.name}": ${this.explain(text)}`, { cause: error });
  }

  private explain(text: string): string {
    if (this.blockedBy !== undefined) {
      return `it takes no messages, since it is ${this.blockedBy}`;
    }
    if (text.includes('Expected ConnectionOpenOk')) {
      return 'the virtual host does not exist, or the user may not use it';
    }
    if (text === 'message nacked') {
      return 'it refused a message, as it does when a queue is full';
    }
    const brokersWords = /with message "(.*)"$/s.exec(text)?.[1];
    return brokersWords ?? text;
  }
}

/** Checks the name of a queue or an exchange. To the broker, an empty one would mean another. */
export function checkName(name: unknown, subject: string): void {
  if (typeof name !== 'string' || name === '' || Buffer.byteLength(name) > MAX_NAME_BYTES) {
    throw new FatalError(`${subject} must be a name of 1 to ${MAX_NAME_BYTES} bytes.`);
  }
}
