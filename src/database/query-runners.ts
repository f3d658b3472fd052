import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import { createOwnRunner } from './host/shared-data-source.js';
import { type Sql, withPositionalPlaceholders } from './sql-text.js';

/** Gives `work` a query runner of its own, and releases it afterwards. */
export async function withQueryRunner<T>(
  dataSource: DataSource,
  work: (runner: QueryRunner) => Promise<T>,
): Promise<T> {
  const runner = createOwnRunner(dataSource);
  try {
    return await work(runner);
  } finally {
    await runner.release();
  }
}

/** Runs `work` in a plain TypeORM transaction on the runner. */
export async function inTransaction<T>(runner: QueryRunner, work: () => Promise<T>): Promise<T> {
  await runner.startTransaction();
  try {
    const result = await work();
    await runner.commitTransaction();
    return result;
  } catch (error) {
    await runner.rollbackTransaction().catch(() => {});
    throw error;
  }
}

/** `Dialect.updateInChain` for a database with `?` placeholders that needs a statement for each update. */
export async function updateOneByOne(manager: EntityManager, statements: readonly Sql[]): Promise<number> {
  for (const [index, statement] of statements.entries()) {
    const { text, values } = withPositionalPlaceholders(statement);
    const { affected } = await manager.queryRunner!.query(text, values, true);
    if (!affected) {
      return index;
    }
  }
  return statements.length;
}
