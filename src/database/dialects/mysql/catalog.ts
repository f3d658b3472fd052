import type { EntityManager } from 'typeorm';
import { backticked, groupKeys, kindOf, type Table, type TableName } from '../../table.js';

const OF_TABLE = 'TABLE_SCHEMA = ? AND TABLE_NAME = ?';
const TABLE = `SELECT TABLE_NAME AS name, TABLE_TYPE AS type FROM information_schema.TABLES WHERE ${OF_TABLE}`;
const COLUMNS = `
  SELECT COLUMN_NAME AS name, COLUMN_TYPE AS type, IS_NULLABLE AS nullable, COLUMN_DEFAULT AS fallback, EXTRA AS extra
  FROM information_schema.COLUMNS WHERE ${OF_TABLE} ORDER BY ORDINAL_POSITION`;
const KEYS = `
  SELECT INDEX_NAME AS \`key\`, COLUMN_NAME AS name
  FROM information_schema.STATISTICS WHERE ${OF_TABLE} AND NON_UNIQUE = 0 ORDER BY INDEX_NAME, SEQ_IN_INDEX`;

interface ColumnRow {
  name: string;
  type: string;
  nullable: string;
  fallback: string | null;
  extra: string;
}

export async function describeMysql(manager: EntityManager, table: TableName): Promise<Table | undefined> {
  const schema = table.schema ?? manager.dataSource.driver.database ?? '';
  const [found] = await manager.query<{ name: string; type: string }[]>(TABLE, [schema, table.name]);
  // The catalog's collation would also find names that differ in their accents.
  if (found?.name.toLowerCase() !== table.name.toLowerCase()) return undefined;
  const columns = await manager.query<ColumnRow[]>(COLUMNS, [schema, found.name]);
  const uniqueKeys = groupKeys(await manager.query(KEYS, [schema, found.name]));
  return {
    name: found.name,
    sql: `${backticked(schema)}.${backticked(found.name)}`,
    isView: found.type.includes('VIEW'),
    columns: columns.map(({ name, type, nullable, fallback, extra }) => ({
      name,
      type,
      kind: kindOf(type),
      nullable: nullable === 'YES',
      hasDefault: fallback !== null || /auto_increment/i.test(extra),
      computed: /(VIRTUAL|STORED) GENERATED/i.test(extra),
    })),
    primaryKey: uniqueKeys.get('PRIMARY') ?? [],
    uniqueKeys,
  };
}
