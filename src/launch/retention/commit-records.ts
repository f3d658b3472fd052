import type { Databases } from '../../database/databases.js';
import { slices } from '../../repository/rows.js';

/** The table that SQL writers keep in other databases. A row's `stream` starts with its step's stream key. */
const COMMIT_TABLE = 'chunkwise_commit';
const STREAM_KEY_LENGTH = 32;
const KEYS_PER_STATEMENT = 1000;

/** Deletes the commit records of the given streams from every database that has the table. */
export async function removeCommitRecords(databases: Databases, streamKeys: readonly string[]): Promise<void> {
  for (const name of databases.names) {
    const database = await databases.get(name);
    await database.use(async ({ dataSource }) => {
      const runner = dataSource.createQueryRunner();
      const hasTable = await runner.hasTable(COMMIT_TABLE).finally(() => runner.release());
      if (!hasTable) {
        return;
      }
      for (const keys of slices(streamKeys, KEYS_PER_STATEMENT)) {
        const condition = `SUBSTR(stream, 1, ${STREAM_KEY_LENGTH}) IN (:...keys)`;
        await dataSource.createQueryBuilder().delete().from(COMMIT_TABLE).where(condition, { keys }).execute();
      }
    });
  }
}
