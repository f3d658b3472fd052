import { Raw } from 'typeorm';
import type { Database } from '../database/database.js';
import { ClusterEntity } from './entities/cluster.entity.js';
import { updateRows } from './rows.js';

export async function repositoryId(database: Database): Promise<string> {
  const [row] = await database.use((manager) => manager.find(ClusterEntity));
  return row!.id;
}

/** The one clock that all processes agree on, in milliseconds since 1970. */
export async function databaseTime(database: Database): Promise<number> {
  const sql = `SELECT ${database.dialect.now} AS now`;
  const [row] = await database.use((manager) => manager.query<{ now: unknown }[]>(sql));
  return Number(row!.now);
}

/** True for one of the processes that ask, once in so many milliseconds. */
export async function claimSweep(database: Database, milliseconds: number): Promise<boolean> {
  const { now } = database.dialect;
  const isDue = { sweptAt: Raw((at) => `${at} <= ${now} - ${Math.round(milliseconds)}`) };
  return (await database.use((manager) => updateRows(manager, ClusterEntity, isDue, { sweptAt: () => now }))) === 1;
}
