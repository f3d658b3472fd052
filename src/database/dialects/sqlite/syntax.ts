import { COMMON_COLUMN_TYPES, doubleQuoted, type SqlSyntax } from '../../sql-syntax.js';

/** SQLite's fragments of SQL. */
export const syntax: SqlSyntax = {
  quote: doubleQuoted,
  // These are strings, the three kinds of quoted names, and line comments.
  textWithoutParameters: /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*/,
  castToText: (expression) => `CAST(${expression} AS text)`,
  textType: () => 'text',
  columnTypes: () => ({ ...COMMON_COLUMN_TYPES, timestamp: 'datetime', timestamptz: 'datetime' }),
  migrationTextType: (hasLength) => ({ type: hasLength ? 'varchar' : 'text' }),
};
