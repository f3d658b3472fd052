import type { DialectErrors } from '../../dialect-errors.js';
import { quote } from './syntax.js';

/** Truncated or unconvertible values, a trigger's SIGNAL, and MySQL's failed CHECK: their SQLSTATE does not tell. */
const RECORD_ERRORS = new Set([1265, 1366, 1644, 3819]);
/** Too many connections, shutdown, lock time-out, deadlock, and killed queries and connections. */
const TRANSIENT_ERRORS = new Set([1040, 1053, 1205, 1213, 1317, 1927, 4031]);
/** The SQLSTATE classes of data exceptions and broken constraints. */
const RECORD_SQL_STATE = /^2[23]/;
const NULL_NOT_ALLOWED = 1048;
/** "Column is ambiguous" has the SQLSTATE of a broken constraint. */
const AMBIGUOUS_COLUMN = 1052;
const DUPLICATE_ENTRY = 1062;
const OUT_OF_RANGE = 1690;

/** Reads the errors of the `mysql2` driver. */
export const errors: DialectErrors = {
  diskFullCodes: [],

  classify({ code, errno, sqlState, fatal, message }) {
    if (code === 'PROTOCOL_CONNECTION_LOST' || message.includes('connection is in closed state')) {
      return 'transient';
    }
    if (typeof errno !== 'number' || typeof sqlState !== 'string') {
      return fatal === true ? 'transient' : undefined;
    }
    if (TRANSIENT_ERRORS.has(errno)) {
      return 'transient';
    }
    const hasRecordState = RECORD_SQL_STATE.test(sqlState) && errno !== AMBIGUOUS_COLUMN;
    return hasRecordState || RECORD_ERRORS.has(errno) ? 'record' : 'fatal';
  },

  failedRowIndex: () => undefined,

  findViolation({ errno, message }, table) {
    // `MysqlWriter.upsert` causes this overflow on purpose, for a clash in another unique index than the key's.
    if (errno === OUT_OF_RANGE && message.includes('~0')) {
      return { rule: 'unique', columns: [] };
    }
    if (errno === DUPLICATE_ENTRY) {
      const indexNames = [...table.uniqueKeys.keys()];
      const index = indexNames.find((name) => message.endsWith(`'${name}'`) || message.endsWith(`.${name}'`));
      return index === undefined ? undefined : { rule: 'unique', columns: table.uniqueKeys.get(index)! };
    }
    const column = table.columns.find(({ name }) => mentionsColumn(message, name));
    if (!column) {
      return undefined;
    }
    return {
      rule: errno === NULL_NOT_ALLOWED ? 'required' : 'other',
      columns: [column.name],
      // The number counts the rows of one statement, which means nothing to the user.
      message: message.replace(/ at row \d+$/, ''),
    };
  },
};

function mentionsColumn(message: string, name: string): boolean {
  const phrases = [`Column '${name}' cannot`, `column '${name}' at row`, `.${quote(name)} at row`];
  return phrases.some((phrase) => message.includes(phrase));
}
