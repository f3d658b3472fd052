import type { Dialect } from '../../dialect.js';
import { updateOneByOne } from '../../query-runners.js';
import { catalog } from './catalog-rules.js';
import { describeTable } from './catalog.js';
import { prepare, settings } from './connection.js';
import { encoderOf } from './encoders.js';
import { copier } from './copier.js';
import { errors } from './errors.js';
import { lossCheckOf } from './loss-checks.js';
import { reader } from './read.js';
import { assertFitForRepository } from './repository-settings.js';
import { syntax } from './syntax.js';
import { evict, MysqlTransaction, withLock } from './transaction.js';
import { undoSql } from './undo-sql.js';

/** MySQL and MariaDB, through the `mysql2` driver. */
export const mysql: Dialect = {
  settings,
  syntax,
  errors,
  reader,
  catalog,
  copier,
  undoSql,
  now: `(TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(3)) DIV 1000)`,
  keepsTimestampOffsets: false,
  prepare,
  assertFitForRepository,
  describeTable,
  lossCheckOf,
  encoderOf,
  schemaOfEntity: (metadata) => metadata.database,
  createTransaction: (runner) => new MysqlTransaction(runner),
  evict,
  withLock,
  updateInChain: updateOneByOne,
};
