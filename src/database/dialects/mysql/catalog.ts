import type { EntityManager } from 'typeorm';
import { dataSourceOf } from '../../data-source-of.js';
import { groupIndexColumns, kindOfType, type Table, type TableName } from '../../table.js';
import { specialValuesOf } from './column-types.js';
import { serverOf } from './server.js';
import { withPinnedManager } from './session.js';
import { quote } from './syntax.js';

const TABLE_CONDITION = 'TABLE_SCHEMA = ? AND TABLE_NAME = ?';
const TABLE_QUERY = `
  SELECT TABLE_NAME AS name, TABLE_TYPE AS type, t.ENGINE AS engine, e.TRANSACTIONS AS transactions
  FROM information_schema.TABLES t LEFT JOIN information_schema.ENGINES e ON e.ENGINE = t.ENGINE WHERE ${TABLE_CONDITION}`;
const COLUMNS_QUERY = `
  SELECT COLUMN_NAME AS name, COLUMN_TYPE AS type, IS_NULLABLE AS nullable, COLUMN_DEFAULT AS defaultValue, EXTRA AS extra
  FROM information_schema.COLUMNS WHERE ${TABLE_CONDITION} ORDER BY ORDINAL_POSITION`;
const KEYS_QUERY = `
  SELECT INDEX_NAME AS \`key\`, COLUMN_NAME AS name
  FROM information_schema.STATISTICS WHERE ${TABLE_CONDITION} AND NON_UNIQUE = 0 ORDER BY INDEX_NAME, SEQ_IN_INDEX`;
const VIEW_QUERY = `SELECT VIEW_DEFINITION AS definition FROM information_schema.VIEWS WHERE ${TABLE_CONDITION}`;
const MARIADB_CHECKS_QUERY = `
  SELECT CONSTRAINT_NAME AS name, CHECK_CLAUSE AS clause
  FROM information_schema.CHECK_CONSTRAINTS WHERE CONSTRAINT_SCHEMA = ? AND TABLE_NAME = ?`;
const MYSQL_CHECKS_QUERY = `
  SELECT CONSTRAINT_NAME AS name, CHECK_CLAUSE AS clause
  FROM information_schema.TABLE_CONSTRAINTS JOIN information_schema.CHECK_CONSTRAINTS USING (CONSTRAINT_SCHEMA, CONSTRAINT_NAME)
  WHERE ${TABLE_CONDITION}`;
/** The first version of MySQL that enforces and lists CHECK constraints. */
const CHECKS_VERSION = 80016;
/** Two quoted names with a dot between, as a view's stored definition names each of its tables. */
const QUALIFIED_NAME = /`((?:[^`]|``)+)`\.`((?:[^`]|``)+)`/g;

interface TableRow {
  name: string;
  type: string;
  engine: string | null;
  transactions: string | null;
}

interface ColumnRow {
  name: string;
  type: string;
  nullable: string;
  defaultValue: string | null;
  extra: string;
}

/** Looks a table or a view up in the catalog. */
export function describeTable(manager: EntityManager, table: TableName): Promise<Table | undefined> {
  const schema = table.schema ?? dataSourceOf(manager).driver.database ?? '';
  return withPinnedManager(manager, (pinned) => readTable(pinned, schema, table.name));
}

async function readTable(manager: EntityManager, schema: string, tableName: string): Promise<Table | undefined> {
  const found = await findTable(manager, schema, tableName);
  if (!found) {
    return undefined;
  }
  const columns = await manager.query<ColumnRow[]>(COLUMNS_QUERY, [schema, found.name]);
  const uniqueKeys = groupIndexColumns(await manager.query(KEYS_QUERY, [schema, found.name]));
  const autoIncrementColumn = columns.find(({ extra }) => /auto_increment/i.test(extra))?.name;
  return {
    name: found.name,
    sql: `${quote(schema)}.${quote(found.name)}`,
    isView: isView(found),
    columns: columns.map(({ name, type, nullable, defaultValue, extra }) => ({
      name,
      type,
      kind: kindOfType(type),
      nullable: nullable === 'YES',
      hasDefault: defaultValue !== null || name === autoIncrementColumn,
      computed: /(VIRTUAL|STORED) GENERATED/i.test(extra),
      specialValues: specialValuesOf(type),
    })),
    primaryKey: uniqueKeys.get('PRIMARY') ?? [],
    uniqueKeys,
    checkColumns: await readCheckColumns(manager, schema, found.name, columns),
    autoIncrementColumn,
    nonTransactionalEngine: await findNonTransactionalEngine(manager, schema, found, new Set()),
  };
}

async function findTable(manager: EntityManager, schema: string, name: string): Promise<TableRow | undefined> {
  const rows = await manager.query<TableRow[]>(TABLE_QUERY, [schema, name]);
  // The catalog's collation would also find names that differ in their accents.
  return rows.find((row) => row.name.toLowerCase() === name.toLowerCase());
}

function isView({ type }: TableRow): boolean {
  return type.includes('VIEW');
}

/**
 * For a view it looks at every table in the definition, which takes the SHOW VIEW privilege.
 * @param seenNames The names that need no second look.
 */
async function findNonTransactionalEngine(
  manager: EntityManager,
  schema: string,
  table: TableRow,
  seenNames: Set<string>,
): Promise<string | undefined> {
  if (!isView(table)) {
    return table.engine !== null && table.transactions === 'NO' ? table.engine : undefined;
  }
  const [view] = await manager.query<{ definition: string | null }[]>(VIEW_QUERY, [schema, table.name]);
  for (const [qualifiedName, ...parts] of (view?.definition ?? '').matchAll(QUALIFIED_NAME)) {
    if (seenNames.has(qualifiedName)) {
      continue;
    }
    seenNames.add(qualifiedName);
    const [sourceSchema = '', sourceName = ''] = parts.map((part) => part.replaceAll('``', '`'));
    const source = await findTable(manager, sourceSchema, sourceName);
    const engine = source && (await findNonTransactionalEngine(manager, sourceSchema, source, seenNames));
    if (engine) {
      return engine;
    }
  }
  return undefined;
}

async function readCheckColumns(manager: EntityManager, schema: string, table: string, columns: readonly ColumnRow[]) {
  const { isMariaDb, version } = serverOf(dataSourceOf(manager));
  if (version < CHECKS_VERSION) {
    return undefined;
  }
  const query = isMariaDb ? MARIADB_CHECKS_QUERY : MYSQL_CHECKS_QUERY;
  const checks = await manager.query<{ name: string; clause: string }[]>(query, [schema, table]);
  const names = columns.map(({ name }) => name);
  // The server quotes the names as the session's sql_mode has it.
  const namesIn = (clause: string) =>
    names.filter((name) => clause.includes(quote(name)) || clause.includes(`"${name}"`));
  return new Map(checks.map(({ name, clause }) => [name, namesIn(clause)]));
}
