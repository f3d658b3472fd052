import type { DataSource, DataSourceOptions } from 'typeorm';
import type { HttpEndpoint } from '../connectors/http/endpoints.js';
import type { S3Target } from '../connectors/s3/targets.js';
import type { KafkaCluster } from '../connectors/messages/kafka/clusters.js';
import type { RabbitmqBroker } from '../connectors/messages/rabbitmq/brokers.js';
import type { SftpTarget } from '../connectors/sftp/targets.js';
import type { HttpOptions } from '../http/http-settings.js';
import type { RouteOptions } from '../http/http.module.js';
import type { InboxOptions } from '../launch/inboxes/inbox-rules.js';
import type { LaunchOptions } from '../launch/launch-settings.js';
import type { S3Connection } from '../storage/bucket/address.js';
import type { NotifyRule } from '../launch/notifications/notify-rules.js';

/** How Chunkwise is set up. Everything has a default. */
export interface BatchOptions extends LaunchOptions, HttpOptions {
  /** Holds uploads, output files and the default database: `./data` by default. All processes must share it, unless there is a `storageUrl`. */
  readonly dataDir?: string;
  /** `s3://bucket/prefix`. Uploads, work files and outputs lie there, and `dataDir` is each machine's own scratch space. */
  readonly storageUrl?: string;
  /** The host's data source, to hold the repository. It must have `BATCH_ENTITIES`, or `autoLoadEntities`. */
  readonly dataSource?: DataSource;
  /** Without `dataSource`: a `postgres://`, `mysql://`, `mariadb://` or `sqlite:` address. SQLite in `dataDir` by default. */
  readonly databaseUrl?: string;
  /** The most connections to each database server that is given by its address: 20 by default, 2 at least. */
  readonly databasePoolSize?: number;
  /** Without `dataSource`: the entities that jobs read and write in the repository's database. */
  readonly entities?: DataSourceOptions['entities'];
  /** Other databases, as data sources or addresses, by the names that readers and writers use. */
  readonly dataSources?: Readonly<Record<string, DataSource | string>>;
  /** The folders that the SFTP tasklets may use, by name. */
  readonly sftpTargets?: Readonly<Record<string, SftpTarget>>;
  /** The prefixes in buckets that the S3 tasklets may use, by name. */
  readonly s3Targets?: Readonly<Record<string, S3Target>>;
  /** How to reach `s3://` addresses. The AWS SDK's usual settings by default. */
  readonly s3Connection?: S3Connection;
  /** The clusters that Kafka's reader and writer may use, by name. */
  readonly kafkaClusters?: Readonly<Record<string, KafkaCluster>>;
  /** The brokers that RabbitMQ's reader and writer may use, by name. */
  readonly rabbitmqBrokers?: Readonly<Record<string, RabbitmqBroker>>;
  /** The places where each new file launches a job. */
  readonly inboxes?: readonly InboxOptions[];
  /** The addresses that `httpWriter` and notifications may send to, by name. */
  readonly httpEndpoints?: Readonly<Record<string, HttpEndpoint>>;
  /** Which of those endpoints are told when executions end. */
  readonly notify?: readonly NotifyRule[];
  /** Values to hide in stored logs and in notifications, beside the passwords, keys and tokens in these options. */
  readonly secrets?: readonly string[];
}

/**
 * The options that decide which providers exist. In `forRootAsync` they stand beside `useFactory`, not in its result.
 */
export interface BatchModuleExtras {
  /** False leaves the REST routes out. */
  readonly routes?: RouteOptions | false;
  /** True collects Prometheus metrics, and serves them to admins at `metrics` under the routes' prefix. */
  readonly metrics?: boolean;
}

/** The injection token of the `BatchOptions`. */
export const BATCH_OPTIONS = Symbol('BatchOptions');
