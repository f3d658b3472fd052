import { FatalError } from '../../core/errors.js';
import type { StepRun, StepTypes } from '../../core/run.js';
import { identifyCall } from '../../core/step/step-attempt.js';
import { endsTransaction } from '../../database/host/statements.js';
import type { SqlSyntax } from '../../database/sql-syntax.js';
import { splitStatements } from '../../database/sql-text.js';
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
    const statements = [sql].flat().flatMap((script) => statementsOf(script, database.dialect.syntax));
    const runStatements = async (transaction: SqlTransaction) => {
      for (const statement of statements) {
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

function statementsOf(script: string, syntax: SqlSyntax): string[] {
  const statements = splitStatements(script, syntax);
  if (statements.length > 1 && statements.some(endsTransaction)) {
    throw new FatalError('sqlTasklet runs in a transaction already. Leave BEGIN, COMMIT and ROLLBACK out of its SQL.');
  }
  return statements;
}
