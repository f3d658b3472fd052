import { type Dialect, inTransaction } from '../../dialect.js';
import { guardSqlite } from './connection-guard.js';

export const sqlite: Dialect = {
  name: 'sqlite',
  now: `CAST(unixepoch('subsec') * 1000 AS INTEGER)`,

  prepare: guardSqlite,

  async begin(runner) {
    await runner.startTransaction();
    return undefined;
  },

  // There is one writing connection, and its runner rolls back when it is released.
  discard() {},

  // The write lock is a lock on the file: only the process that holds it can give it up.
  evict: () => Promise.resolve(),

  exclusively: (runner, _name, work) => inTransaction(runner, work),

  classify({ code }) {
    if (typeof code !== 'string' || !code.startsWith('SQLITE_')) return undefined;
    if (/^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code)) return 'record';
    return /^SQLITE_(BUSY|LOCKED)/.test(code) ? 'transient' : 'fatal';
  },
};
