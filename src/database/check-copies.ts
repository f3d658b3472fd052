import { createHash } from 'node:crypto';
import type { Database } from './database.js';

/*
 * A check writes to an empty copy of each of its tables, in the same database. The copies are found by their names
 * alone, so nothing has to be stored to drop them after a crash.
 */

const HASH_LENGTH = 10;

/** The name of a check's copy of the table that has this name in SQL. */
export function checkCopyName(instanceId: string, tableSql: string): string {
  return prefixOf(instanceId) + createHash('sha256').update(tableSql).digest('hex').slice(0, HASH_LENGTH);
}

/** Drops the copies that these instances have made in the database. */
export async function dropCheckCopies(database: Database, instanceIds: readonly string[]): Promise<void> {
  const { catalog, syntax } = database.dialect;
  const names = await database.use((manager) => catalog.listTables(manager, undefined));
  const copies = names.filter((name) => instanceIds.some((instanceId) => name.startsWith(prefixOf(instanceId))));
  for (const name of copies) {
    await database.exclusively('tables', (manager) => manager.query(`DROP TABLE IF EXISTS ${syntax.quote(name)}`));
  }
}

function prefixOf(instanceId: string): string {
  return `chunkwise_check_${instanceId}_`;
}
