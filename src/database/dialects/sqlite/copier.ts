import type { EntityManager } from 'typeorm';
import { FatalError } from '../../../core/errors.js';
import { queryNames } from '../../dialect-catalog.js';
import { doubleQuoted } from '../../sql-syntax.js';
import {
  insertOnConflictDoNothing,
  IRREGULAR_INDEXES,
  type TableCopier,
  writableColumnsOf,
} from '../../table-copier.js';
import type { Table } from '../../table.js';
import { tokensOf, unquoteName } from '../../write-rules.js';

const TABLE_QUERY = `SELECT sql AS name FROM sqlite_schema WHERE type = 'table' AND name = ?`;
const INDEXES_QUERY = `
  SELECT s.name, s.sql FROM pragma_index_list(?) list JOIN sqlite_schema s ON s.name = list.name
  WHERE list."unique" AND s.sql IS NOT NULL ORDER BY s.rowid`;
const UNCOPIED_RULES_QUERY = `
  SELECT 'triggers' AS name FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE
  UNION
  SELECT '${IRREGULAR_INDEXES}' FROM pragma_index_list(?) list, pragma_index_info(list.name) part
  WHERE list."unique" AND (list.partial OR part.name IS NULL)`;

const QUOTED_OR_COMMENT = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|(--.*|\/\*[^]*?\*\/)/g;
/** Matches a foreign key of a column or of the table, in SQL that has been through `withoutText`. */
const FOREIGN_KEY = new RegExp(
  String.raw`\b(FOREIGN\s+KEY\s*\([^)]*\)\s*)?REFERENCES\b\s*[^\s(),]+(\s*\([^)]*\))?` +
    String.raw`(\s*(ON\s+\w+\s+(SET\s+|NO\s+)?\w+|MATCH\s+\S+|(NOT\s+)?DEFERRABLE(\s+INITIALLY\s+\w+)?))*`,
  'gi',
);

/** Copies SQLite's tables, by running their stored definitions under another name. */
export const copier: TableCopier = {
  createCopy,
  listUncopiedRules: (manager, { name }) => queryNames(manager, UNCOPIED_RULES_QUERY, [name, name]),
  insertMissing: insertOnConflictDoNothing,
};

async function createCopy(manager: EntityManager, table: Table, copyName: string): Promise<void> {
  // A check's stand-in for a new table goes by that table's name, and has its own only in SQL.
  const storedName = unquoteName(tokensOf(table.sql).at(-1)!);
  const [definition = ''] = await queryNames(manager, TABLE_QUERY, [storedName]);
  if (!/^CREATE TABLE/i.test(definition)) {
    throw new FatalError('it is a virtual table');
  }
  await manager.query(`CREATE TABLE ${copyName} ${withoutForeignKeys(fromFirstParenthesis(definition))}`);
  for (const { name, sql } of await manager.query<{ name: string; sql: string }[]>(INDEXES_QUERY, [storedName])) {
    const indexName = doubleQuoted(`${copyName}:${name}`);
    await manager.query(`CREATE UNIQUE INDEX ${indexName} ON ${copyName} ${fromFirstParenthesis(sql)}`);
  }
  // A new row gets the highest row id plus one.
  const [rowId] = table.uniqueKeys.get('rowid') ?? [];
  if (rowId !== undefined) {
    const columns = writableColumnsOf(table, doubleQuoted);
    const lastRow = `SELECT ${columns} FROM ${table.sql} ORDER BY ${doubleQuoted(rowId)} DESC LIMIT 1`;
    await manager.query(`INSERT OR IGNORE INTO ${copyName} (${columns}) ${lastRow}`);
  }
}

/** Blanks out comments, strings and quoted names, and keeps every position as it is. */
function withoutText(sql: string): string {
  return sql.replace(QUOTED_OR_COMMENT, (text, comment) => (comment ? ' ' : '#').repeat(text.length));
}

function fromFirstParenthesis(sql: string): string {
  return sql.slice(withoutText(sql).indexOf('('));
}

/** Puts a constraint that always holds in the place of each foreign key, so that the commas around it stay valid. */
function withoutForeignKeys(sql: string): string {
  let result = sql;
  for (const match of [...withoutText(sql).matchAll(FOREIGN_KEY)].reverse()) {
    result = `${result.slice(0, match.index)} CHECK (1) ${result.slice(match.index + match[0].length)}`;
  }
  return result;
}
