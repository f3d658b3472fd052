import { DataSource } from 'typeorm';
import { FatalError, messageOf } from '../core/errors.js';
import { connectionOptions } from '../database/connection-options.js';
import { Database } from '../database/database.js';
import { Databases } from '../database/databases.js';
import { migrate } from '../database/migrate.js';
import { supervisePool } from '../database/supervise-pool.js';
import type { LaunchSettings } from '../launch/launch-settings.js';
import { checkOptionalWholeNumber } from '../launch/setting-bounds.js';
import { escapeWhatEncodingLacks } from '../repository/narrow-encoding.js';
import { BATCH_ENTITIES, REPOSITORY_MIGRATIONS } from '../repository/schema.js';
import type { DataFolder } from '../storage/data-folder.js';
import type { BatchOptions } from './batch-options.js';

/** Connects to the repository's database and brings its tables up to date. */
export async function openDatabases(
  options: BatchOptions,
  folder: DataFolder,
  settings: LaunchSettings,
): Promise<Databases> {
  const leaseMs = settings.leaseSeconds * 1000;
  const poolSize = checkOptionalWholeNumber('databasePoolSize', options.databasePoolSize);
  const { databaseUrl = folder.defaultDatabaseUrl, entities = [], dataSources } = options;
  if (options.dataSource && (options.databaseUrl ?? options.entities)) {
    throw new TypeError('Give BatchModule either dataSource, or databaseUrl and entities.');
  }
  const dataSource =
    options.dataSource ??
    new DataSource({
      ...connectionOptions(databaseUrl, poolSize),
      entities: [...BATCH_ENTITIES, ...Object.values(entities)],
    });
  // A data source that the host gave is the host's to close.
  const ownedDataSources = options.dataSource ? [] : [dataSource];
  try {
    supervisePool(dataSource, leaseMs);
    const database = await Database.open(dataSource);
    if (!BATCH_ENTITIES.every((entity) => dataSource.hasMetadata(entity))) {
      throw new FatalError('Add BATCH_ENTITIES to the entities of the data source, or set autoLoadEntities.');
    }
    refuseReplicaReads(dataSource);
    await database.dialect.assertFitForRepository?.(dataSource);
    escapeWhatEncodingLacks(database);
    await migrate(database, 'repository', REPOSITORY_MIGRATIONS);
    return new Databases(database, dataSources, ownedDataSources, { poolSize, leaseMs });
  } catch (error) {
    if (!options.dataSource && dataSource.isInitialized) {
      await dataSource.destroy();
    }
    throw new FatalError(`The job repository cannot be opened: ${messageOf(error)}`, { cause: error });
  }
}

/** Throws if reads may go to a replica. One that lags would return an old checkpoint, or a lease's previous owner. */
function refuseReplicaReads({ options }: DataSource): void {
  const replication = 'replication' in options ? options.replication : undefined;
  if (replication && !('defaultMode' in replication && replication.defaultMode === 'master')) {
    throw new FatalError(
      `Its data source reads from replicas. Set replication.defaultMode to 'master', or use databaseUrl.`,
    );
  }
}
