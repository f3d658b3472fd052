import {
  type FactoryProvider,
  type LoggerService,
  type ModuleMetadata,
  type ValueProvider,
  type ClassProvider,
} from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource, type DataSourceOptions } from 'typeorm';
import type { JobListener } from '../core/listeners.js';
import { loadOptionalPackage } from '../core/optional-package.js';
import { connectionOptions } from '../database/connection-options.js';
import { JobRegistry } from '../launch/registry/job-registry.js';
import type { BatchOptions } from '../module/batch-options.js';
import { BatchModule } from '../module/batch.module.js';
import { DataFolder } from '../storage/data-folder.js';
import { SingleStepRegistry } from './single-step-registry.js';

/** What a tester is made of. It brings `TypeOrmModule.forRoot` and `BatchModule` itself. */
export interface JobTesterOptions
  extends
    Pick<ModuleMetadata, 'imports' | 'providers'>,
    Pick<
      BatchOptions,
      'dataSources' | 'sftpTargets' | 's3Targets' | 'httpEndpoints' | 'kafkaClusters' | 'rabbitmqBrokers' | 'listeners'
    > {
  /** Entities beside those that the imports give to `TypeOrmModule.forFeature`. */
  readonly entities?: DataSourceOptions['entities'];
  /** Stand-ins for providers, also for those inside the imported modules. */
  readonly overrides?: readonly (ValueProvider | ClassProvider | FactoryProvider)[];
  /** Whether TypeORM makes the tables of the entities: by default unless `databaseUrl` is given. */
  readonly synchronize?: boolean;
  /** A database that you made for the test, in place of a temporary SQLite file. It is not emptied or dropped. */
  readonly databaseUrl?: string;
  /** Silent by default. */
  readonly logger?: LoggerService;
}

/** Compiles an application of the user's providers and a passive `BatchModule`. The caller initialises it. */
export async function compileApp(options: JobTesterOptions, dataDir: string, listener: JobListener) {
  const { imports = [], providers, entities, overrides = [], listeners = [], logger } = options;
  const {
    dataSources,
    sftpTargets,
    s3Targets,
    httpEndpoints,
    databaseUrl,
    synchronize = databaseUrl === undefined,
  } = options;
  const { Test } = await loadOptionalPackage('jobTester', ['@nestjs/testing'], () => import('@nestjs/testing'));
  const builder = Test.createTestingModule({
    imports: [
      TypeOrmModule.forRoot({
        ...connectionOptions(databaseUrl ?? new DataFolder(dataDir).defaultDatabaseUrl),
        entities,
        synchronize,
        autoLoadEntities: true,
        retryAttempts: 0,
      }),
      BatchModule.forRootAsync({
        routes: false,
        inject: [DataSource],
        useFactory: (dataSource: DataSource) => ({
          dataSource,
          dataDir,
          dataSources,
          sftpTargets,
          s3Targets,
          httpEndpoints,
          kafkaClusters: options.kafkaClusters,
          rabbitmqBrokers: options.rabbitmqBrokers,
          listeners: [listener, ...listeners],
          passive: true,
        }),
      }),
      ...imports,
    ],
    providers,
  });
  const factory = (discovery: DiscoveryService) => new SingleStepRegistry(discovery);
  builder.overrideProvider(JobRegistry).useFactory({ factory, inject: [DiscoveryService] });
  for (const override of overrides) {
    const target = builder.overrideProvider(override.provide);
    if ('useValue' in override) {
      target.useValue(override.useValue);
    } else if ('useClass' in override) {
      target.useClass(override.useClass);
    } else {
      target.useFactory({ factory: override.useFactory, inject: override.inject });
    }
  }
  const app = await builder.compile();
  app.useLogger(logger ?? false);
  return app;
}
