import { type DynamicModule, Module, type ModuleMetadata } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource } from 'typeorm';
import { FatalError } from '../core/errors.js';
import { connectionOptions } from '../database/connection-options.js';
import { shippedJobs } from '../jobs/shipped-jobs.js';
import { BatchModule } from '../module/batch.module.js';
import { DataFolder } from '../storage/data-folder.js';
import { HealthController } from './health.controller.js';
import { mongoModule } from './mongo-module.js';
import type { Settings } from './settings.js';

export type Imports = NonNullable<ModuleMetadata['imports']>;

/** The application that the server and the command line run: the library, the shipped jobs, and the user's modules. */
@Module({})
export class AppModule {
  static register(settings: Settings, imports: Imports = []): DynamicModule {
    const { databaseUrl, ...options } = settings.batch;
    const url = databaseUrl ?? new DataFolder(options.dataDir).defaultDatabaseUrl;
    const secrets = [settings.mongodbUrl ?? [], options.secrets ?? []].flat();
    // A server with worker processes runs no job itself, so that no job can take it down.
    const role = settings.workers ? 'api' : options.role;
    const coreModules: Imports = [
      TypeOrmModule.forRoot({
        ...connectionOptions(url, options.databasePoolSize),
        autoLoadEntities: true,
        retryAttempts: 3,
        retryDelay: 1000,
        toRetry: (error) => !(error instanceof FatalError),
      }),
      BatchModule.forRootAsync({
        routes: options.role === 'worker' ? false : { dashboard: true },
        metrics: !options.passive,
        inject: [DataSource],
        useFactory: (dataSource: DataSource) => ({ ...options, role, dataSource, secrets }),
      }),
    ];
    if (settings.mongodbUrl) {
      coreModules.push(mongoModule(settings.mongodbUrl));
    }
    return {
      module: AppModule,
      imports: [...coreModules, ...shippedJobs(settings.jobs), ...imports],
      controllers: [HealthController],
    };
  }
}
