import type { DataSource } from 'typeorm';
import { FatalError } from '../../../core/errors.js';
import { withQueryRunner } from '../../query-runners.js';
import { connectionOf, readSession, type Session } from './session.js';

/** No query of the repository gives so many rows without a LIMIT of its own. */
const MIN_SELECT_LIMIT = 100_000;
const DAMAGING_MODE = /NO_BACKSLASH_ESCAPES|EMPTY_STRING_IS_NULL/;

/** The repository also runs plain queries outside transactions, and for those a host's connections are not pinned. */
export async function assertFitForRepository(dataSource: DataSource): Promise<void> {
  const session = await withQueryRunner(dataSource, async (runner) => readSession(await connectionOf(runner)));
  const problem = problemOf(session);
  if (problem) {
    throw new FatalError(`The connections of its data source ${problem}. Change that, or use databaseUrl.`);
  }
}

function problemOf({ autocommit, sql_select_limit: selectLimit, sql_mode: sqlMode }: Session): string | undefined {
  if (autocommit === '0') {
    return 'have autocommit off';
  }
  if (Number(selectLimit) < MIN_SELECT_LIMIT) {
    return `have an sql_select_limit of ${selectLimit}`;
  }
  if (!sqlMode?.includes('STRICT_')) {
    return 'lack STRICT_TRANS_TABLES in their sql_mode';
  }
  const damagingMode = DAMAGING_MODE.exec(sqlMode)?.[0];
  return damagingMode && `have ${damagingMode} in their sql_mode`;
}
