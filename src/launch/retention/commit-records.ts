import type { Databases } from '../../database/databases.js';
import { slices } from '../../repository/rows.js';

/** The table that SQL writers keep in other databases. A row's `stream` starts with its step's stream key. */
const TABLE = 'chunkwise_commit';
const STREAM_KEY_LENGTH = 32;

export async function removeCommitRecords(databases: Databases, streamKeys: readonly string[]): Promise<void> {
  for (const name of databases.names) {
    const database = await databases.get(name);
    await database.use(async ({ dataSource }) => {
      const runner = dataSource.createQueryRunner();
      if (!(await runner.hasTable(TABLE).finally(() => runner.release()))) return;
      for (const keys of slices(streamKeys, 1000)) {
        const isOfKeys = `SUBSTR(stream, 1, ${STREAM_KEY_LENGTH}) IN (:...keys)`;
        await dataSource.createQueryBuilder().delete().from(TABLE).where(isOfKeys, { keys }).execute();
      }
    });
  }
}
