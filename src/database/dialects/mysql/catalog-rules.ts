import type { EntityManager } from 'typeorm';
import { dataSourceOf } from '../../data-source-of.js';
import { type DialectCatalog, groupReferrers, queryNames } from '../../dialect-catalog.js';
import type { Table } from '../../table.js';
import { type ForeignKeyPart, groupForeignKeys, tokensOf, unquoteName, type WriteRules } from '../../write-rules.js';
import { withPinnedManager } from './session.js';
import { quote } from './syntax.js';

const SCHEMAS_QUERY = `
  SELECT SCHEMA_NAME AS name FROM information_schema.SCHEMATA
  WHERE SCHEMA_NAME NOT IN ('mysql', 'information_schema', 'performance_schema', 'sys')`;
const TABLES_QUERY = 'SELECT TABLE_NAME AS name FROM information_schema.TABLES WHERE TABLE_SCHEMA = ?';
const FOREIGN_KEYS_QUERY = `
  SELECT CONSTRAINT_NAME AS name, COLUMN_NAME AS columnName, REFERENCED_COLUMN_NAME AS parentColumn,
    REFERENCED_TABLE_SCHEMA = TABLE_SCHEMA AND REFERENCED_TABLE_NAME = TABLE_NAME AS isSelfReference,
    REFERENCED_TABLE_SCHEMA AS parentSchema, REFERENCED_TABLE_NAME AS parentName
  FROM information_schema.KEY_COLUMN_USAGE
  WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND REFERENCED_TABLE_NAME IS NOT NULL
  ORDER BY CONSTRAINT_NAME, ORDINAL_POSITION`;
const REFERRERS_QUERY = `
  SELECT CONCAT(CONSTRAINT_SCHEMA, '.', TABLE_NAME, '.', CONSTRAINT_NAME) AS name, TABLE_SCHEMA AS schemaName,
    TABLE_NAME AS tableName, COLUMN_NAME AS columnName, REFERENCED_COLUMN_NAME AS parentColumn
  FROM information_schema.KEY_COLUMN_USAGE
  WHERE REFERENCED_TABLE_SCHEMA = ? AND REFERENCED_TABLE_NAME = ? ORDER BY ORDINAL_POSITION`;
const TRIGGERS_QUERY = `
  SELECT COALESCE(ACTION_STATEMENT, '') AS name FROM information_schema.TRIGGERS
  WHERE EVENT_OBJECT_SCHEMA = ? AND EVENT_OBJECT_TABLE = ? AND EVENT_MANIPULATION = 'INSERT' AND ACTION_TIMING = 'BEFORE'`;
// Only MariaDB has sequences. An AUTO_INCREMENT column moves past the values that it is given by itself.
const SEQUENCES_QUERY = `
  SELECT COLUMN_NAME AS name, COLUMN_DEFAULT AS expression FROM information_schema.COLUMNS
  WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND COLUMN_DEFAULT LIKE 'nextval(%)'`;

/** MySQL's names and rules. */
export const catalog: DialectCatalog = {
  listSchemas: (manager) => withPinnedManager(manager, (pinned) => queryNames(pinned, SCHEMAS_QUERY)),
  listTables: (manager, schema) =>
    withPinnedManager(manager, (pinned) => queryNames(pinned, TABLES_QUERY, [schemaOrDefault(manager, schema)])),
  describeWriteRules: (manager, table, schema) =>
    withPinnedManager(manager, (pinned) => describeWriteRules(pinned, table, schema)),
  listReferrers: (manager, table) =>
    withPinnedManager(manager, async (pinned) =>
      groupReferrers(await pinned.query(REFERRERS_QUERY, tokensOf(table.sql).map(unquoteName)), quote),
    ),
};

function schemaOrDefault(manager: EntityManager, schema: string | undefined): string {
  return schema ?? dataSourceOf(manager).driver.database ?? '';
}

async function describeWriteRules(
  manager: EntityManager,
  table: Table,
  schema: string | undefined,
): Promise<Partial<WriteRules>> {
  const parameters = [schemaOrDefault(manager, schema), table.name];
  const numbered = await manager.query<{ name: string; expression: string }[]>(SEQUENCES_QUERY, parameters);
  const parts = await manager.query<(ForeignKeyPart & { parentSchema: string; parentName: string })[]>(
    FOREIGN_KEYS_QUERY,
    parameters,
  );
  return {
    foreignKeys: groupForeignKeys(
      parts.map((part) => ({ ...part, parentSql: `${quote(part.parentSchema)}.${quote(part.parentName)}` })),
    ),
    insertTriggers: await queryNames(manager, TRIGGERS_QUERY, parameters),
    sequences: numbered.flatMap(({ name, expression }) => {
      // The expression is nextval(`database`.`sequence`).
      const names = tokensOf(String(expression)).slice(2, -1);
      return names.length === 2 ? [{ column: name, sql: names.map(unquoteName).map(quote).join('.') }] : [];
    }),
  };
}
