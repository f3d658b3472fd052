import type { EntityManager } from 'typeorm';
import { doubleQuoted } from '../../sql-syntax.js';
import { groupIndexColumns, kindOfType, type Table, type TableName } from '../../table.js';
import { specialValuesOf } from './column-types.js';

const TABLE_QUERY = `
  SELECT name, type, sql FROM sqlite_schema
  WHERE name = ? COLLATE NOCASE AND type IN ('table', 'view') AND substr(name, 1, 7) <> 'sqlite_'`;
const COLUMNS_QUERY = 'SELECT * FROM pragma_table_xinfo(?) WHERE hidden <> 1 ORDER BY cid';
const KEYS_QUERY = `
  SELECT list.name AS key, part.name, list.origin FROM pragma_index_list(?) list, pragma_index_info(list.name) part
  WHERE list."unique" AND NOT list.partial ORDER BY list.name, part.seqno`;

interface ColumnRow {
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  pk: number;
  hidden: number;
}

/** Looks a table or a view up in the catalog. */
export async function describeTable(manager: EntityManager, { schema, name }: TableName): Promise<Table | undefined> {
  const [found] = await manager.query<{ name: string; type: string; sql: string }[]>(TABLE_QUERY, [name]);
  if (!found || (schema ?? 'main') !== 'main') {
    return undefined;
  }
  const columns = await manager.query<ColumnRow[]>(COLUMNS_QUERY, [found.name]);
  const keys = await manager.query<{ key: string; name: string | null; origin: string }[]>(KEYS_QUERY, [found.name]);
  const primaryKey = columns
    .filter(({ pk }) => pk > 0)
    .sort((a, b) => a.pk - b.pk)
    .map((column) => column.name);
  // Only a primary key that is the row id has no index.
  const rowId = keys.some(({ origin }) => origin === 'pk') ? undefined : primaryKey[0];
  const uniqueKeys = groupIndexColumns(keys);
  // An index may tell values apart which its column's collation finds equal. The catalog does not list that collation.
  const looseKeys = /\bCOLLATE\b/i.test(found.sql) ? [...uniqueKeys.values()] : [];
  if (rowId !== undefined) {
    uniqueKeys.set('rowid', [rowId]);
  }
  return {
    name: found.name,
    sql: doubleQuoted(found.name),
    isView: found.type === 'view',
    columns: columns.map((column) => ({
      name: column.name,
      type: column.type,
      kind: kindOfType(column.type),
      nullable: !column.notnull && column.name !== rowId,
      hasDefault: column.dflt_value !== null || column.name === rowId,
      computed: column.hidden > 1,
      specialValues: specialValuesOf(column.type),
    })),
    primaryKey,
    uniqueKeys,
    looseKeys,
  };
}
