import type { INestApplicationContext } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { DataSource } from 'typeorm';
import { batchJobOptionsOf } from '../launch/registry/batch-job.decorator.js';

/**
 * Drops from the tester's own SQLite database the tables that `synchronize` has created and a job's migration is about to
 * create, so that the job gets the tables that it will have in production. To find out which those are, it runs the
 * migrations on an empty database in memory.
 */
export async function dropTablesThatMigrationsCreate(app: INestApplicationContext): Promise<void> {
  const migrations = app
    .get(DiscoveryService)
    .getProviders()
    .flatMap(({ instance }) => batchJobOptionsOf((instance as object | undefined)?.constructor)?.migrations ?? []);
  if (migrations.length === 0) {
    return;
  }
  const dataSource = app.get(DataSource);
  const { entities } = dataSource.options;
  const scratch = await new DataSource({ type: 'better-sqlite3', database: ':memory:', entities }).initialize();
  try {
    for (const Migration of migrations) {
      try {
        await new Migration().up(scratch.createQueryRunner());
      } catch {
        // The migration may need a table that only `synchronize` creates. If it is faulty, its real run reports that.
      }
    }
    const createdTables = await scratch.query<{ type: string; name: string }[]>(
      "SELECT type, name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*'",
    );
    for (const { type, name } of createdTables) {
      await dataSource.query(`DROP ${type} IF EXISTS ${dataSource.driver.escape(name)}`);
    }
  } finally {
    await scratch.destroy();
  }
}
