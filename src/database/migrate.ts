import { type MigrationInterface, type QueryRunner, Table, type TableColumnOptions } from 'typeorm';
import { FatalError } from '../core/errors.js';
import { dataSourceOf } from './data-source-of.js';
import type { Database } from './database.js';
import { findDialect } from './dialects/registry.js';
import { renamingRunner } from './renaming-runner.js';
import { tablePathOf } from './table-names.js';

/** A TypeORM migration. Its name is stored, so it never changes. */
export type MigrationClass = new () => Pick<MigrationInterface, 'name' | 'up'>;

const TABLE = 'chunkwise_migration';

/**
 * Runs the migrations that have not run, in order, with one process at a time doing so, and returns their names. It
 * keeps its own table, so a host's migrations are left alone. MySQL commits DDL as it goes, so a migration must be safe
 * to run again after a crash. It names its tables plainly: see `renamingRunner`.
 */
export async function migrate(database: Database, group: string, migrations: readonly MigrationClass[]) {
  return database.exclusively('migrations', async (manager) => {
    const runner = renamingRunner(manager.queryRunner!);
    const tablePath = tablePathOf(database.dataSource, TABLE);
    const columns = [textColumn(runner, 'name', { length: '255', isPrimary: true })];
    await runner.createTable(new Table({ name: TABLE, columns }), true);
    const rows = await runner.manager.query<{ name: string }[]>(`SELECT name FROM ${TABLE}`);
    const appliedNames = rows.map(({ name }) => name).filter((name) => name.startsWith(`${group}/`));
    const known = migrations.map((Migration) => {
      const migration = new Migration();
      return { migration, name: `${group}/${migration.name ?? migration.constructor.name}` };
    });

    const unknownName = appliedNames.find((appliedName) => !known.some(({ name }) => name === appliedName));
    if (unknownName) {
      throw new FatalError(`The database was migrated by a newer version (${unknownName}). Upgrade to open it.`);
    }
    const pending = known.filter(({ name }) => !appliedNames.includes(name));
    for (const { migration, name } of pending) {
      await migration.up(runner);
      await manager.createQueryBuilder().insert().into(tablePath, ['name']).values({ name }).execute();
    }
    return pending.map(({ name }) => name);
  });
}

/**
 * A text column for a migration that is the same in every database: it holds any Unicode, compares by code point, and
 * has no size limit unless `length` is given.
 */
export function textColumn(
  runner: QueryRunner,
  name: string,
  options: Partial<TableColumnOptions> = {},
): TableColumnOptions {
  const hasLength = Boolean(options.length);
  const dialectType = findDialect(dataSourceOf(runner).options)?.syntax.migrationTextType(hasLength);
  // A host may also use this in a migration for a database that has no dialect here.
  const plainType = { type: hasLength ? 'varchar' : 'text' };
  return { name, ...(dialectType ?? plainType), ...options };
}
