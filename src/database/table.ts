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
}

/** A table or a view, as the catalog has it. */
export interface Table {
  readonly name: string;
  /** The name for use in SQL: quoted, and with its schema. */
  readonly sql: string;
  readonly isView: boolean;
  readonly columns: readonly TableColumn[];
  /** Empty if there is none. */
  readonly primaryKey: readonly string[];
  /** The unique indexes over whole columns and all rows, the primary key among them, by name. */
  readonly uniqueKeys: ReadonlyMap<string, readonly string[]>;
}

export interface TableName {
  readonly schema?: string;
  readonly name: string;
}

const KINDS: readonly (readonly [RegExp, ColumnKind])[] = [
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

export function kindOf(type: string): ColumnKind {
  return KINDS.find(([pattern]) => pattern.test(type.toLowerCase()))?.[1] ?? 'other';
}

/** Gathers the rows of an index listing, which come in the order of each index's columns. */
export function groupKeys(rows: readonly { key: string; name: string | null }[]): Map<string, string[]> {
  const keys = new Map<string, string[]>();
  for (const { key, name } of rows) keys.set(key, [...(keys.get(key) ?? []), name!]);
  // A part without a name is an expression.
  for (const { key, name } of rows) if (name === null) keys.delete(key);
  return keys;
}

export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function backticked(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}
