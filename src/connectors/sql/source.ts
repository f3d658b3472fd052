import { FatalError } from '../../core/errors.js';
import type { JobRun } from '../../core/run.js';
import type { Bulk } from '../../database/bulk/bulk.js';
import { mysqlBulk } from '../../database/bulk/mysql.js';
import { postgresBulk } from '../../database/bulk/postgres.js';
import { sqliteBulk } from '../../database/bulk/sqlite.js';
import type { Table, TableColumn, TableName } from '../../database/catalog/table.js';
import type { Database } from '../../database/database.js';
import { Databases } from '../../database/databases.js';

/** Which database a reader, writer or tasklet works on. */
export interface DataSourceOption {
  /** A name from the module's `dataSources`. By default the repository's database. */
  readonly dataSource?: string;
}

const BULK = { sqlite: sqliteBulk, postgres: postgresBulk, mysql: mysqlBulk };

export function databaseOf(run: Pick<JobRun, 'resolve'>, { dataSource }: DataSourceOption): Promise<Database> {
  return run.resolve(Databases).get(dataSource);
}

export function bulkOf(database: Database): Bulk {
  return BULK[database.dialect.name];
}

export function findTable(database: Database, name: TableName): Promise<Table | undefined> {
  return database.use((manager) => bulkOf(database).describe(manager, name));
}

export async function requireTable(database: Database, name: TableName): Promise<Table> {
  const table = await findTable(database, name);
  if (table) return table;
  throw new FatalError(`There is no table or view "${name.schema ? `${name.schema}.` : ''}${name.name}".`);
}

export function requireColumn(table: Table, name: string): TableColumn {
  const column = table.columns.find((each) => each.name === name);
  if (column) return column;
  throw new FatalError(
    `${table.name} has no column "${name}". It has: ${table.columns.map((each) => each.name).join(', ')}.`,
  );
}
