import { COMMON_COLUMN_TYPES, type SqlSyntax } from '../../sql-syntax.js';
import { type Server, serverOf } from './server.js';

const CHARSET = 'utf8mb4';
const COLLATION = 'utf8mb4_bin';
/** It tells case, accents and trailing spaces apart, but not the two ways to write an accented letter. */
export const NEARLY_EXACT_COLLATION = 'utf8mb4_0900_as_cs';
/** The first version of MySQL with a binary collation that does not ignore trailing spaces. */
const EXACT_COLLATION_VERSION = 80017;
const MYSQL_8 = 80000;
/** The driver closes the connection at a result with such a column, even when it gives rows as arrays. */
const REFUSED_NAMES = ['__proto__', '__defineGetter__', '__defineSetter__', '__lookupGetter__', '__lookupSetter__'];
const ALIAS_PREFIX = 'chunkwise';

/** The server's best collation for keys. Under utf8mb4_bin, "a" and "a " are one key. */
export function keyCollationOf({ isMariaDb, version }: Server): string {
  if (isMariaDb) {
    return 'utf8mb4_nopad_bin';
  }
  if (version >= EXACT_COLLATION_VERSION) {
    return 'utf8mb4_0900_bin';
  }
  return version >= MYSQL_8 ? NEARLY_EXACT_COLLATION : COLLATION;
}

/** Quotes the name of a table or a column. */
export function quote(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Gives a column another name where the driver would refuse its own. */
export function aliasOf(name: string): string {
  return REFUSED_NAMES.includes(name) ? ALIAS_PREFIX + name : name;
}

/** The inverse of `aliasOf`. */
export function withoutAlias(resultName: string): string {
  return REFUSED_NAMES.find((name) => ALIAS_PREFIX + name === resultName) ?? resultName;
}

/** MySQL's fragments of SQL. */
export const syntax: SqlSyntax = {
  quote,
  aliasOf,
  // These are both kinds of strings, quoted names, and both kinds of line comments.
  textWithoutParameters: /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|--\s.*|#.*/,
  implicitCommit:
    /^((CREATE|DROP)\b(?!(\s+OR\s+REPLACE)?\s+TEMPORARY\b)|(ALTER|RENAME|TRUNCATE|LOCK|GRANT|REVOKE|OPTIMIZE|REPAIR|FLUSH)\b|(ANALYZE|CHECK)\s+TABLE\b)/i,
  castToText: (expression) => `CAST(${expression} AS char)`,
  textType: (use, dataSource) =>
    use === 'key'
      ? `varchar(255) CHARACTER SET ${CHARSET} COLLATE ${keyCollationOf(serverOf(dataSource))}`
      : `longtext CHARACTER SET ${CHARSET} COLLATE ${COLLATION}`,
  // A TIMESTAMP holds only the years from 1970 to 2038, so an instant is stored as a time in UTC.
  columnTypes: (scale) => ({
    ...COMMON_COLUMN_TYPES,
    decimal: `decimal(38, ${scale})`,
    timestamp: 'datetime(6)',
    timestamptz: 'datetime(6)',
  }),
  migrationTextType: (hasLength) => ({
    type: hasLength ? 'varchar' : 'longtext',
    charset: CHARSET,
    collation: COLLATION,
  }),
};
