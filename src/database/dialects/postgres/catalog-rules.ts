import type { EntityManager } from 'typeorm';
import { type DialectCatalog, groupReferrers, queryNames } from '../../dialect-catalog.js';
import { doubleQuoted } from '../../sql-syntax.js';
import { groupIndexColumns, type Table } from '../../table.js';
import { type ForeignKeyPart, groupForeignKeys, type WriteRules } from '../../write-rules.js';

const SCHEMAS_QUERY = `SELECT nspname AS name FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'`;

const TABLES_QUERY = `
  SELECT c.relname AS name FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND n.nspname NOT IN ('pg_catalog', 'information_schema')
    AND CASE WHEN $1::text IS NULL THEN pg_table_is_visible(c.oid) ELSE n.nspname = $1::text END`;

// A trigger's type has the bits 1 for each row, 2 for before, and 4 for insert. A partition's triggers fire too.
const RULES_QUERY = `
  WITH target AS (SELECT $1::regclass::oid AS id)
  SELECT row_security_active(id) AS "hasRowSecurity",
    EXISTS (SELECT FROM pg_rewrite WHERE ev_class = id AND ev_type = '3') AS "hasInsertRules",
    (SELECT json_agg(attname) FROM pg_attribute WHERE attrelid = id AND attidentity = 'a') AS "fixedColumns",
    (SELECT json_agg(DISTINCT p.prosrc || ' ' || substring(pg_get_triggerdef(t.oid) FROM ' EXECUTE .*'))
      FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid
      WHERE t.tgtype & 7 = 7 AND t.tgenabled <> 'D'
        AND t.tgrelid IN (SELECT id UNION SELECT relid FROM pg_partition_tree(id))) AS "insertTriggers",
    (SELECT json_agg(part) FROM (
      SELECT c.conname AS key, a.attname AS name
      FROM pg_constraint c JOIN pg_attribute a ON a.attrelid = id AND a.attnum = ANY (c.conkey)
      WHERE c.conrelid = id AND c.contype IN ('c', 'x') ORDER BY a.attnum) part) AS checks,
    (SELECT json_agg(part) FROM (
      SELECT c.conname AS name, a.attname AS "columnName", p.attname AS "parentColumn", c.confrelid = id AS "isSelfReference",
        (SELECT format('"%s"."%s"', replace(n.nspname, '"', '""'), replace(r.relname, '"', '""'))
          FROM pg_class r JOIN pg_namespace n ON n.oid = r.relnamespace WHERE r.oid = c.confrelid) AS "parentSql"
      FROM pg_constraint c CROSS JOIN unnest(c.conkey, c.confkey) WITH ORDINALITY k(own, parent, place)
        JOIN pg_attribute a ON a.attrelid = id AND a.attnum = k.own
        JOIN pg_attribute p ON p.attrelid = c.confrelid AND p.attnum = k.parent
      WHERE c.conrelid = id AND c.contype = 'f'
        AND NOT EXISTS (SELECT FROM pg_constraint whole WHERE whole.oid = c.conparentid AND whole.conrelid = id)
      ORDER BY c.oid, k.place) part) AS "foreignKeys",
    (SELECT json_agg(part) FROM (
      SELECT a.attname AS column, format('%I.%I', n.nspname, c.relname) AS sql, s.seqmin::text AS min, s.seqmax::text AS max,
        NOT (has_sequence_privilege(s.seqrelid, 'UPDATE') AND has_sequence_privilege(s.seqrelid, 'SELECT')
          AND has_schema_privilege(n.oid, 'USAGE')) AS "isReadOnly"
      FROM (
        SELECT refobjsubid AS attnum, objid AS seqrelid FROM pg_depend
        WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass AND refobjid = id AND deptype = 'i'
        UNION
        SELECT f.adnum, d.refobjid FROM pg_attrdef f JOIN pg_depend d ON d.classid = 'pg_attrdef'::regclass AND d.objid = f.oid
        WHERE f.adrelid = id AND d.refclassid = 'pg_class'::regclass
          AND pg_get_expr(f.adbin, f.adrelid) ~ '^nextval[(].*::regclass[)]$'
      ) used JOIN pg_sequence s USING (seqrelid) JOIN pg_class c ON c.oid = s.seqrelid
        JOIN pg_namespace n ON n.oid = c.relnamespace
        JOIN pg_attribute a ON a.attrelid = id AND a.attnum = used.attnum) part) AS sequences
  FROM target`;

const REFERRERS_QUERY = `
  SELECT c.oid::text AS name, n.nspname::text AS "schemaName", r.relname::text AS "tableName",
    a.attname::text AS "columnName", p.attname::text AS "parentColumn"
  FROM pg_constraint c CROSS JOIN unnest(c.conkey, c.confkey) WITH ORDINALITY k(own, parent, place)
    JOIN pg_class r ON r.oid = c.conrelid JOIN pg_namespace n ON n.oid = r.relnamespace
    JOIN pg_attribute a ON a.attrelid = c.conrelid AND a.attnum = k.own
    JOIN pg_attribute p ON p.attrelid = c.confrelid AND p.attnum = k.parent
  WHERE c.confrelid = $1::regclass AND c.contype = 'f' ORDER BY c.oid, k.place`;

interface RulesRow {
  hasRowSecurity: boolean;
  hasInsertRules: boolean;
  fixedColumns: string[] | null;
  insertTriggers: string[] | null;
  checks: { key: string; name: string }[] | null;
  foreignKeys: ForeignKeyPart[] | null;
  sequences: { column: string; sql: string; min: string; max: string; isReadOnly: boolean }[] | null;
}

/** PostgreSQL's names and rules. */
export const catalog: DialectCatalog = {
  listSchemas: (manager) => queryNames(manager, SCHEMAS_QUERY),
  listTables: (manager, schema) => queryNames(manager, TABLES_QUERY, [schema ?? null]),
  describeWriteRules,
  listReferrers: async (manager, table) =>
    groupReferrers(await manager.query(REFERRERS_QUERY, [table.sql]), doubleQuoted),
};

async function describeWriteRules(manager: EntityManager, table: Table): Promise<Partial<WriteRules>> {
  // As text, the row does not depend on the type parsers that a host has given the driver.
  const query = `SELECT row_to_json(rules)::text AS json FROM (${RULES_QUERY}) rules`;
  const [{ json }] = await manager.query<[{ json: string }]>(query, [table.sql]);
  const row = JSON.parse(json) as RulesRow;
  return {
    hasRowSecurity: row.hasRowSecurity,
    hasInsertRules: row.hasInsertRules,
    checksReferencesLast: !row.hasRowSecurity && !row.hasInsertRules,
    fixedColumns: row.fixedColumns ?? [],
    insertTriggers: row.insertTriggers ?? [],
    checkColumns: groupIndexColumns(row.checks ?? []),
    foreignKeys: groupForeignKeys(row.foreignKeys ?? []),
    sequences: (row.sequences ?? []).map(({ min, max, ...rest }) => ({ ...rest, range: [BigInt(min), BigInt(max)] })),
  };
}
