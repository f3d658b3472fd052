import { createHash } from 'node:crypto';
import type { StepRun, StepTypes } from '../../core/run.js';
import { asSqlTransaction, type SqlTransaction } from '../../database/sql-transaction.js';
import { databaseOf, type DataSourceOption } from './source.js';
import { CommitRecord } from './write/commit-record.js';

/** Where a tasklet's statements run, and with what. */
export interface SqlTaskletOptions<T extends StepTypes = StepTypes> extends DataSourceOption {
  /** Gives the values of the statements' `:name` parameters. */
  readonly parameters?: (run: StepRun<T>) => object;
}

/** A tasklet that runs statements in one transaction, exactly once. MySQL commits DDL at once, so DDL must be idempotent. */
export function sqlTasklet<T extends StepTypes = StepTypes>(
  sql: string | readonly string[],
  options: SqlTaskletOptions<T> = {},
): (run: StepRun<T>) => Promise<void> {
  return async (run) => {
    const database = await databaseOf(run, options);
    const parameters = options.parameters?.(run);
    const runStatements = async (transaction: SqlTransaction) => {
      for (const statement of [sql].flat()) {
        await transaction.execute(statement, parameters);
      }
    };
    const repositoryDatabase = await databaseOf(run, {});
    if (database === repositoryDatabase) {
      return database.use(() => runStatements(asSqlTransaction(run.transaction)));
    }

    // Retention finds a commit record by the stream key that it starts with.
    const stream = run.streamKey + createHash('sha256').update(JSON.stringify(sql)).digest('hex');
    const record = await CommitRecord.claim(database, stream, 0);
    // The tasklet counts as record 0. If the commit record lists that, an earlier attempt has committed.
    if (record.aheadOfCheckpoint.size > 0) {
      return;
    }
    await database.use(() =>
      database.transaction(async (transaction) => {
        await record.assertOwner(transaction);
        await runStatements(transaction);
        await record.save(transaction, [[0]]);
      }, CommitRecord.tagOf(stream)),
    );
  };
}
