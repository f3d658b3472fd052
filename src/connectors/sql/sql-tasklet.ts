import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import type { StepRun, StepTypes } from '../../core/run.js';
import { entityManagerOf } from '../../database/sql-transaction.js';
import { databaseOf, type DataSourceOption, execute } from './source.js';
import { CommitRecord } from './write/commit-record.js';

/** Where a tasklet's statements run, and with what. */
export interface SqlTaskletOptions<T extends StepTypes = StepTypes> extends DataSourceOption {
  /** Gives the values of the statements' `:name` parameters. */
  readonly parameters?: (run: StepRun<T>) => object;
}

/** A tasklet that runs statements in one transaction, exactly once. MySQL commits DDL at once, so that must bear repeating. */
export function sqlTasklet<T extends StepTypes = StepTypes>(
  sql: string | readonly string[],
  options: SqlTaskletOptions<T> = {},
): (run: StepRun<T>) => Promise<void> {
  return async (run) => {
    const database = await databaseOf(run, options);
    const parameters = options.parameters?.(run);
    const work = async (manager: EntityManager) => {
      for (const statement of [sql].flat()) await execute(database, manager, statement, parameters);
    };
    if (database === (await databaseOf(run, {}))) return database.use(async () => work(await entityManagerOf(run)));

    // Retention finds a commit record by the stream key that it starts with.
    const stream = run.streamKey + createHash('sha256').update(JSON.stringify(sql)).digest('hex');
    const record = await CommitRecord.claim(database, stream, 0);
    if (record.ahead.size > 0) return;
    await database.use(() =>
      database.transaction(async (transaction) => {
        const { manager } = await transaction.runner();
        await record.assertOwner(manager);
        await work(manager);
        await record.save(manager, [[0]]);
      }, CommitRecord.tagOf(stream)),
    );
  };
}
