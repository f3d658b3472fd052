import type { DialectErrors, DriverError } from '../../dialect-errors.js';

/** Data exceptions, broken constraints, a value too large for an index, and a trigger's RAISE. */
const RECORD_ERROR_CODE = /^(22...|23...|54000|P0001)$/;
/** Connection faults, serialisation failures, deadlocks, too many connections, shutdowns, and time-outs of locks and transactions. */
const TRANSIENT_ERROR_CODE = /^(08...|40001|40P01|53300|55P03|57P0[1235]|25P0[34])$/;
/** A sequence that has run out is in the class of data exceptions, but is no fault of the record. */
const SEQUENCE_EXHAUSTED = '2200H';
const NOT_NULL_VIOLATION = '23502';
const UNIQUE_VIOLATION = '23505';
const DISK_FULL = '53100';
const CONNECTION_LOST_MESSAGE =
  /^(Connection terminated|Client has encountered a connection error|Client was closed|timeout exceeded when trying to connect)/;

interface PostgresError extends DriverError {
  readonly constraint?: string;
  /** The context of the error. For a COPY it names the line, and sometimes the column. */
  readonly where?: string;
}

/** Reads the errors of the `pg` driver. */
export const errors: DialectErrors = {
  diskFullCodes: [DISK_FULL],

  classify({ code, severity, message }) {
    if (CONNECTION_LOST_MESSAGE.test(message)) {
      return 'transient';
    }
    if (typeof code !== 'string' || typeof severity !== 'string') {
      return undefined;
    }
    if (RECORD_ERROR_CODE.test(code) && code !== SEQUENCE_EXHAUSTED) {
      return 'record';
    }
    return TRANSIENT_ERROR_CODE.test(code) ? 'transient' : 'fatal';
  },

  failedRowIndex({ where }: PostgresError) {
    const line = /^COPY .*?, line (\d+)/m.exec(where ?? '')?.[1];
    return line === undefined ? undefined : Number(line) - 1;
  },

  findViolation({ code, column, constraint, where }: PostgresError, table) {
    if (code === UNIQUE_VIOLATION) {
      const columns = table.uniqueKeys.get(constraint ?? '');
      return columns && { rule: 'unique', columns };
    }
    if (code === NOT_NULL_VIOLATION && typeof column === 'string') {
      return { rule: 'required', columns: [column] };
    }
    const namedColumn = table.columns.find(({ name }) => where?.includes(`, column ${name}: `));
    return namedColumn && { rule: 'other', columns: [namedColumn.name] };
  },
};
