import type { Dialect } from '../../dialect.js';
import { inTransaction, updateOneByOne } from '../../query-runners.js';
import { catalog } from './catalog-rules.js';
import { describeTable } from './catalog.js';
import { encoderOf, lossCheckOf } from './column-types.js';
import { guardConnection } from './connection-guard.js';
import { settings } from './connection.js';
import { copier } from './copier.js';
import { errors } from './errors.js';
import { reader } from './read.js';
import { syntax } from './syntax.js';
import { runInTransactionScope } from './transaction-scope.js';
import { SqliteTransaction } from './transaction.js';
import { undoSql } from './undo-sql.js';

/** SQLite, through the `better-sqlite3` driver. */
export const sqlite: Dialect = {
  settings,
  syntax,
  errors,
  reader,
  catalog,
  copier,
  undoSql,
  now: `CAST(unixepoch('subsec') * 1000 AS INTEGER)`,
  keepsTimestampOffsets: true,
  prepare: guardConnection,
  describeTable,
  lossCheckOf,
  encoderOf,
  schemaOfEntity: () => undefined,
  createTransaction: (runner) => new SqliteTransaction(runner),
  runInTransactionScope,
  // The write lock is a lock on the file, so only the process that holds it can give it up.
  evict: () => Promise.resolve(),
  // Every transaction holds that lock, so no named one is needed.
  withLock: (runner, _name, work) => inTransaction(runner, work),
  updateInChain: updateOneByOne,
};
