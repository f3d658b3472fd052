/** A foreign key, from the side of the table that refers. */
export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  readonly parentColumns: readonly string[];
  readonly isSelfReference: boolean;
  /** The parent's name for use in SQL, as its `Table.sql` has it. */
  readonly parentSql?: string;
}

/** A sequence that numbers a column, and does not notice the values that a row brings along. */
export interface Sequence {
  readonly column: string;
  /** The name for use in SQL. */
  readonly sql: string;
  /** The least and the greatest value that it can give, if they are known. */
  readonly range?: readonly [bigint, bigint];
  /** The catalog shows that the user lacks the right to move it. */
  readonly isReadOnly?: boolean;
}

/** What the catalog says about writing to a table, beyond its columns and unique keys. */
export interface WriteRules {
  readonly foreignKeys: readonly ForeignKey[];
  /** Foreign keys are checked when a bulk insert ends, so its rows may refer to each other in any order. */
  readonly checksReferencesLast: boolean;
  /** The columns that each CHECK reads, by the name that an error gives it, where the error itself names none. */
  readonly checkColumns: ReadonlyMap<string, readonly string[]>;
  /** The source of each trigger that can change a row before it is inserted. */
  readonly insertTriggers: readonly string[];
  readonly sequences: readonly Sequence[];
  /** The identity columns that take a value in a new row, but can never be changed to one. */
  readonly fixedColumns: readonly string[];
  /** The SQL of each column's default, where an UPDATE does not know the word DEFAULT. */
  readonly defaultExpressions: ReadonlyMap<string, string>;
  /** Policies of row-level security apply to the user. */
  readonly hasRowSecurity: boolean;
  /** Rules rewrite an INSERT into the table. */
  readonly hasInsertRules: boolean;
  /** The table may drop a new row whose key is taken, or replace the old one, in place of an error. */
  readonly resolvesConflicts: boolean;
}

/** Matches a string, a quoted name, a word, a comment or a parenthesis. */
const SQL_TOKEN = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|--.*|\/\*[^]*?\*\/|[\p{L}\p{N}_$]+|[()]/gu;

/** Splits SQL into its strings, names, words and parentheses. Operators and comments are left out. */
export function tokensOf(sql: string): string[] {
  const tokens = sql.match(SQL_TOKEN) ?? [];
  return tokens.filter((token) => !token.startsWith('--') && !token.startsWith('/*'));
}

/** Takes the quotes off a name. */
export function unquoteName(token: string): string {
  const quote = token[0]!;
  return '"`['.includes(quote) ? token.slice(1, -1).replaceAll(quote + quote, quote) : token;
}

/** Picks the names that an SQL expression holds, in any case. */
export function namesIn(expression: string, names: readonly string[]): string[] {
  const words = new Set(tokensOf(expression).map((token) => unquoteName(token).toLowerCase()));
  return names.filter((name) => words.has(name.toLowerCase()));
}

/** One column of a foreign key, as a catalog lists it. */
export interface ForeignKeyPart {
  readonly name: string;
  readonly columnName: string;
  readonly parentColumn: string;
  readonly isSelfReference: boolean | number | string;
  readonly parentSql?: string;
}

/** Gathers the parts of foreign keys, which come in the order of each key's columns. */
export function groupForeignKeys(parts: readonly ForeignKeyPart[]): ForeignKey[] {
  const keys = new Map<string, ForeignKey>();
  for (const { name, columnName, parentColumn, isSelfReference, parentSql } of parts) {
    const { columns = [], parentColumns = [] } = keys.get(name) ?? {};
    keys.set(name, {
      name,
      columns: [...columns, columnName],
      parentColumns: [...parentColumns, parentColumn],
      isSelfReference: Number(isSelfReference) === 1,
      parentSql,
    });
  }
  return [...keys.values()];
}
