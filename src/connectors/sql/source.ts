import type { EntityManager } from 'typeorm';
import { FatalError } from '../../core/errors.js';
import type { JobRun } from '../../core/run.js';
import type { Bulk } from '../../database/writing.js';
import { mysqlBulk } from '../../database/dialects/mysql/write.js';
import { postgresBulk } from '../../database/dialects/postgres/write.js';
import { sqliteBulk } from '../../database/dialects/sqlite/write.js';
import type { Table, TableColumn, TableName } from '../../database/table.js';
import type { Database } from '../../database/database.js';
import { Databases } from '../../database/databases.js';
import { mysqlSelect } from '../../database/dialects/mysql/read.js';
import { postgresSelect } from '../../database/dialects/postgres/read.js';
import type { Result, Select } from '../../database/reading.js';
import { sqliteSelect } from '../../database/dialects/sqlite/read.js';
import { bindNamed, type Sql } from '../../database/sql-text.js';

/** Which database a reader, writer or tasklet works on. */
export interface DataSourceOption {
  /** A name from the module's `dataSources`. By default the repository's database. */
  readonly dataSource?: string;
}

/** Where a table is. */
export interface TableOptions extends DataSourceOption {
  /** PostgreSQL's schema or MySQL's database. By default where the connection looks. */
  readonly schema?: string;
}

const BULK = { sqlite: sqliteBulk, postgres: postgresBulk, mysql: mysqlBulk };
const SELECT = { sqlite: sqliteSelect, postgres: postgresSelect, mysql: mysqlSelect };

export function databaseOf(run: Pick<JobRun, 'resolve'>, { dataSource }: DataSourceOption): Promise<Database> {
  return run.resolve(Databases).get(dataSource);
}

export function bulkOf(database: Database): Bulk {
  return BULK[database.dialect.name];
}

export function selectOf(database: Database): Select {
  return SELECT[database.dialect.name];
}

export function selectAll(database: Database, sql: Sql, isIndexOrder?: boolean): Promise<Result> {
  return database.use(() => selectOf(database).all(database, sql, isIndexOrder));
}

/** Runs one statement in the manager's transaction, and returns the rows that it matched. */
export async function execute(database: Database, manager: EntityManager, text: string, parameters?: object) {
  const sql = bindNamed(text, parameters, database.dialect);
  const getters = new Map(
    sql.map((piece) => [piece, typeof piece === 'string' ? piece : { value: () => piece.value }]),
  );
  const [count] = await bulkOf(database).each(
    manager.queryRunner!,
    sql.map((piece) => getters.get(piece)!),
    [null],
  );
  return count;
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
