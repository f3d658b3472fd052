import type { ReceivedMessage } from '../decoding.js';

/** Where messages are read or written. */
export interface KafkaTopic {
  /** The name of one of `kafkaClusters`. */
  readonly cluster: string;
  /** It must exist. */
  readonly topic: string;
}

/** One partition of a topic, with the offsets that it had at the step's start. `kafkaPartitions` makes these. */
export interface KafkaPartition extends KafkaTopic {
  /** Tells the topic from a later one of the same name. */
  readonly topicId: string;
  readonly partition: number;
  readonly startOffset: number;
  /** The offset after the last message to read. */
  readonly endOffset: number;
}

/** A message as `decode` gets it. */
export interface KafkaMessage extends ReceivedMessage {
  readonly key: Buffer | null;
  /** Of a header that is repeated, this has the last value. */
  readonly headers: Readonly<Record<string, Buffer | null>>;
  readonly partition: number;
  readonly offset: number;
  readonly timestamp: Date;
}
