import { isIP } from 'node:net';
import type * as Kafka from '@platformatic/kafka';
import { FatalError } from '../../../core/errors.js';
import { loadOptionalPackage } from '../../../core/optional-package.js';
import type { StepRun } from '../../../core/run.js';
import { awaitResponse } from '../await-response.js';
import { type CheckedCluster, KafkaClusters } from './clusters.js';
import { translateKafkaError } from './errors.js';
import type { KafkaTopic } from './types.js';

type Library = typeof Kafka;

/** One of the library's clients, used for one topic. Its calls are bounded, and its errors name the topic. */
export class TopicClient<Client extends Kafka.Consumer | Kafka.Producer> {
  /** Starts every message about the topic. */
  readonly subject: string;

  private constructor(
    readonly library: Library,
    readonly client: Client,
    readonly topic: string,
    private readonly cluster: CheckedCluster,
    private readonly signal: AbortSignal,
  ) {
    this.subject = `Kafka cluster "${cluster.name}", topic "${topic}"`;
  }

  /** Makes the client, which connects at its first call. */
  static async create<Client extends Kafka.Consumer | Kafka.Producer>(
    { cluster: clusterName, topic }: KafkaTopic,
    run: StepRun,
    construct: (library: Library, options: Kafka.BaseOptions) => Client,
  ): Promise<TopicClient<Client>> {
    const cluster = run.resolve(KafkaClusters).get(clusterName);
    if (typeof topic !== 'string' || !/^[\w.-]{1,249}$/.test(topic)) {
      throw new FatalError(`${JSON.stringify(topic)} is not a topic's name: use letters, digits, ".", "_" and "-".`);
    }
    const library = await loadOptionalPackage('Kafka', ['@platformatic/kafka'], () => import('@platformatic/kafka'));
    const timeout = Math.ceil(cluster.timeoutSeconds * 1000);
    const client = construct(library, {
      clientId: 'chunkwise',
      bootstrapBrokers: cluster.brokers,
      tls: cluster.tls,
      tlsServerName: cluster.tls !== undefined && cluster.brokers.some(({ host }) => !isIP(host)),
      sasl: cluster.sasl,
      timeout,
      requestTimeout: timeout,
      // The step retries from its checkpoint, with a new client that knows the current leaders.
      retries: 0,
    });
    // A connection that is reset during the login emits two errors. The library handles one, and the other would end
    // the process.
    client.connections.on('connecting', ({ connection }) => connection.on('error', () => {}));
    return new TopicClient(library, client, topic, cluster, run.signal);
  }

  async call<Result>(response: Promise<Result>): Promise<Result> {
    try {
      return await awaitResponse(response, this.cluster.timeoutSeconds, this.signal);
    } catch (error) {
      this.signal.throwIfAborted();
      throw translateKafkaError(error, this.subject);
    }
  }

  /** The topic's id and partitions, and the cluster's brokers. */
  async describe(): Promise<Kafka.ClusterTopicMetadata & Pick<Kafka.ClusterMetadata, 'brokers'>> {
    const { topics, brokers } = await this.call(this.client.metadata({ topics: [this.topic] }));
    const topic = topics.get(this.topic);
    if (!topic) {
      throw new FatalError(`${this.subject}: this is one of Kafka's internal topics.`);
    }
    return { ...topic, brokers };
  }

  async close(): Promise<void> {
    await awaitResponse(this.client.close(), this.cluster.timeoutSeconds).catch(() => {});
  }
}
