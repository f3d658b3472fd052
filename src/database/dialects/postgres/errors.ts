import type { DialectErrors, DriverError, Violation } from '../../dialect-errors.js';
import type { Table } from '../../table.js';
import { namesIn } from '../../write-rules.js';

/** Data exceptions, broken constraints, a value too large for an index, and a trigger's RAISE. */
const RECORD_ERROR_CODE = /^(22...|23...|54000|P0001)$/;
const DATA_EXCEPTION_CODE = /^22...$/;
/** Connection faults, serialisation failures, deadlocks, too many connections, shutdowns, and time-outs of locks and transactions. */
const TRANSIENT_ERROR_CODE = /^(08...|40001|40P01|53300|55P03|57P0[1235]|25P0[34])$/;
/** A sequence that has run out is in the class of data exceptions, but is no fault of the record. */
const SEQUENCE_EXHAUSTED = '2200H';
const STRING_TOO_LONG = '22001';
const NOT_NULL_VIOLATION = '23502';
export const FOREIGN_KEY_VIOLATION = '23503';
export const UNIQUE_VIOLATION = '23505';
const RULES_BY_CODE = new Map<unknown, Violation['rule']>([
  [NOT_NULL_VIOLATION, 'required'],
  [FOREIGN_KEY_VIOLATION, 'reference'],
  [UNIQUE_VIOLATION, 'unique'],
]);
/** The server's function that refuses a row for a policy or a view's CHECK OPTION. The code is that of a missing right. */
const POLICY_CHECK_ROUTINE = 'ExecWithCheckOptions';
/** Up to version 15, these end a login with an internal error when the disk has no room for the cache of the catalog. */
const CATALOG_CACHE_ROUTINE = /^write_(item|relcache_init_file)$/;
const INSUFFICIENT_PRIVILEGE = '42501';
const NO_USABLE_SCHEMA = '3F000';
const DISK_FULL = '53100';
const CONNECTION_LOST_MESSAGE =
  /^(Connection terminated|Client has encountered a connection error|Client was closed|timeout exceeded when trying to connect)/;

/** An error of the `pg` driver. */
export interface PostgresError extends DriverError {
  /** `PostgresWriter` adds the column whose parameter could not be parsed. */
  parameterColumn?: string;
  readonly routine?: string;
  readonly constraint?: string;
  /** The domain whose rule a value breaks. */
  readonly dataType?: string;
  /** The context of the error. For a COPY it names the line, and sometimes the column. */
  readonly where?: string;
}

/** Reads the errors of the `pg` driver. */
export const errors: DialectErrors = {
  diskFullCodes: [DISK_FULL],

  classify({ code, severity, message, routine }: PostgresError) {
    if (CONNECTION_LOST_MESSAGE.test(message)) {
      return 'transient';
    }
    if (typeof code !== 'string' || typeof severity !== 'string') {
      return undefined;
    }
    if ((RECORD_ERROR_CODE.test(code) && code !== SEQUENCE_EXHAUSTED) || routine === POLICY_CHECK_ROUTINE) {
      return 'record';
    }
    return TRANSIENT_ERROR_CODE.test(code) || CATALOG_CACHE_ROUTINE.test(routine ?? '') ? 'transient' : 'fatal';
  },

  isPermissionDenied: ({ code }) => code === INSUFFICIENT_PRIVILEGE || code === NO_USABLE_SCHEMA,

  failedRowIndex({ where }: PostgresError) {
    const line = /^COPY .*?, line (\d+)/m.exec(where ?? '')?.[1];
    return line === undefined ? undefined : Number(line) - 1;
  },

  findViolation(error: PostgresError, table) {
    const columns = columnsAtFault(error, table);
    return columns.length > 0 ? { rule: RULES_BY_CODE.get(error.code) ?? 'other', columns } : undefined;
  },
};

/** Whether a value does not fit its type or its domain. Such an error names no column. */
export function isAboutValue({ code, dataType }: PostgresError): boolean {
  return dataType !== undefined || DATA_EXCEPTION_CODE.test(String(code));
}

function columnsAtFault(error: PostgresError, table: Table): readonly string[] {
  const { code, column, constraint = '', detail, where, message } = error;
  const names = table.columns.map(({ name }) => name);
  const namedColumn = error.parameterColumn ?? column ?? names.find((name) => where?.includes(`, column ${name}: `));
  if (typeof namedColumn === 'string') {
    return [namedColumn];
  }
  if (code === STRING_TOO_LONG) {
    // The message names only the type.
    return table.columns.filter(({ type }) => message.endsWith(` ${type}`)).map(({ name }) => name);
  }
  if (code === FOREIGN_KEY_VIOLATION) {
    return table.foreignKeys?.find(({ name }) => name === constraint)?.columns ?? [];
  }
  if (code !== UNIQUE_VIOLATION) {
    return table.checkColumns?.get(constraint) ?? [];
  }
  // The index may be a partition's, a partial one or one over an expression. Its key is then in the detail.
  const key = typeof detail === 'string' ? detail.slice(detail.indexOf('('), detail.indexOf(')=(')) : '';
  return table.uniqueKeys.get(constraint) ?? namesIn(key, names);
}
