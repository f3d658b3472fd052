import type { SqlSyntax } from '../../sql-syntax.js';

const CHARSET = 'utf8mb4';
const COLLATION = 'utf8mb4_bin';

/** Quotes the name of a table or a column. */
export function quote(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** MySQL's fragments of SQL. */
export const syntax: SqlSyntax = {
  quote,
  // These are both kinds of strings, quoted names, and both kinds of line comments.
  textWithoutParameters: /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|--\s.*|#.*/,
  castToText: (expression) => `CAST(${expression} AS char)`,
  textType: (use) => `${use === 'key' ? 'varchar(255)' : 'longtext'} CHARACTER SET ${CHARSET} COLLATE ${COLLATION}`,
  migrationTextType: (hasLength) => ({
    type: hasLength ? 'varchar' : 'longtext',
    charset: CHARSET,
    collation: COLLATION,
  }),
};
