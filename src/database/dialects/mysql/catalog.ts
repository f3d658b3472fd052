import type { EntityManager } from 'typeorm';
import { groupIndexColumns, kindOfType, type Table, type TableName } from '../../table.js';
import { quote } from './syntax.js';

const TABLE_CONDITION = 'TABLE_SCHEMA = ? AND TABLE_NAME = ?';
const TABLE_QUERY = `SELECT TABLE_NAME AS name, TABLE_TYPE AS type FROM information_schema.TABLES WHERE ${TABLE_CONDITION}`;
const COLUMNS_QUERY = `
  SELECT COLUMN_NAME AS name, COLUMN_TYPE AS type, IS_NULLABLE AS nullable, COLUMN_DEFAULT AS defaultValue, EXTRA AS extra
  FROM information_schema.COLUMNS WHERE ${TABLE_CONDITION} ORDER BY ORDINAL_POSITION`;
const KEYS_QUERY = `
  SELECT INDEX_NAME AS \`key\`, COLUMN_NAME AS name
  FROM information_schema.STATISTICS WHERE ${TABLE_CONDITION} AND NON_UNIQUE = 0 ORDER BY INDEX_NAME, SEQ_IN_INDEX`;

interface ColumnRow {
  name: string;
  type: string;
  nullable: string;
  defaultValue: string | null;
  extra: string;
}

/** Looks a table or a view up in the catalog. */
export async function describeTable(manager: EntityManager, table: TableName): Promise<Table | undefined> {
  const schema = table.schema ?? manager.dataSource.driver.database ?? '';
  const [found] = await manager.query<{ name: string; type: string }[]>(TABLE_QUERY, [schema, table.name]);
  // The catalog's collation would also find names that differ in their accents.
  if (found?.name.toLowerCase() !== table.name.toLowerCase()) {
    return undefined;
  }
  const columns = await manager.query<ColumnRow[]>(COLUMNS_QUERY, [schema, found.name]);
  const uniqueKeys = groupIndexColumns(await manager.query(KEYS_QUERY, [schema, found.name]));
  return {
    name: found.name,
    sql: `${quote(schema)}.${quote(found.name)}`,
    isView: found.type.includes('VIEW'),
    columns: columns.map(({ name, type, nullable, defaultValue, extra }) => ({
      name,
      type,
      kind: kindOfType(type),
      nullable: nullable === 'YES',
      hasDefault: defaultValue !== null || /auto_increment/i.test(extra),
      computed: /(VIRTUAL|STORED) GENERATED/i.test(extra),
    })),
    primaryKey: uniqueKeys.get('PRIMARY') ?? [],
    uniqueKeys,
  };
}
