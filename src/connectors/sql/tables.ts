import { FatalError } from '../../core/errors.js';
import type { JobRun } from '../../core/run.js';
import type { TableColumn } from '../../database/table.js';
import { bulkOf, databaseOf, type DataSourceOption, findTable, requireTable, type TableOptions } from './source.js';

/** A table or a view, as the database's catalog has it. */
export interface TableDescription {
  readonly name: string;
  readonly isView: boolean;
  readonly columns: readonly TableColumn[];
  /** Empty if there is none. */
  readonly primaryKey: readonly string[];
}

/** PostgreSQL cuts longer names without a word. */
const MAX_NAME_BYTES = 63;

/** Whether the catalog has a table or a view of this name. */
export async function hasTable(run: JobRun, name: string, options: TableOptions = {}): Promise<boolean> {
  return (await findTable(await databaseOf(run, options), { schema: options.schema, name })) !== undefined;
}

/** Looks a table or a view up in the catalog, and fails the step if there is none. */
export async function describeTable(run: JobRun, name: string, options: TableOptions = {}): Promise<TableDescription> {
  return requireTable(await databaseOf(run, options), { schema: options.schema, name });
}

/** Creates a table, unless it is there, with a text column of each name. */
export async function createTextTable(
  run: JobRun,
  name: string,
  names: readonly string[],
  options: DataSourceOption & { readonly primaryKey?: readonly string[] } = {},
): Promise<void> {
  const { primaryKey = [] } = options;
  if (names.length === 0) throw new FatalError(`There are no columns to make the table "${name}" of.`);
  const absent = primaryKey.find((key) => !names.includes(key));
  if (absent !== undefined) throw new FatalError(`The key "${absent}" is not one of the columns ${names.join(', ')}.`);
  const long = [name, ...names].find((each) => Buffer.byteLength(each) > MAX_NAME_BYTES || each.includes('\0'));
  if (long)
    throw new FatalError(
      `${JSON.stringify(long)} cannot be a name in SQL: that takes ${MAX_NAME_BYTES} bytes at most. Rename it.`,
    );

  const database = await databaseOf(run, options);
  const bulk = bulkOf(database);
  const parts = names.map(
    (each) =>
      `${bulk.quote(each)} ${primaryKey.includes(each) ? `${bulk.textType('key')} NOT NULL` : bulk.textType('value')}`,
  );
  if (primaryKey.length > 0) parts.push(`PRIMARY KEY (${primaryKey.map(bulk.quote).join(', ')})`);
  const sql = `CREATE TABLE IF NOT EXISTS ${bulk.quote(name)} (${parts.join(', ')})`;
  await database.exclusively('tables', (manager) => manager.query(sql));
}
