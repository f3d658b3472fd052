export type { RabbitmqBroker } from './connectors/messages/rabbitmq/brokers.js';
export { rabbitmqReader } from './connectors/messages/rabbitmq/reader.js';
export type { RabbitmqMessage, RabbitmqReaderOptions } from './connectors/messages/rabbitmq/reader.js';
export { rabbitmqWriter } from './connectors/messages/rabbitmq/writer.js';
export type { RabbitmqWriterOptions } from './connectors/messages/rabbitmq/writer.js';
