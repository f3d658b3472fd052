import type { EntityManager } from 'typeorm';
import { doubleQuoted } from '../../sql-syntax.js';
import { groupIndexColumns, type Table, type TableName } from '../../table.js';
import { describeColumns } from './column-types.js';

const TABLE_QUERY = `
  SELECT c.oid, n.nspname AS schema, c.relkind IN ('v', 'm') AS "isView",
    c.relkind <> 'p' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid) AS "isInherited",
    c.relkind = 'f' OR c.relhassubclass OR c.relhasrules AS "mayBeForeign"
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relname = $1::text AND c.relkind IN ('r', 'p', 'f', 'v', 'm')
    AND n.nspname NOT IN ('pg_catalog', 'information_schema')
    AND CASE WHEN $2::text IS NULL THEN pg_table_is_visible(c.oid) ELSE n.nspname = $2::text END`;

const KEYS_QUERY = `
  SELECT c.relname AS key, a.attname AS name, i.indisprimary AS "isPrimary",
    NOT o.opcdefault OR i.indcollation[k.place - 1] <> a.attcollation
      OR (o.opcintype <> a.atttypid AND EXISTS (
        SELECT FROM pg_opclass own WHERE own.opcintype = a.atttypid AND own.opcdefault AND own.opcmethod = o.opcmethod
      )) AS "isLoose"
  FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid
    CROSS JOIN unnest(i.indkey) WITH ORDINALITY k(number, place)
    LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.number
    LEFT JOIN pg_opclass o ON o.oid = i.indclass[k.place - 1]
  WHERE i.indrelid = $1 AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND k.place <= i.indnkeyatts
  ORDER BY c.relname, k.place`;

/**
 * Finds a foreign table among those that a write can reach: the table itself, its partitions and children, and what a
 * view selects from, unless a trigger of the view writes in its place. Bit 64 of a trigger's type means INSTEAD OF.
 */
const FOREIGN_TABLE_QUERY = `
  WITH RECURSIVE reached(id) AS (
    SELECT $1::oid
    UNION
    SELECT next.id FROM reached, LATERAL (
      SELECT inhrelid FROM pg_inherits WHERE inhparent = reached.id
      UNION ALL
      SELECT d.refobjid FROM pg_rewrite r
        JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass
      WHERE r.ev_class = reached.id AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = reached.id AND tgtype & 64 > 0)
    ) next(id)
  )
  SELECT w.fdwname AS wrapper FROM reached JOIN pg_foreign_table f ON f.ftrelid = reached.id
    JOIN pg_foreign_server s ON s.oid = f.ftserver JOIN pg_foreign_data_wrapper w ON w.oid = s.srvfdw
  LIMIT 1`;

interface TableRow {
  oid: number;
  schema: string;
  isView: boolean;
  isInherited: boolean;
  mayBeForeign: boolean;
}

interface KeyRow {
  key: string;
  name: string | null;
  isPrimary: boolean;
  isLoose: boolean | null;
}

/** Looks a table or a view up in the catalog. */
export async function describeTable(manager: EntityManager, { schema, name }: TableName): Promise<Table | undefined> {
  const [found] = await manager.query<TableRow[]>(TABLE_QUERY, [name, schema ?? null]);
  if (!found) {
    return undefined;
  }
  const columns = await describeColumns(manager, found.oid);
  const keys = await manager.query<KeyRow[]>(KEYS_QUERY, [found.oid]);
  const uniqueKeys = groupIndexColumns(keys);
  const looseIndexes = new Set(keys.filter(({ isLoose }) => isLoose).map(({ key }) => key));
  const [foreign] = found.mayBeForeign
    ? await manager.query<{ wrapper: string }[]>(FOREIGN_TABLE_QUERY, [found.oid])
    : [];
  return {
    name,
    sql: `${doubleQuoted(found.schema)}.${doubleQuoted(name)}`,
    isView: found.isView,
    columns,
    primaryKey: keys.filter(({ isPrimary }) => isPrimary).map((part) => part.name!),
    uniqueKeys,
    looseKeys: [...uniqueKeys].filter(([index]) => looseIndexes.has(index)).map(([, names]) => names),
    isInherited: found.isInherited,
    nonTransactionalEngine: foreign && `the foreign data wrapper ${foreign.wrapper}`,
  };
}
