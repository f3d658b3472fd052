import type { EntityManager } from 'typeorm';
import { type ColumnKind, kindOfType, type TableColumn } from '../../table.js';

/** A column, with the server's settings that decide how text is read into it. */
export interface PostgresColumn extends TableColumn {
  /** Is set for `money` and arrays of it, from `lc_monetary`. */
  readonly money?: { readonly decimalMark: string; readonly scale: number };
  /** Is true for an array where `array_nulls` is off. */
  readonly readsNullAsText?: boolean;
  /** A type to which text can be cast so that it means what it would as a parameter, if there is one. It has no size. */
  readonly castType?: string;
}

interface ColumnRow extends Pick<TableColumn, 'name' | 'type' | 'nullable' | 'hasDefault' | 'computed'> {
  readonly isBuiltIn: boolean;
  readonly isArray: boolean;
  readonly isText: boolean;
  readonly castType: string | null;
  readonly moneySample: string;
  readonly moneyScale: number;
  readonly hasArrayNulls: boolean;
}

/** Follows each column's type through domains and arrays, to any depth, down to the type that holds the values. */
const COLUMNS_QUERY = `
  WITH RECURSIVE layer(number, depth, type, modifier, "isArray") AS (
    SELECT attnum, 0, atttypid, atttypmod, false FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT l.number, l.depth + 1, CASE WHEN t.typtype = 'd' THEN t.typbasetype ELSE t.typelem END,
      CASE WHEN t.typtype = 'd' THEN t.typtypmod ELSE l.modifier END, l."isArray" OR t.typtype <> 'd'
    FROM layer l JOIN pg_type t ON t.oid = l.type
    WHERE t.typtype = 'd' OR t.typinput = 'array_in'::regproc
  )
  SELECT DISTINCT ON (l.number) a.attname AS name, NOT a.attnotnull AS nullable, a.attgenerated <> '' AS computed,
    a.atthasdef OR a.attidentity <> '' OR declared.typdefault IS NOT NULL AS "hasDefault",
    format_type(l.type, l.modifier) AS type, l."isArray", t.typnamespace = 'pg_catalog'::regnamespace AS "isBuiltIn",
    t.typcategory = 'S' OR EXISTS (SELECT FROM pg_enum WHERE enumtypid = t.oid AND enumlabel = '') AS "isText",
    (SELECT format('%I.%I', nspname, t.typname) FROM pg_namespace
      WHERE oid = t.typnamespace AND has_schema_privilege(oid, 'USAGE') AND (l.depth = 1 OR NOT l."isArray")
        AND NOT EXISTS (SELECT FROM pg_cast WHERE castsource = 'text'::regtype AND castmethod = 'f' AND casttarget IN (t.oid, t.typarray))
    ) AS "castType",
    1.5::money::text AS "moneySample", scale(0::money::numeric) AS "moneyScale",
    current_setting('array_nulls')::boolean AS "hasArrayNulls"
  FROM layer l JOIN pg_type t ON t.oid = l.type
    JOIN pg_attribute a ON a.attrelid = $1 AND a.attnum = l.number JOIN pg_type declared ON declared.oid = a.atttypid
  ORDER BY l.number, l.depth DESC`;

/** Infinity, and the dates that PostgreSQL prints beyond ISO 8601: BC, after 9999, or with the offset of a local mean time. */
const SPECIAL_DATE =
  /^(-?infinity|\d{4,7}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?([+-]\d\d(:\d\d){0,2})?)? BC|\d{5,7}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?([+-]\d\d(:\d\d){0,2})?)?|\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?[+-](\d\d:\d\d:\d\d|15(:\d\d)?))$/;
/** A `numeric` may also have far more digits than a reader takes for a number. */
const SPECIAL_NUMBER = /^(NaN|-?Infinity|(?=.{1000})-?\d+(\.\d+)?)$/;
const SPECIAL_VALUES: Partial<Record<ColumnKind, RegExp>> = {
  decimal: SPECIAL_NUMBER,
  float: SPECIAL_NUMBER,
  date: SPECIAL_DATE,
  timestamp: SPECIAL_DATE,
  timestamptz: SPECIAL_DATE,
};

/** Looks up the columns of the table with this id. A domain goes by the type that it is based on. */
export async function describeColumns(manager: EntityManager, tableId: number): Promise<PostgresColumn[]> {
  const rows = await manager.query<ColumnRow[]>(COLUMNS_QUERY, [tableId]);
  return rows.map(toColumn);
}

function toColumn(row: ColumnRow): PostgresColumn {
  const { name, nullable, hasDefault, computed, isBuiltIn, isArray } = row;
  // With `quote_all_identifiers`, names like "date" come in quotes. Only two built-in types need theirs.
  const elementType = isBuiltIn ? row.type.replace(/^"(?!char"|bit")(\w+)"/, '$1') : row.type;
  const type = isArray ? `${elementType}[]` : elementType;
  const kind = kindOf(row, type);
  const isMoney = isBuiltIn && elementType === 'money';
  const specialValues = isMoney ? undefined : SPECIAL_VALUES[kind];
  const decimalMark = /1(\D+)5/.exec(row.moneySample)?.[1] ?? '.';
  return {
    ...{ name, type, kind, nullable, hasDefault, computed },
    ...(specialValues && { specialValues }),
    ...(row.castType && { castType: isArray ? `${row.castType}[]` : row.castType }),
    ...(isMoney && { money: { decimalMark, scale: row.moneyScale } }),
    ...(isArray && !row.hasArrayNulls && { readsNullAsText: true }),
  };
}

/** The name of a type that a user has made says nothing: an enum may be called `year` or `blob`. */
function kindOf({ isBuiltIn, isArray, isText }: ColumnRow, type: string): ColumnKind {
  if (isArray) {
    return 'other';
  }
  if (isText || type === '"char"') {
    return 'text';
  }
  if (!isBuiltIn) {
    return 'other';
  }
  return type === 'money' ? 'decimal' : kindOfType(type);
}
