import { type MigrationInterface, type QueryRunner, Table, type TableColumnOptions } from 'typeorm';
import { FatalError } from '../core/errors.js';
import type { Database } from './database.js';

/** A TypeORM migration. Its name is stored, so it never changes. */
export type MigrationClass = new () => Pick<MigrationInterface, 'name' | 'up'>;

const TABLE = 'chunkwise_migration';

/**
 * Runs the migrations that have not run, in order, with one process at a time doing so. It keeps its own table, so a
 * host's migrations are left alone. MySQL commits DDL as it goes: a migration must bear being run again after a crash.
 */
export async function migrate(database: Database, group: string, migrations: readonly MigrationClass[]) {
  return database.exclusively('migrations', async (manager) => {
    const runner = manager.queryRunner!;
    const columns = [textColumn(runner, 'name', { length: '255', isPrimary: true })];
    await runner.createTable(new Table({ name: TABLE, columns }), true);
    const rows = await manager.query<{ name: string }[]>(`SELECT name FROM ${TABLE}`);
    const done = new Set(rows.map(({ name }) => name).filter((name) => name.startsWith(`${group}/`)));
    const all = migrations
      .map((type) => new type())
      .map((migration) => ({ migration, name: nameOf(group, migration) }));

    const unknown = [...done].find((name) => !all.some((each) => each.name === name));
    if (unknown) throw new FatalError(`The database was migrated by a newer version (${unknown}). Upgrade to open it.`);
    const pending = all.filter(({ name }) => !done.has(name));
    for (const { migration, name } of pending) {
      await migration.up(runner);
      await manager.createQueryBuilder().insert().into(TABLE, ['name']).values({ name }).execute();
    }
    return pending.map(({ name }) => name);
  });
}

function nameOf(group: string, migration: Pick<MigrationInterface, 'name'>): string {
  return `${group}/${migration.name ?? migration.constructor.name}`;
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
  const { type } = runner.dataSource.options;
  if (type === 'mysql' || type === 'mariadb') {
    return {
      name,
      type: options.length ? 'varchar' : 'longtext',
      charset: 'utf8mb4',
      collation: 'utf8mb4_bin',
      ...options,
    };
  }
  return {
    name,
    type: options.length ? 'varchar' : 'text',
    ...(type === 'postgres' && { collation: 'C' }),
    ...options,
  };
}
