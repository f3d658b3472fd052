import { withCheck } from '../../../core/check/check-writers.js';
import { FatalError } from '../../../core/errors.js';
import { refusingWrite, type RefusingWrite } from '../../../core/refusing-write.js';
import type { StepRun } from '../../../core/run.js';
import type { ItemWriter } from '../../../core/writer.js';
import type { Database } from '../../../database/database.js';
import { asSqlTransaction } from '../../../database/sql-transaction.js';
import { databaseOf, type DataSourceOption } from '../source.js';
import { CommitRecord } from './commit-record.js';
import { OtherDatabaseWriter } from './other-database-writer.js';
import type { WriteItems } from './write-items.js';

/** Larger chunks save next to nothing in commits. The step shortens those of wide records. */
const CHUNK_SIZE = 10_000;

/** An SQL writer whose `prepare` tests `run.check`, and so can stand in for itself in a check. */
export function checkableSqlWriter(...definition: Parameters<typeof sqlWriter>): ItemWriter<object> {
  return withCheck(sqlWriter(...definition), () => sqlWriter(...definition));
}

/** The writer behind all SQL writers. It writes each item exactly once, in the repository's database or in another. */
export function sqlWriter(
  options: DataSourceOption,
  prepare: (database: Database, run: StepRun) => Promise<WriteItems>,
): ItemWriter<object> {
  let write: RefusingWrite<object> | undefined;
  let otherWriter: OtherDatabaseWriter | undefined;
  return {
    chunkSize: CHUNK_SIZE,
    async open(state, run) {
      const database = await databaseOf(run, options);
      const writeUntranslated = await prepare(database, run);
      const writeItems: WriteItems = (...args) => database.use(() => writeUntranslated(...args));
      const repositoryDatabase = await databaseOf(run, {});
      if (database === repositoryDatabase) {
        write = async (items, context, refuse) => {
          const writer = await asSqlTransaction(context.transaction).bulkWriter();
          return writeItems(writer, items, (index) => context.position(index), refuse);
        };
      } else {
        const record = await CommitRecord.claim(database, run.streamKey, Number(state ?? 0));
        otherWriter = new OtherDatabaseWriter(database, record, run, writeItems);
        write = otherWriter.write.bind(otherWriter);
      }
    },
    write: refusingWrite((items, context, refuse) => {
      if (!write) {
        throw new FatalError('The SQL writer is not open. A wrapper must pass open() on to it.');
      }
      return write(items, context, refuse);
    }),
    flush: () => otherWriter?.flush(),
    checkpoint: () => otherWriter?.commitRecord.serial ?? 0,
    finish: () => otherWriter?.finish(),
  };
}
