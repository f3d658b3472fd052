import { type EntityManager, IsNull, Not, Raw } from 'typeorm';
import type { Database } from '../database/database.js';
import { ClusterEntity } from './entities/cluster.entity.js';
import { updateRows } from './rows.js';

/** The id that tells this repository from others that use the same queue server or data folder. */
export async function repositoryId(database: Database): Promise<string> {
  const [row] = await database.use((manager) => manager.find(ClusterEntity));
  return row!.id;
}

/** The database's time, in milliseconds since 1970. It is the one clock that all processes agree on. */
export async function databaseTime(database: Database): Promise<number> {
  const sql = `SELECT ${database.dialect.now} AS now`;
  const [row] = await database.use((manager) => manager.query<{ now: unknown }[]>(sql));
  return Number(row!.now);
}

/** Makes other transactions that call this wait until the manager's has ended. The update changes nothing. */
export async function lockCluster(manager: EntityManager): Promise<void> {
  await updateRows(manager, ClusterEntity, { id: Not(IsNull()) }, { sweptAt: () => 'swept_at' });
}

/** Elects the process that runs the next clean-up. Of all processes that call this, one gets true in each interval. */
export async function claimCleanup(database: Database, intervalMilliseconds: number): Promise<boolean> {
  const { now } = database.dialect;
  const whereDue = { sweptAt: Raw((column) => `${column} <= ${now} - ${Math.round(intervalMilliseconds)}`) };
  const updatedRows = await database.use((manager) =>
    updateRows(manager, ClusterEntity, whereDue, { sweptAt: () => now }),
  );
  return updatedRows === 1;
}
