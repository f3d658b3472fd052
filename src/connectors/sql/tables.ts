import { FatalError } from '../../core/errors.js';
import type { JobRun } from '../../core/run.js';
import type { NewColumn, TableColumn } from '../../database/table.js';
import { findPlannedTable, plannedTableName } from './check/table-copies.js';
import { databaseOf, requireTable, type TableOptions } from './source.js';
import { locateTable, lookUpTable, matchName } from './table-lookup.js';

/** A table or a view, as the database's catalog has it. */
export interface TableDescription {
  readonly name: string;
  readonly isView: boolean;
  readonly columns: readonly TableColumn[];
  /** Empty if there is none. */
  readonly primaryKey: readonly string[];
  /**
   * The source of each trigger that can change a row before it is inserted.
   * @internal
   */
  readonly insertTriggers?: readonly string[];
  /** Policies of row-level security apply to the user. */
  readonly hasRowSecurity?: boolean;
}

/** PostgreSQL cuts longer names silently. */
const MAX_NAME_BYTES = 63;

/** Whether the catalog has a table or a view of this name. */
export async function hasTable(run: JobRun, name: string, options: TableOptions = {}): Promise<boolean> {
  const database = await databaseOf(run, options);
  const table = await lookUpTable(database, { schema: options.schema, name });
  return table !== undefined;
}

/** Looks a table or a view up in the catalog, and fails the step if there is none. */
export async function describeTable(run: JobRun, name: string, options: TableOptions = {}): Promise<TableDescription> {
  const database = await databaseOf(run, options);
  const place = { schema: options.schema, name };
  return (await findPlannedTable(run, database, place)) ?? requireTable(database, place);
}

/** Creates a table, unless it is there, with a text column of each name. A check gets a stand-in for it. */
export function createTextTable(
  run: JobRun,
  name: string,
  names: readonly string[],
  options: TableOptions & { readonly primaryKey?: readonly string[] } = {},
): Promise<void> {
  const columns = names.map((columnName): NewColumn => ({ name: columnName, kind: 'text' }));
  return createTable(run, name, columns, options);
}

/**
 * Like `createTextTable`, with a type for each column.
 *
 * @example
 * await createTable(run, 'price', [{ name: 'sku', kind: 'text' }, { name: 'amount', kind: 'decimal', scale: 2 }]);
 */
export async function createTable(
  run: JobRun,
  name: string,
  columns: readonly NewColumn[],
  options: TableOptions & { readonly primaryKey?: readonly string[] } = {},
): Promise<void> {
  const names = columns.map((column) => column.name);
  const primaryKey = (options.primaryKey ?? []).map((key) => matchName(key, names) ?? key);
  const database = await databaseOf(run, options);
  const place = await locateTable(database, { schema: options.schema, name });
  if (!place) {
    throw new FatalError(`There is no schema "${options.schema}" to make the table "${name}" in.`);
  }
  if (names.length === 0) {
    throw new FatalError(`There are no columns to make the table "${name}" of.`);
  }
  const unknownKey = primaryKey.find((key) => !names.includes(key));
  if (unknownKey !== undefined) {
    throw new FatalError(`The key "${unknownKey}" is not one of the columns ${names.join(', ')}.`);
  }
  const invalidName = [place.name, ...names].find(
    (candidate) => Buffer.byteLength(candidate) > MAX_NAME_BYTES || candidate.includes('\0'),
  );
  if (invalidName) {
    throw new FatalError(
      `${JSON.stringify(invalidName)} cannot be a name in SQL: that takes ${MAX_NAME_BYTES} bytes at most. Rename it.`,
    );
  }

  const { syntax } = database.dialect;
  const definitions = columns.map(({ name: column, kind, scale = 0 }) => {
    const isKey = primaryKey.includes(column);
    const type = syntax.columnTypes(scale)[kind] ?? syntax.textType(isKey ? 'key' : 'value', database.dataSource);
    return `${syntax.quote(column)} ${type}${isKey ? ' NOT NULL' : ''}`;
  });
  if (primaryKey.length > 0) {
    definitions.push(`PRIMARY KEY (${primaryKey.map(syntax.quote).join(', ')})`);
  }
  const nameParts = place.schema === undefined ? [place.name] : [place.schema, place.name];
  if (run.check && (await lookUpTable(database, place))) {
    return;
  }
  const tableSql = run.check ? plannedTableName(run, place) : nameParts.map(syntax.quote).join('.');
  const sql = `CREATE TABLE IF NOT EXISTS ${tableSql} (${definitions.join(', ')})`;
  await database.exclusively('tables', (manager) => manager.query(sql));
}
