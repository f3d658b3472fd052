import { FatalError } from '../../core/errors.js';
import type { JobRun } from '../../core/run.js';
import type { Database } from '../../database/database.js';
import { Databases } from '../../database/databases.js';
import type { Table, TableColumn, TableName } from '../../database/table.js';
import { lookUpTable, matchName } from './table-lookup.js';

/** Which database a reader, writer or tasklet works on. */
export interface DataSourceOption {
  /** A name from the module's `dataSources`. By default the repository's database. */
  readonly dataSource?: string;
}

/** Where a table is. */
export interface TableOptions extends DataSourceOption {
  /** PostgreSQL's schema or MySQL's database. By default the one in a name like `sales.orders`, or else where the connection looks. */
  readonly schema?: string;
}

/** Gives the database that the options name. */
export function databaseOf(run: Pick<JobRun, 'resolve'>, { dataSource }: DataSourceOption): Promise<Database> {
  return run.resolve(Databases).get(dataSource);
}

/** Looks a table or a view up in the catalog, and fails the step if there is none. */
export async function requireTable(database: Database, name: TableName): Promise<Table> {
  const table = await lookUpTable(database, name);
  if (table) {
    return table;
  }
  const qualifiedName = name.schema ? `${name.schema}.${name.name}` : name.name;
  throw new FatalError(`There is no table or view "${qualifiedName}".`);
}

/** Finds a column of the table, and fails the step if there is none. */
export function requireColumn(table: Table, name: string): TableColumn {
  const column = table.columns.find((candidate) => candidate.name === name);
  if (column) {
    return column;
  }
  const columnNames = table.columns.map((candidate) => candidate.name);
  throw new FatalError(`${table.name} has no column "${name}". It has: ${columnNames.join(', ')}.`);
}

/** Works like `requireColumn` for a name that may be in another case. */
export function matchColumn(table: Table, name: string): TableColumn {
  const columnNames = table.columns.map((column) => column.name);
  return requireColumn(table, matchName(name, columnNames) ?? name);
}
