import type { EntityManager } from 'typeorm';
import type { Table } from './table.js';
import type { WriteRules } from './write-rules.js';

/** The questions to a catalog that go beyond the columns and keys of one table. */
export interface DialectCatalog {
  /** The schemas that are not the database's own. */
  listSchemas(manager: EntityManager): Promise<string[]>;
  /** The names of the tables and views in a schema, or without one, of those that need none. */
  listTables(manager: EntityManager, schema: string | undefined): Promise<string[]>;
  /** Gives the rules that this database has. `schema` is the one that the table was looked for in. */
  describeWriteRules(manager: EntityManager, table: Table, schema: string | undefined): Promise<Partial<WriteRules>>;
}

/** Runs a query whose rows have a column `name`, and returns that column. */
export async function queryNames(manager: EntityManager, sql: string, parameters: unknown[] = []): Promise<string[]> {
  const rows = await manager.query<{ name: string }[]>(sql, parameters);
  return rows.map(({ name }) => name);
}
