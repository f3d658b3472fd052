import type { DialectErrors, DriverError, Violation } from '../../dialect-errors.js';
import { type ForeignKey, namesIn } from '../../write-rules.js';

export const FOREIGN_KEY_FAILED = 'SQLITE_CONSTRAINT_FOREIGNKEY';
const RULES_BY_CONSTRAINT = new Map<unknown, Violation['rule']>([
  ['UNIQUE', 'unique'],
  ['NOT NULL', 'required'],
]);

/** `SqliteWriter.insert` adds to the driver's error the index of the row that failed, and the foreign key that it breaks. */
export interface InsertError extends DriverError {
  row?: number;
  foreignKey?: ForeignKey;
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

  findViolation({ code, message, foreignKey }: InsertError, table) {
    if (code === FOREIGN_KEY_FAILED) {
      return foreignKey && { rule: 'reference', columns: foreignKey.columns };
    }
    const [, constraint, subject = ''] = /^(UNIQUE|NOT NULL|CHECK) constraint failed: (.*)$/s.exec(message) ?? [];
    const names = table.columns.map(({ name }) => name);
    // The subject of a CHECK is its name, or else its expression. That of the others is a list of table.column.
    const listed = names.filter((name) => `, ${subject}, `.includes(`, ${table.name}.${name}, `));
    listed.sort((a, b) => `${subject},`.indexOf(`.${a},`) - `${subject},`.indexOf(`.${b},`));
    const columns = table.checkColumns?.get(subject) ?? (constraint === 'CHECK' ? namesIn(subject, names) : listed);
    return columns.length > 0 ? { rule: RULES_BY_CONSTRAINT.get(constraint) ?? 'other', columns } : undefined;
  },
};
