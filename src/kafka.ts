export type { KafkaCluster } from './connectors/messages/kafka/clusters.js';
export { kafkaPartitions, kafkaReader } from './connectors/messages/kafka/reader.js';
export type { KafkaReaderOptions } from './connectors/messages/kafka/reader.js';
export type { KafkaMessage, KafkaPartition, KafkaTopic } from './connectors/messages/kafka/types.js';
export { kafkaWriter } from './connectors/messages/kafka/writer.js';
export type { KafkaWriterOptions } from './connectors/messages/kafka/writer.js';
export type { TlsFiles } from './connectors/messages/tls-settings.js';
