import { deleteCommitRows, hasCommitTable } from '../../database/commit-table.js';
import type { Databases } from '../../database/databases.js';
import { slices } from '../../repository/rows.js';

const KEYS_PER_STATEMENT = 1000;

/** Deletes the commit records that the steps with these stream keys have left in the named databases. */
export async function removeCommitRecords(databases: Databases, streamKeys: readonly string[]): Promise<void> {
  for (const name of databases.names) {
    const database = await databases.get(name);
    if (!(await hasCommitTable(database))) {
      continue;
    }
    for (const keys of slices(streamKeys, KEYS_PER_STATEMENT)) {
      await deleteCommitRows(database, keys);
    }
  }
}
