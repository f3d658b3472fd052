import type { WriteRules } from './write-rules.js';

/** What a column holds, in terms that the databases share. */
export type ColumnKind =
  | 'text'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'timestamptz'
  | 'binary'
  | 'json'
  | 'other';

/** A column, as the catalog has it. */
export interface TableColumn {
  readonly name: string;
  /** In the database's own words. */
  readonly type: string;
  readonly kind: ColumnKind;
  readonly nullable: boolean;
  /** The database fills it when a row leaves it out. */
  readonly hasDefault: boolean;
  /** The database always computes it, so it cannot be written. */
  readonly computed: boolean;
  /**
   * Matches the values, as the database prints them, that the column's kind has no other form for, such as `NaN`.
   * @internal
   */
  readonly specialValues?: RegExp;
}

/** A column of a table that is to be made. */
export interface NewColumn {
  readonly name: string;
  /** `integer`, `decimal`, `boolean`, `date`, `timestamp` or `timestamptz`. Any other kind gives a column of text. */
  readonly kind: ColumnKind;
  /** For `decimal`: the digits after the point, for a database that must be told. */
  readonly scale?: number;
}

/** A table or a view, as the catalog has it. */
export interface Table extends Partial<WriteRules> {
  readonly name: string;
  /** The name for use in SQL: quoted, and with its schema. */
  readonly sql: string;
  readonly isView: boolean;
  readonly columns: readonly TableColumn[];
  /** Empty if there is none. */
  readonly primaryKey: readonly string[];
  /** The unique indexes over whole columns and all rows, the primary key among them, by name. */
  readonly uniqueKeys: ReadonlyMap<string, readonly string[]>;
  /** The columns of those unique indexes that tell values apart which the columns themselves find equal. */
  readonly looseKeys?: readonly (readonly string[])[];
  /** Other tables inherit from it. Their rows are read with its own, but are not bound by its keys. */
  readonly isInherited?: boolean;
  /** The column in which the database would replace a 0 by the next id. */
  readonly autoIncrementColumn?: string;
  /** The name of the storage engine that holds its rows, if that engine cannot roll back. */
  readonly nonTransactionalEngine?: string;
}

/** Names a table. Without `schema`, it is looked for where the connection looks by default. */
export interface TableName {
  readonly schema?: string;
  readonly name: string;
}

/** The usual names of SQL types. The dialects share the list, because SQLite accepts the names of all the others. */
const KINDS_BY_TYPE_NAME: readonly (readonly [RegExp, ColumnKind])[] = [
  [/\[\]$/, 'other'],
  [/^(bool(ean)?|tinyint\(1\))$/, 'boolean'],
  [/^((tiny|small|medium|big|unsigned big )?int(eger|[248])?|year)\b/, 'integer'],
  [/^(numeric|decimal)\b/, 'decimal'],
  [/^(real|double|float)\b/, 'float'],
  [/^date$/, 'date'],
  [/^timestamp.* with time zone$/, 'timestamptz'],
  [/^(timestamp|datetime)\b/, 'timestamp'],
  [/^time\b/, 'time'],
  [/^(bytea|(tiny|medium|long)?blob|(var)?binary)\b/, 'binary'],
  [/^jsonb?$/, 'json'],
  [/^\w*( \w+)?(char|text|clob)|^varying character/, 'text'],
];

/** Tells what a column holds from the name of its type. */
export function kindOfType(type: string): ColumnKind {
  const lowerCaseType = type.toLowerCase();
  const match = KINDS_BY_TYPE_NAME.find(([pattern]) => pattern.test(lowerCaseType));
  return match?.[1] ?? 'other';
}

/**
 * Gathers the rows of an index listing, which come in the order of each index's columns, into the columns of each
 * index. A part without a name is an expression, and an index that has one is left out.
 */
export function groupIndexColumns(rows: readonly { key: string; name: string | null }[]): Map<string, string[]> {
  const expressionIndexes = new Set(rows.filter(({ name }) => name === null).map(({ key }) => key));
  const columnsByIndex = new Map<string, string[]>();
  for (const { key, name } of rows) {
    if (name !== null && !expressionIndexes.has(key)) {
      const earlierColumns = columnsByIndex.get(key) ?? [];
      columnsByIndex.set(key, [...earlierColumns, name]);
    }
  }
  return columnsByIndex;
}
