import type { DialectErrors, DriverError } from '../../dialect-errors.js';

/** `SqliteWriter.insert` adds to the driver's error the index of the row that failed. */
export interface InsertError extends DriverError {
  row?: number;
}

/** Reads the errors of the `better-sqlite3` driver. */
export const errors: DialectErrors = {
  diskFullCodes: ['SQLITE_FULL'],

  classify({ code }) {
    if (typeof code !== 'string' || !code.startsWith('SQLITE_')) {
      return undefined;
    }
    if (/^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code)) {
      return 'record';
    }
    return /^SQLITE_(BUSY|LOCKED)/.test(code) ? 'transient' : 'fatal';
  },

  failedRowIndex: (error: InsertError) => error.row,

  findViolation({ message }, table) {
    const [, constraint, columnList] = /^(UNIQUE|NOT NULL) constraint failed: (.*)$/s.exec(message) ?? [];
    const isUnique = constraint === 'UNIQUE';
    const candidates = isUnique ? [...table.uniqueKeys.values()] : table.columns.map(({ name }) => [name]);
    const columns = candidates.find((names) => names.map((name) => `${table.name}.${name}`).join(', ') === columnList);
    return columns && { rule: isUnique ? 'unique' : 'required', columns };
  },
};
