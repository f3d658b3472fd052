import { FatalError, messageOf, TransientError } from '../../core/errors.js';
import type { Database } from '../../database/database.js';
import { migrate } from '../../database/migrate.js';
import type { RegisteredJob } from './job-registry.js';

const SYNCHRONIZE_ADVICE =
  ". TypeORM's synchronize is on, and runs first: give { synchronize: false } to each @Entity whose table a migration makes.";

/** Runs the migrations of a job's own tables, and names the job if they fail. */
export async function migrateJob(database: Database, { name, migrations }: RegisteredJob): Promise<void> {
  if (migrations.length === 0) {
    return;
  }
  try {
    await migrate(database, `job:${name}`, migrations);
  } catch (error) {
    if (error instanceof TransientError) {
      throw error;
    }
    const problem = messageOf(error);
    const isCausedBySynchronize = database.dataSource.options.synchronize && /already exists/.test(problem);
    const advice = isCausedBySynchronize ? SYNCHRONIZE_ADVICE : '';
    throw new FatalError(`The migrations of the job ${name} failed. ${problem}${advice}`, { cause: error });
  }
}
