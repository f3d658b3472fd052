import type { DataSource, TableColumnOptions } from 'typeorm';
import type { ColumnKind } from './table.js';

/** The fragments of SQL that differ between databases. */
export interface SqlSyntax {
  /** Quotes the name of a table or a column. */
  quote(this: void, name: string): string;
  /** Gives the name that a column must have in a result, where the driver refuses its own. The dialect's reader undoes it. */
  readonly aliasOf?: (name: string) => string;
  /** Matches the quoted text, line comments and operators in which a colon does not begin a parameter. */
  readonly textWithoutParameters: RegExp;
  /** Matches, from its first keyword, a statement before which the database commits the open transaction. */
  readonly implicitCommit?: RegExp;
  /** Is given for a database on which a host's libraries other than TypeORM can share transactions with us. */
  readonly otherLibraries?: OtherLibrariesSyntax;
  /** Wraps an expression in a cast to text. */
  castToText(expression: string): string;
  /** The type, for CREATE TABLE, of a column that holds any text and compares by code point. */
  textType(use: 'key' | 'value', dataSource: DataSource): string;
  /** The types, for CREATE TABLE, of the kinds other than text that a new column may have. */
  columnTypes(scale: number): Partial<Record<ColumnKind, string>>;
  /** The text type for a migration, as TypeORM's options. Released migrations use it, so its results must never change. */
  migrationTextType(hasLength: boolean): Pick<TableColumnOptions, 'type' | 'charset' | 'collation'>;
}

/** The quoted name by which a result has a table's column. */
export function resultNameOf(syntax: SqlSyntax, column: string): string {
  return syntax.quote(syntax.aliasOf?.(column) ?? column);
}

/** A table's column, for the list of a SELECT. */
export function selectItemOf(syntax: SqlSyntax, column: string): string {
  const name = syntax.quote(column);
  const resultName = resultNameOf(syntax, column);
  return resultName === name ? name : `${name} AS ${resultName}`;
}

/** The SQL that sharing a transaction with a host's library needs. */
export interface OtherLibrariesSyntax {
  /** Selects one row of whatever decides which tables a session reaches, and how it reads values. */
  readonly sessionQuery: string;
  /** Selects the `id` of the current transaction, as text. */
  readonly transactionIdQuery: string;
  /** Takes such an id, and selects a row if that transaction has ended. */
  readonly endedTransactionQuery: string;
  /** Matches a placeholder in TypeORM's SQL, and captures its number. */
  readonly placeholder: RegExp;
  /** Makes an INSERT leave out a row whose key is taken. */
  readonly ignoreConflictClause: string;
  /** Makes a statement give one row for each row that it writes. */
  readonly returningClause: string;
}

/** The types that the databases share, for `SqlSyntax.columnTypes`. */
export const COMMON_COLUMN_TYPES = { integer: 'bigint', decimal: 'numeric', boolean: 'boolean', date: 'date' };

/** Quotes a name as standard SQL does. */
export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
