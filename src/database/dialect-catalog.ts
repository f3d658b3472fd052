import type { EntityManager } from 'typeorm';
import type { Table } from './table.js';
import { type ForeignKeyPart, groupForeignKeys, type WriteRules } from './write-rules.js';

/** A foreign key, from the side of the table that it refers to. */
export interface Referrer {
  /** The name of the table that refers. */
  readonly tableName: string;
  /** That name for use in SQL, as its `Table.sql` has it. */
  readonly tableSql: string;
  readonly columns: readonly string[];
  readonly parentColumns: readonly string[];
}

/** One column of such a key, as a catalog lists it. `name` is unique among all keys. */
interface ReferrerPart extends Pick<ForeignKeyPart, 'name' | 'columnName' | 'parentColumn'> {
  readonly schemaName?: string;
  readonly tableName: string;
}

/** The questions to a catalog that go beyond the columns and keys of one table. */
export interface DialectCatalog {
  /** The schemas that are not the database's own. */
  listSchemas(manager: EntityManager): Promise<string[]>;
  /** The names of the tables and views in a schema, or without one, of those that need none. */
  listTables(manager: EntityManager, schema: string | undefined): Promise<string[]>;
  /** Gives the rules that this database has. `schema` is the one that the table was looked for in. */
  describeWriteRules(manager: EntityManager, table: Table, schema: string | undefined): Promise<Partial<WriteRules>>;
  /** The foreign keys of all tables that refer to this one, its own among them. */
  listReferrers(manager: EntityManager, table: Table): Promise<Referrer[]>;
}

/** Gathers the parts of foreign keys, which come in the order of each key's columns. */
export function groupReferrers(parts: readonly ReferrerPart[], quote: (name: string) => string): Referrer[] {
  const keys = groupForeignKeys(parts.map((part) => ({ ...part, isSelfReference: false })));
  return keys.map(({ name, columns, parentColumns }) => {
    const { schemaName, tableName } = parts.find((part) => part.name === name)!;
    const path = schemaName === undefined ? [tableName] : [schemaName, tableName];
    return { tableName, tableSql: path.map(quote).join('.'), columns, parentColumns };
  });
}

/** Runs a query whose rows have a column `name`, and returns that column. */
export async function queryNames(manager: EntityManager, sql: string, parameters: unknown[] = []): Promise<string[]> {
  const rows = await manager.query<{ name: string }[]>(sql, parameters);
  return rows.map(({ name }) => name);
}
