import { type DynamicModule, type FactoryProvider, Module, type ModuleMetadata, type Provider } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { HttpEndpoints } from '../connectors/http/endpoints.js';
import { S3Targets } from '../connectors/s3/targets.js';
import { inboxSources } from '../connectors/inboxes/sources.js';
import { KafkaClusters } from '../connectors/messages/kafka/clusters.js';
import { RabbitmqBrokers } from '../connectors/messages/rabbitmq/brokers.js';
import { SftpTargets } from '../connectors/sftp/targets.js';
import { InboxSources } from '../core/inbox-source.js';
import type { Awaitable } from '../core/json.js';
import type { JobListener } from '../core/listeners.js';
import { Secrets } from '../core/secrets.js';
import { Database } from '../database/database.js';
import { Databases } from '../database/databases.js';
import { HttpSettings } from '../http/http-settings.js';
import { BatchHttpModule, MetricsHttpModule } from '../http/http.module.js';
import { InboxRules } from '../launch/inboxes/inbox-rules.js';
import { LaunchSettings } from '../launch/launch-settings.js';
import { Templates } from '../launch/operator/templates.js';
import { NotificationSender } from '../launch/notifications/notification-sender.js';
import { NotifyRules } from '../launch/notifications/notify-rules.js';
import { Outbox } from '../launch/notifications/outbox.js';
import { LAUNCH_PROVIDERS } from '../launch/providers.js';
import { BatchMetrics } from '../observability/batch-metrics.js';
import { Instruments } from '../observability/instruments.js';
import { ExecutionRepository } from '../repository/execution-repository.js';
import { BATCH_ENTITIES } from '../repository/schema.js';
import { WorkQueue } from '../repository/work-queue.js';
import { DataFolder } from '../storage/data-folder.js';
import { FileStore } from '../storage/file-store.js';
import { addProcessSecrets } from '../logging/process-secrets.js';
import { BATCH_OPTIONS, type BatchModuleExtras, type BatchOptions } from './batch-options.js';
import { endpointSender } from './endpoint-sender.js';
import { openDatabases } from './open-databases.js';
import { secretsIn } from './option-secrets.js';
import { openFileStore } from './open-file-store.js';
import { ShutdownModule } from './shutdown.module.js';

/** Options that come from other providers. */
export interface BatchAsyncOptions extends BatchModuleExtras {
  readonly imports?: ModuleMetadata['imports'];
  readonly inject?: FactoryProvider['inject'];
  readonly useFactory: (...dependencies: never[]) => Awaitable<BatchOptions>;
}

/**
 * Runs the `@BatchJob()` providers of an application. Import it once; `JobLauncher` and `JobOperator` are then global.
 *
 * @example
 * ```ts
 * import { Module } from '@nestjs/common';
 * import { BatchModule } from 'chunkwise';
 * import { DataSource } from 'typeorm';
 *
 * @Module({
 *   imports: [
 *     BatchModule.forRootAsync({
 *       routes: { prefix: 'batch', dashboard: true },
 *       inject: [DataSource],
 *       useFactory: (dataSource: DataSource) => ({ dataSource, dataDir: './data' }),
 *     }),
 *   ],
 * })
 * export class SetupModule {}
 * ```
 */
@Module({})
export class BatchModule {
  /** Sets up Chunkwise with fixed options. */
  static forRoot(options: BatchOptions & BatchModuleExtras = {}): DynamicModule {
    return BatchModule.forRootAsync({ routes: options.routes, metrics: options.metrics, useFactory: () => options });
  }

  /** Sets up Chunkwise with options that a factory makes, for example from the host's `DataSource`. */
  static forRootAsync({
    imports = [],
    inject = [],
    useFactory,
    routes = {},
    metrics,
  }: BatchAsyncOptions): DynamicModule {
    // This is called only for its side effect: it registers the entities for a host that has autoLoadEntities.
    TypeOrmModule.forFeature([...BATCH_ENTITIES]);
    const hasHostGuards = routes !== false && Boolean(routes.guards?.length);
    const providers: Provider[] = [
      { provide: BATCH_OPTIONS, inject, useFactory },
      fromOptions(DataFolder, ({ dataDir }) => new DataFolder(dataDir)),
      { provide: FileStore, inject: [BATCH_OPTIONS, DataFolder], useFactory: openFileStore },
      {
        provide: LaunchSettings,
        inject: metrics ? [BATCH_OPTIONS, Instruments] : [BATCH_OPTIONS],
        useFactory: (options: BatchOptions, ...builtInListeners: JobListener[]) =>
          new LaunchSettings({ ...options, listeners: [...(options.listeners ?? []), ...builtInListeners] }),
      },
      fromOptions(HttpSettings, (options) => new HttpSettings(options, hasHostGuards)),
      fromOptions(S3Targets, ({ s3Targets, s3Connection }) => new S3Targets(s3Targets, s3Connection)),
      fromOptions(SftpTargets, ({ sftpTargets }) => new SftpTargets(sftpTargets)),
      fromOptions(KafkaClusters, ({ kafkaClusters }) => new KafkaClusters(kafkaClusters)),
      fromOptions(RabbitmqBrokers, ({ rabbitmqBrokers }) => new RabbitmqBrokers(rabbitmqBrokers)),
      fromOptions(InboxRules, ({ inboxes }) => new InboxRules(inboxes)),
      {
        provide: InboxSources,
        inject: [SftpTargets, S3Targets, BATCH_OPTIONS],
        useFactory: (sftpTargets: SftpTargets, s3Targets: S3Targets, { s3Connection }: BatchOptions) =>
          inboxSources(sftpTargets, s3Targets, s3Connection),
      },
      fromOptions(HttpEndpoints, ({ httpEndpoints }) => new HttpEndpoints(httpEndpoints)),
      { provide: NotificationSender, inject: [HttpEndpoints], useFactory: endpointSender },
      {
        provide: NotifyRules,
        inject: [BATCH_OPTIONS, HttpEndpoints],
        useFactory: ({ notify }: BatchOptions, { names }: HttpEndpoints) => new NotifyRules(notify, names),
      },
      { provide: Secrets, inject: [BATCH_OPTIONS, HttpEndpoints], useFactory: collectSecrets },
      // The last two are injected only so that a wrong option is refused before a database is opened.
      {
        provide: Databases,
        inject: [BATCH_OPTIONS, DataFolder, LaunchSettings, NotifyRules],
        useFactory: openDatabases,
      },
      { provide: Database, inject: [Databases], useFactory: ({ repository }: Databases) => repository },
      {
        provide: WorkQueue,
        inject: [Database, LaunchSettings, Outbox],
        useFactory: (database: Database, settings: LaunchSettings, outbox: Outbox) =>
          new WorkQueue(database, settings.leaseSeconds * 1000, (manager, ended) => outbox.addEnding(manager, ended)),
      },
      {
        provide: ExecutionRepository,
        inject: [Database, WorkQueue],
        useFactory: (database: Database, queue: WorkQueue) => new ExecutionRepository(database, queue),
      },
      { provide: Templates, useValue: new Templates(emptyWorkbook) },
      ...LAUNCH_PROVIDERS,
    ];
    const moduleImports = [DiscoveryModule, ShutdownModule, ...imports];
    if (routes) {
      moduleImports.push(BatchHttpModule.register(routes));
    }
    if (metrics) {
      providers.push({ provide: Instruments, useFactory: () => Instruments.create() }, BatchMetrics);
      moduleImports.push(MetricsHttpModule.register(routes || {}));
    }
    return {
      module: BatchModule,
      global: true,
      imports: moduleImports,
      providers,
      exports: providers,
    };
  }
}

function collectSecrets(options: BatchOptions, endpoints: HttpEndpoints): Secrets {
  const values = secretsIn(options, endpoints);
  addProcessSecrets(values);
  return new Secrets(values);
}

/** The workbook's code is loaded when the first template is asked for. */
async function emptyWorkbook(headings: readonly string[]): Promise<Buffer> {
  const { headingsWorkbook } = await import('../connectors/files/formats/xlsx/xlsx-writer.js');
  return headingsWorkbook(headings);
}

/** A provider that is made from the `BatchOptions` alone. */
function fromOptions<T>(
  provide: abstract new (...args: never[]) => T,
  useFactory: (options: BatchOptions) => T,
): Provider {
  return { provide, inject: [BATCH_OPTIONS], useFactory };
}
