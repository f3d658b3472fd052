import type { EntityManager } from 'typeorm';
import { queryNames } from '../../dialect-catalog.js';
import { doubleQuoted } from '../../sql-syntax.js';
import { insertOnConflictDoNothing, IRREGULAR_INDEXES, type TableCopier } from '../../table-copier.js';
import type { Table } from '../../table.js';

const NEXT_VALUE = /nextval\('(?:[^']|'')*'::regclass\)/g;

const NUMBERED_COLUMNS_QUERY = `
  SELECT a.attname AS name, pg_get_expr(d.adbin, d.adrelid) AS expression
  FROM pg_attribute a LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
  WHERE a.attrelid = $1::regclass AND (a.attidentity <> '' OR pg_get_expr(d.adbin, d.adrelid) LIKE '%nextval(%')`;

const UNCOPIED_RULES_QUERY = `
  WITH target AS (SELECT $1::regclass::oid AS id)
  SELECT name FROM target, LATERAL (VALUES
    ('triggers', EXISTS (SELECT FROM pg_trigger WHERE tgrelid = id AND NOT tgisinternal AND tgenabled <> 'D')),
    ('rules', EXISTS (SELECT FROM pg_rewrite WHERE ev_class = id)),
    ('row-level security', row_security_active(id)),
    ('partitions', EXISTS (SELECT FROM pg_partitioned_table WHERE partrelid = id)),
    ('exclusion constraints, against the rows that are there',
      EXISTS (SELECT FROM pg_index WHERE indrelid = id AND indisexclusion)),
    ('${IRREGULAR_INDEXES}',
      EXISTS (SELECT FROM pg_index WHERE indrelid = id AND indisunique AND (indpred IS NOT NULL OR indexprs IS NOT NULL)))
  ) rule(name, applies) WHERE applies`;

/** Copies PostgreSQL's tables. */
export const copier: TableCopier = {
  createCopy,
  listUncopiedRules: (manager, table) => queryNames(manager, UNCOPIED_RULES_QUERY, [table.sql]),
  insertMissing: insertOnConflictDoNothing,
};

async function createCopy(manager: EntityManager, table: Table, copyName: string): Promise<void> {
  const parts = 'INCLUDING DEFAULTS INCLUDING CONSTRAINTS INCLUDING INDEXES INCLUDING GENERATED';
  await manager.query(`CREATE TABLE ${copyName} (LIKE ${table.sql} ${parts})`);
  // A sequence does not roll back, so the copy must not draw on those of the original.
  const numbered = await manager.query<{ name: string; expression: string | null }[]>(NUMBERED_COLUMNS_QUERY, [
    table.sql,
  ]);
  for (const [index, { name, expression }] of numbered.entries()) {
    const column = doubleQuoted(name);
    const sequence = `${copyName}_${index}`;
    const isInteger = table.columns.some((each) => each.name === name && each.kind === 'integer');
    const firstIdQuery = `SELECT (GREATEST(MAX(${column})::bigint, 0) + 1)::text AS name FROM ${table.sql}`;
    const [firstId = '1'] = isInteger ? await queryNames(manager, firstIdQuery) : [];
    await manager.query(`CREATE SEQUENCE ${sequence} START ${firstId} OWNED BY ${copyName}.${column}`);
    const nextValue = `nextval('${sequence}')`;
    const ownDefault = expression?.replace(NEXT_VALUE, nextValue) ?? nextValue;
    await manager.query(`ALTER TABLE ${copyName} ALTER COLUMN ${column} SET DEFAULT ${ownDefault}`);
  }
}
