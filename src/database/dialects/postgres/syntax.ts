import { COMMON_COLUMN_TYPES, doubleQuoted, type SqlSyntax } from '../../sql-syntax.js';
import type { DriverQuery, Sql } from '../../sql-text.js';

/** PostgreSQL's fragments of SQL. */
export const syntax: SqlSyntax = {
  quote: doubleQuoted,
  // These are escape strings, strings, quoted names, dollar quotes, line comments and the cast operator.
  textWithoutParameters:
    /(?<!\w)[eE]'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|(?<!\w)\$(?<tag>[A-Za-z_]\w*|)\$[^]*?\$\k<tag>\$|--.*|::/,
  otherLibraries: {
    sessionQuery: `SELECT current_database()::text AS "database", current_user::text AS "user",
      extract(epoch FROM pg_postmaster_start_time())::text AS "server's start time",
      current_schemas(false)::text AS "search_path", current_setting('TimeZone') AS "time zone"`,
    transactionIdQuery: 'SELECT txid_current()::text AS id',
    endedTransactionQuery: 'SELECT 1 WHERE txid_visible_in_snapshot($1::bigint, txid_current_snapshot())',
    placeholder: /(?<!\w)\$(\d+)\b/,
    ignoreConflictClause: 'ON CONFLICT DO NOTHING',
    returningClause: 'RETURNING 1',
  },
  castToText: (expression) => `CAST(${expression} AS text)`,
  textType: () => 'text',
  columnTypes: () => ({ ...COMMON_COLUMN_TYPES, timestamp: 'timestamp', timestamptz: 'timestamptz' }),
  migrationTextType: (hasLength) => ({ type: hasLength ? 'varchar' : 'text', collation: 'C' }),
};

/** Writes `$1`, `$2` and so on. A value that is used twice has one number, so that one use can tell its type. */
export function withNumberedPlaceholders<Value>(sql: Sql<Value>): DriverQuery<Value> {
  const parameters = [...new Set(sql.filter((piece) => typeof piece !== 'string'))];
  const text = sql.map((piece) => (typeof piece === 'string' ? piece : `$${parameters.indexOf(piece) + 1}`)).join('');
  return { text, values: parameters.map(({ value }) => value) };
}
