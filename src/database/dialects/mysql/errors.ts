import type { DialectErrors, DriverError, Violation } from '../../dialect-errors.js';
import type { Table } from '../../table.js';
import { isGeometryType } from './column-types.js';
import { quote } from './syntax.js';

/** Truncated, missing or unconvertible values, a trigger's SIGNAL, and MySQL's failed CHECK: their SQLSTATE does not tell. */
const RECORD_ERRORS = new Set([1265, 1364, 1366, 1644, 3643, 3819]);
/**
 * Too many connections of the server or the account, shutdown, lock time-out, deadlock, killed queries and connections,
 * and a server that is read-only during a failover.
 */
const TRANSIENT_ERRORS = new Set([1040, 1053, 1203, 1205, 1213, 1226, 1317, 1836, 1927, 4031]);
/** The SQLSTATE classes of data exceptions and broken constraints. */
const RECORD_SQL_STATE = /^2[23]/;
/** Access is denied to a database, a table or a column. */
const ACCESS_DENIED_ERRORS = new Set([1044, 1142, 1143]);
const NULL_NOT_ALLOWED = 1048;
/** "Column is ambiguous" has the SQLSTATE of a broken constraint. */
const AMBIGUOUS_COLUMN = 1052;
const DUPLICATE_ENTRY = 1062;
/** Of the options that it may name, only `read-only` is lifted while a run waits. */
const PREVENTED_BY_OPTION = 1290;
const NO_DEFAULT_VALUE = 1364;
const NOT_A_GEOMETRY = 1416;
const NO_REFERENCED_ROW = 1452;
const OUT_OF_RANGE = 1690;
const RULES_BY_ERROR = new Map<unknown, Violation['rule']>([
  [NULL_NOT_ALLOWED, 'required'],
  [NO_DEFAULT_VALUE, 'required'],
  [NO_REFERENCED_ROW, 'reference'],
]);

/** Reads the errors of the `mysql2` driver. */
export const errors: DialectErrors = {
  // InnoDB reports a full disk as a full table.
  diskFullCodes: ['ER_DISK_FULL', 'ER_DISK_FULL_NOWAIT', 'ER_RECORD_FILE_FULL'],

  classify({ code, errno, sqlState, fatal, message }) {
    if (code === 'PROTOCOL_CONNECTION_LOST' || message.includes('connection is in closed state')) {
      return 'transient';
    }
    // A certificate that is refused stays refused, but a connection may also be lost in the middle of the handshake.
    if (code === 'HANDSHAKE_NO_SSL_SUPPORT' || (code === 'HANDSHAKE_SSL_ERROR' && /cert/i.test(message))) {
      return 'fatal';
    }
    if (typeof errno !== 'number' || typeof sqlState !== 'string') {
      return fatal === true ? 'transient' : undefined;
    }
    if (TRANSIENT_ERRORS.has(errno) || (errno === PREVENTED_BY_OPTION && /read.only/.test(message))) {
      return 'transient';
    }
    const hasRecordState = RECORD_SQL_STATE.test(sqlState) && errno !== AMBIGUOUS_COLUMN;
    return hasRecordState || RECORD_ERRORS.has(errno) ? 'record' : 'fatal';
  },

  isPermissionDenied: ({ errno }) => ACCESS_DENIED_ERRORS.has(Number(errno)),

  failedRowIndex: () => undefined,

  findViolation(error, table) {
    const { errno, message } = error;
    if (isOtherIndexClash(error)) {
      return { rule: 'unique', columns: [] };
    }
    if (errno === DUPLICATE_ENTRY) {
      const indexNames = [...table.uniqueKeys.keys()];
      const index = indexNames.find((name) => message.endsWith(`'${name}'`) || message.endsWith(`.${name}'`));
      return index === undefined ? undefined : { rule: 'unique', columns: table.uniqueKeys.get(index)! };
    }
    const columns = columnsAtFault(error, table);
    if (columns.length === 0) {
      return undefined;
    }
    const rule = RULES_BY_ERROR.get(errno) ?? 'other';
    // The number counts the rows of one statement, which means nothing to the user.
    return { rule, columns, message: message.replace(/ at row \d+$/, '') };
  },
};

/** Whether this is the overflow that an upsert causes on purpose, for a clash with a row of another key. */
export function isOtherIndexClash({ errno, message }: DriverError): boolean {
  return errno === OUT_OF_RANGE && /~\(?0/.test(message);
}

function columnsAtFault({ errno, message }: DriverError, table: Table): readonly string[] {
  const names = table.columns.map(({ name }) => name);
  if (errno === NO_REFERENCED_ROW) {
    const list = /FOREIGN KEY (\(.*?\)) REFERENCES/s.exec(message)?.[1] ?? '';
    // The server quotes the names as the session's sql_mode has it.
    return names.filter((name) => list.includes(quote(name)) || list.includes(`"${name}"`));
  }
  if (errno === NOT_A_GEOMETRY) {
    return table.columns.filter(({ type }) => isGeometryType(type)).map(({ name }) => name);
  }
  const checkName = /^(?:CONSTRAINT `(.*)` failed for|Check constraint '(.*)' is violated)/s.exec(message);
  if (checkName) {
    const name = checkName[1] ?? checkName[2]!;
    // MariaDB names a column's own check, which its JSON type also has, as table.column.
    return table.checkColumns?.get(name) ?? names.filter((column) => name === `${table.name}.${column}`);
  }
  return names.filter((name) => mentionsColumn(message, table, name)).slice(0, 1);
}

function mentionsColumn(message: string, table: Table, name: string): boolean {
  const phrases = [
    `Column '${name}' cannot`,
    `Field '${name}' doesn't`,
    `column '${name}' at row`,
    `.${quote(name)} at row`,
    `column '${table.name}.${name}'`,
    `column ${name} at row`,
    `of the column '${name}'`,
  ];
  return phrases.some((phrase) => message.includes(phrase));
}
