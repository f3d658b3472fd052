import type { StepRun, StepTypes } from '../../core/run.js';
import { identifyCall } from '../../core/step/step-attempt.js';
import { asSqlTransaction, type SqlTransaction } from '../../database/sql-transaction.js';
import { databaseOf, type DataSourceOption } from './source.js';
import { commitOnce } from './write/commit-once.js';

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
    const call = identifyCall(run, JSON.stringify([options.dataSource, sql]));
    const parameters = options.parameters?.(run);
    const database = await databaseOf(run, options);
    const runStatements = async (transaction: SqlTransaction) => {
      for (const statement of [sql].flat()) {
        await transaction.execute(statement, parameters);
      }
    };
    const repositoryDatabase = await databaseOf(run, {});
    if (database === repositoryDatabase) {
      return database.use(() => runStatements(asSqlTransaction(run.transaction)));
    }
    await commitOnce({ run, database, sql, dataSource: options.dataSource, parameters, ...call }, runStatements);
  };
}
