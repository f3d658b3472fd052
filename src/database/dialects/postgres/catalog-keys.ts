import { createRequire } from 'node:module';
import type Pg from 'pg';
import type { Key } from '../../key-probe.js';
import { doubleQuoted } from '../../sql-syntax.js';
import type { Table } from '../../table.js';
import { namesIn } from '../../write-rules.js';
import { FOREIGN_KEY_VIOLATION, UNIQUE_VIOLATION } from './errors.js';

/** A key, with the SQL that looks a new row up. */
export interface PostgresKey extends Key {
  /** The expressions over a new row that make up its key. */
  readonly parts: readonly string[];
  /** The table in which the key is looked for: the table itself, or the parent. */
  readonly target: string;
  /** The expressions over a row of the target that `parts` are compared with. */
  readonly targetParts: readonly string[];
  /** The key holds only for the rows, new and old, that meet this condition. */
  readonly predicate: string;
}

/**
 * Finds whether a plain query can stand in for the table's own checks. Bit 4 of a trigger's type means INSERT. A key
 * that is deferrable, or is a partition's own, is not checked in the usual order.
 */
const IS_PREDICTABLE_QUERY = `
  WITH tree(id) AS (SELECT $1::regclass UNION SELECT relid FROM pg_partition_tree($1::regclass))
  SELECT (has_table_privilege($1::regclass, 'SELECT') AND current_setting('session_replication_role') <> 'replica'
    AND NOT EXISTS (SELECT FROM tree JOIN pg_trigger ON tgrelid = id
      WHERE tgtype & 4 > 0 AND CASE WHEN tgisinternal AND tgconstraint <> 0 THEN tgenabled <> 'O' ELSE tgenabled <> 'D' END)
    AND NOT EXISTS (SELECT FROM tree JOIN pg_index ON indrelid = id JOIN pg_class i ON i.oid = indexrelid
      WHERE indisexclusion OR (indisunique AND (NOT indimmediate OR NOT indisvalid OR (id <> $1::regclass AND NOT i.relispartition))))
  )::text AS json`;

/** Unique indexes are checked in the order of their ids. Collation 100 is the default, which new values have. An index over a whole row has `.*`. */
const UNIQUE_KEYS_QUERY = `
  SELECT c.relname AS name, CASE WHEN t.relkind = 'p' THEN '' ELSE 'ONLY ' END || format('%I.%I', n.nspname, t.relname) AS target,
    array_agg(pg_get_indexdef(i.indexrelid, k.place, false) ORDER BY k.place) AS parts,
    coalesce(pg_get_expr(i.indpred, i.indrelid), 'true') AS predicate,
    NOT coalesce((to_jsonb(i) -> 'indnullsnotdistinct')::boolean, false) AND bool_and(
      pg_get_indexdef(i.indexrelid) NOT LIKE '%.*%' AND pg_opclass_is_visible(i.indclass[k.place - 1]) AND o.opcmethod = (SELECT oid FROM pg_am WHERE amname = 'btree')
      AND (i.indcollation[k.place - 1] IN (0, 100) OR (l.collisdeterministic AND l.oid = coalesce(a.attcollation, 0)))
    ) AS "isPredictable"
  FROM (SELECT * FROM pg_index WHERE indrelid = $1::regclass AND indisunique) i
    JOIN pg_class c ON c.oid = i.indexrelid JOIN pg_class t ON t.oid = i.indrelid JOIN pg_namespace n ON n.oid = t.relnamespace
    CROSS JOIN generate_series(1, i.indnkeyatts) k(place)
    JOIN pg_opclass o ON o.oid = i.indclass[k.place - 1]
    LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[k.place - 1]
    LEFT JOIN pg_collation l ON l.oid = i.indcollation[k.place - 1]
  GROUP BY c.oid, t.oid, n.oid, predicate, to_jsonb(i) ORDER BY c.oid`;

/**
 * Foreign keys are checked by triggers, in the order of their names. The check sees rows that a policy hides from a
 * query. It also has its own operator, which `=` is sure to be only between like types of the catalog.
 */
const FOREIGN_KEYS_QUERY = `
  SELECT c.conname AS name, CASE WHEN t.relkind = 'p' THEN '' ELSE 'ONLY ' END || format('%I.%I', n.nspname, t.relname) AS target,
    array_agg(a.attname ORDER BY k.place) AS columns, array_agg(p.attname ORDER BY k.place) AS "parentColumns",
    t.oid <> c.conrelid AND NOT c.condeferrable AND (c.confmatchtype = 's' OR count(*) = 1)
      AND coalesce((to_jsonb(c) -> 'conenforced')::boolean, true) AND NOT row_security_active(t.oid)
      AND has_table_privilege(t.oid, 'SELECT') AND has_schema_privilege(n.oid, 'USAGE')
      AND bool_and(o.oprname = '=' AND o.oprnamespace = 'pg_catalog'::regnamespace AND o.oprleft <> 'interval'::regtype AND (
        a.atttypid = p.atttypid OR ARRAY[a.atttypid, p.atttypid] <@ '{int2,int4,int8}'::regtype[]::oid[]
          OR ARRAY[a.atttypid, p.atttypid] <@ '{text,varchar}'::regtype[]::oid[]
      )) AS "isPredictable"
  FROM pg_constraint c JOIN pg_class t ON t.oid = c.confrelid JOIN pg_namespace n ON n.oid = t.relnamespace
    CROSS JOIN unnest(c.conkey, c.confkey, c.conpfeqop) WITH ORDINALITY k(own, parent, operator, place)
    JOIN pg_attribute a ON a.attrelid = c.conrelid AND a.attnum = k.own
    JOIN pg_attribute p ON p.attrelid = c.confrelid AND p.attnum = k.parent
    JOIN pg_operator o ON o.oid = k.operator
  WHERE c.conrelid = $1::regclass AND c.contype = 'f' AND c.conparentid = 0
  GROUP BY c.oid, t.oid, n.oid, to_jsonb(c)
  ORDER BY (SELECT min(tgname::text COLLATE "C") FROM pg_trigger WHERE tgconstraint = c.oid AND tgrelid = $1::regclass), c.oid`;

interface KeyRow {
  name: string;
  target: string;
  isPredictable: boolean;
}
type UniqueKeyRow = KeyRow & { parts: string[]; predicate: string };
type ForeignKeyRow = KeyRow & { columns: string[]; parentColumns: string[] };

/** See `KeyProbe.listKeys`. */
export async function listKeys(client: Pg.PoolClient, table: Table): Promise<PostgresKey[]> {
  // As text, the results do not depend on the type parsers that a host has given the driver.
  const queryJson = async <Result>(query: string) => {
    const { rows } = await client.query<{ json: string }>(query, [table.sql]);
    return JSON.parse(rows[0]!.json) as Result;
  };
  const queryRows = <Row>(query: string) =>
    queryJson<Row[]>(`SELECT coalesce(json_agg(found), '[]')::text AS json FROM (${query}) found`);
  if (table.isView || table.hasInsertRules || table.hasRowSecurity || !(await queryJson(IS_PREDICTABLE_QUERY))) {
    return [];
  }
  const uniqueKeys = await queryRows<UniqueKeyRow>(UNIQUE_KEYS_QUERY);
  const foreignKeys = await queryRows<ForeignKeyRow>(FOREIGN_KEYS_QUERY);
  if (![...uniqueKeys, ...foreignKeys].every(({ isPredictable }) => isPredictable)) {
    return [];
  }
  return [...uniqueKeys.map((row) => toUniqueKey(row, table)), ...foreignKeys.map((row) => toForeignKey(row, table))];
}

function toUniqueKey({ name, target, parts, predicate }: UniqueKeyRow, table: Table): PostgresKey {
  const names = table.columns.map((column) => column.name);
  const message = `duplicate key value violates unique constraint "${name}"`;
  return {
    rule: 'unique',
    columns: table.uniqueKeys.get(name) ?? namesIn(parts.join(' '), names),
    inputs: namesIn([...parts, predicate].join(' '), names),
    isPlain: table.uniqueKeys.has(name),
    cause: driverError(message, UNIQUE_VIOLATION, name, table),
    parts,
    target,
    targetParts: parts,
    predicate,
  };
}

function toForeignKey({ name, target, columns, parentColumns }: ForeignKeyRow, table: Table): PostgresKey {
  const message = `insert or update on table "${table.name}" violates foreign key constraint "${name}"`;
  return {
    rule: 'reference',
    columns,
    inputs: columns,
    isPlain: true,
    cause: driverError(message, FOREIGN_KEY_VIOLATION, name, table),
    parts: columns.map(doubleQuoted),
    target,
    targetParts: parentColumns.map(doubleQuoted),
    predicate: 'true',
  };
}

/** Makes an error as the driver would have, for the skip rules and listeners that look at a refusal's cause. */
function driverError(message: string, code: string, constraint: string, table: Table): Error {
  const { DatabaseError } = createRequire(import.meta.url)('pg') as typeof Pg;
  const error = new DatabaseError(message, 0, 'error');
  return Object.assign(error, { severity: 'ERROR', code, constraint, table: table.name });
}
