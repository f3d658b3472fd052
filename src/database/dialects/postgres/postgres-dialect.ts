import type { Dialect } from '../../dialect.js';
import { inTransaction } from '../../query-runners.js';
import { catalog } from './catalog-rules.js';
import { describeTable } from './catalog.js';
import { narrowEncodingOf, prepare, settings } from './connection.js';
import { encoderOf } from './encoders.js';
import { copier } from './copier.js';
import { errors } from './errors.js';
import { lossCheckOf } from './loss-checks.js';
import { moneyDecoderOf } from './money.js';
import { reader } from './read.js';
import { syntax } from './syntax.js';
import { evict, PostgresTransaction } from './transaction.js';
import { undoSql } from './undo-sql.js';
import { updateInChain } from './update-chain.js';

/** PostgreSQL, through the `pg` driver. */
export const postgres: Dialect = {
  settings,
  syntax,
  errors,
  reader,
  catalog,
  copier,
  undoSql,
  now: 'CAST(EXTRACT(EPOCH FROM clock_timestamp()) * 1000 AS bigint)',
  keepsTimestampOffsets: false,
  prepare,
  narrowEncodingOf,
  describeTable,
  lossCheckOf,
  encoderOf,
  moneyDecoderOf,
  schemaOfEntity: (metadata) => metadata.schema,
  createTransaction: (runner) => new PostgresTransaction(runner),
  evict,
  updateInChain,

  withLock(runner, name, work) {
    return inTransaction(runner, async () => {
      await runner.query('SELECT pg_advisory_xact_lock(hashtext($1))', [`chunkwise ${name}`]);
      return work();
    });
  },
};
