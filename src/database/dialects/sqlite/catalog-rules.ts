import type { EntityManager } from 'typeorm';
import { type DialectCatalog, groupReferrers, queryNames } from '../../dialect-catalog.js';
import { doubleQuoted } from '../../sql-syntax.js';
import type { Table } from '../../table.js';
import {
  type ForeignKeyPart,
  groupForeignKeys,
  namesIn,
  tokensOf,
  unquoteName,
  type WriteRules,
} from '../../write-rules.js';

// A foreign key that names no columns of its parent means the primary key.
const FOREIGN_KEYS_QUERY = `
  SELECT CAST(k.id AS text) AS name, k."from" AS columnName, k."table" = ? COLLATE NOCASE AS isSelfReference,
    (SELECT name FROM sqlite_schema WHERE type = 'table' AND name = k."table" COLLATE NOCASE) AS parent,
    (SELECT name FROM pragma_table_xinfo(k."table") WHERE name = k."to" COLLATE NOCASE OR (k."to" IS NULL AND pk = k.seq + 1)) AS parentColumn
  FROM pragma_foreign_key_list(?) k WHERE parentColumn IS NOT NULL ORDER BY k.seq`;
const REFERRERS_QUERY = `
  SELECT s.name || '.' || k.id AS name, s.name AS tableName, k."from" AS columnName,
    (SELECT name FROM pragma_table_xinfo(k."table") WHERE name = k."to" COLLATE NOCASE OR (k."to" IS NULL AND pk = k.seq + 1)) AS parentColumn
  FROM sqlite_schema s, pragma_foreign_key_list(s.name) k
  WHERE s.type = 'table' AND k."table" = ? COLLATE NOCASE AND parentColumn IS NOT NULL ORDER BY k.seq`;
const DEFAULTS_QUERY = 'SELECT name, dflt_value AS sql FROM pragma_table_info(?) WHERE dflt_value IS NOT NULL';
const DEFINITIONS_QUERY = `
  SELECT type, name, sql FROM sqlite_schema WHERE tbl_name = ? AND type IN ('table', 'index') AND sql IS NOT NULL`;
const CONFLICT_HANDLERS_QUERY = `
  SELECT name FROM sqlite_schema WHERE tbl_name = ? COLLATE NOCASE AND (type = 'trigger' OR sql LIKE '%CONFLICT%')`;

/** SQLite's names and rules. Its triggers cannot change a row before it is inserted. */
export const catalog: DialectCatalog = {
  listSchemas: () => Promise.resolve(['main']),
  listTables: (manager) => queryNames(manager, `SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')`),
  describeWriteRules,
  listReferrers: async (manager, table) =>
    groupReferrers(await manager.query(REFERRERS_QUERY, [table.name]), doubleQuoted),
};

async function describeWriteRules(manager: EntityManager, table: Table): Promise<Partial<WriteRules>> {
  const parts = await manager.query<(ForeignKeyPart & { parent: string })[]>(FOREIGN_KEYS_QUERY, [
    table.name,
    table.name,
  ]);
  const defaults = await manager.query<{ name: string; sql: string }[]>(DEFAULTS_QUERY, [table.name]);
  const definitions = await manager.query<{ type: string; name: string; sql: string }[]>(DEFINITIONS_QUERY, [
    table.name,
  ]);
  const conflictHandlers = await queryNames(manager, CONFLICT_HANDLERS_QUERY, [table.name]);
  const columnNames = table.columns.map(({ name }) => name);
  // An error names an index over an expression as it names a CHECK, without its columns.
  const expressions = definitions.flatMap(({ type, name, sql }): [string, string][] =>
    type === 'table' ? namedChecksIn(sql) : [[`index '${name}'`, parenthesizedFrom(tokensOf(sql), 0)]],
  );
  return {
    foreignKeys: groupForeignKeys(parts.map((part) => ({ ...part, parentSql: doubleQuoted(part.parent) }))),
    resolvesConflicts: conflictHandlers.length > 0,
    defaultExpressions: new Map(defaults.map(({ name, sql }) => [name, `(${sql})`])),
    checkColumns: new Map(expressions.map(([name, expression]) => [name, namesIn(expression, columnNames)])),
  };
}

/** Finds the name and the expression of each `CONSTRAINT name CHECK (…)` in a CREATE TABLE. */
function namedChecksIn(definition: string): [string, string][] {
  const tokens = tokensOf(definition);
  return tokens.flatMap((token, index): [string, string][] => {
    const isNamedCheck = token.toUpperCase() === 'CHECK' && tokens[index - 2]?.toUpperCase() === 'CONSTRAINT';
    return isNamedCheck ? [[unquoteName(tokens[index - 1]!), parenthesizedFrom(tokens, index)]] : [];
  });
}

/** Joins the tokens within the first parentheses from `start` on. */
function parenthesizedFrom(tokens: readonly string[], start: number): string {
  const opening = tokens.indexOf('(', start);
  let depth = 0;
  let end = opening;
  do {
    depth += Number(tokens[end] === '(') - Number(tokens[end] === ')');
    end++;
  } while (depth > 0 && end < tokens.length);
  return tokens.slice(opening, end).join(' ');
}
