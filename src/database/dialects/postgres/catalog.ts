import type { EntityManager } from 'typeorm';
import { doubleQuoted } from '../../sql-syntax.js';
import { groupIndexColumns, kindOfType, type Table, type TableColumn, type TableName } from '../../table.js';

const TABLE_QUERY = `
  SELECT c.oid, n.nspname AS schema, c.relkind IN ('v', 'm') AS "isView"
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relname = $1::text AND c.relkind IN ('r', 'p', 'f', 'v', 'm')
    AND n.nspname NOT IN ('pg_catalog', 'information_schema')
    AND CASE WHEN $2::text IS NULL THEN pg_table_is_visible(c.oid) ELSE n.nspname = $2::text END`;

const COLUMNS_QUERY = `
  SELECT a.attname AS name, NOT a.attnotnull AS nullable, a.attgenerated <> '' AS computed,
    CASE WHEN t.typtype = 'd' THEN format_type(t.typbasetype, t.typtypmod) ELSE format_type(t.oid, a.atttypmod) END AS type,
    a.atthasdef OR a.attidentity <> '' OR t.typdefault IS NOT NULL AS "hasDefault"
  FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
  WHERE a.attrelid = $1 AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`;

const KEYS_QUERY = `
  SELECT c.relname AS key, a.attname AS name, i.indisprimary AS "isPrimary"
  FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid
    CROSS JOIN unnest(i.indkey) WITH ORDINALITY k(number, place)
    LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.number
  WHERE i.indrelid = $1 AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND k.place <= i.indnkeyatts
  ORDER BY c.relname, k.place`;

/** Looks a table or a view up in the catalog. */
export async function describeTable(manager: EntityManager, { schema, name }: TableName): Promise<Table | undefined> {
  const [found] = await manager.query<{ oid: number; schema: string; isView: boolean }[]>(TABLE_QUERY, [
    name,
    schema ?? null,
  ]);
  if (!found) {
    return undefined;
  }
  const columns = await manager.query<Omit<TableColumn, 'kind'>[]>(COLUMNS_QUERY, [found.oid]);
  const keys = await manager.query<{ key: string; name: string | null; isPrimary: boolean }[]>(KEYS_QUERY, [found.oid]);
  return {
    name,
    sql: `${doubleQuoted(found.schema)}.${doubleQuoted(name)}`,
    isView: found.isView,
    columns: columns.map((column) => ({ ...column, kind: kindOfType(column.type) })),
    primaryKey: keys.filter(({ isPrimary }) => isPrimary).map((part) => part.name!),
    uniqueKeys: groupIndexColumns(keys),
  };
}
