import { warnOfUnchecked } from '../../../core/check/check-writers.js';
import { FatalError, TransientError } from '../../../core/errors.js';
import type { JobRun, StepRun } from '../../../core/run.js';
import { checkCopyName } from '../../../database/check-copies.js';
import type { Database } from '../../../database/database.js';
import type { Table, TableName } from '../../../database/table.js';
import { locateTable, lookUpTable } from '../table-lookup.js';

/** The name under which a check makes a table that a launch would make at this place. */
export function plannedTableName({ instanceId }: JobRun, { schema, name }: TableName): string {
  return checkCopyName(instanceId, JSON.stringify([schema, name]));
}

/** In a check, finds the stand-in for a table that a launch would have made by now. It goes by that table's name. */
export async function findPlannedTable(run: JobRun, database: Database, given: TableName): Promise<Table | undefined> {
  const place = run.check ? await locateTable(database, given) : undefined;
  const standIn = place && (await lookUpTable(database, { name: plannedTableName(run, place) }));
  return standIn && { ...standIn, name: place.name };
}

/**
 * Gives the check's copy of a table, and creates it unless another writer or an earlier owner has. If there can be none,
 * it warns that the table is not checked, and gives nothing.
 */
export async function openCopy(run: StepRun, database: Database, table: Table): Promise<Table | undefined> {
  const { copier } = database.dialect;
  const name = checkCopyName(run.instanceId, table.sql);
  try {
    if (table.isView) {
      throw new FatalError('it is a view');
    }
    await database.exclusively('tables', async (manager) => {
      if (!(await manager.queryRunner!.hasTable(name))) {
        await copier.createCopy(manager, table, name);
      }
    });
  } catch (error) {
    if (!(error instanceof FatalError) || error instanceof TransientError) {
      throw error;
    }
    warnOfUnchecked(run, `what ${table.name} would refuse. It cannot be copied for a check: ${error.message}`);
    return undefined;
  }
  for (const rule of await database.use((manager) => copier.listUncopiedRules(manager, table))) {
    warnOfUnchecked(run, `${table.name}'s ${rule}`);
  }
  const { sql, uniqueKeys, checkColumns, sequences } = (await lookUpTable(database, { name }))!;
  return { ...table, name, sql, uniqueKeys, checkColumns, sequences };
}
