import { getMetadataArgsStorage } from 'typeorm';
import { BATCH_ENTITIES, FatalError, type JobRun } from '../../index.js';
import { describeTable, type TableDescription } from '../../sql.js';
import type { TableParameters } from './table-parameters.js';

/** Looks up the table that a launch names. */
export async function tableOf(run: JobRun & { parameters: Readonly<TableParameters> }): Promise<TableDescription> {
  const { table, schema, dataSource } = run.parameters;
  const description = await describeTable(run, table, { schema, dataSource });
  if (isRepositoryTable(description.name)) {
    throw new FatalError(`The table "${description.name}" is the job repository's.`);
  }
  return description;
}

/** The parameters refuse the repository's plain names. This finds its tables behind a host's `entityPrefix` too. */
function isRepositoryTable(tableName: string): boolean {
  const entityTables = getMetadataArgsStorage().filterTables([...BATCH_ENTITIES]);
  const names = [...entityTables.map(({ name }) => name!), 'chunkwise_migration'];
  return names.some((name) => tableName.toLowerCase().endsWith(name));
}

/** Spells a column's name as the catalog does. A name that fits no column, or several, is returned as it is. */
export function columnNameOf(columns: readonly string[], given: string): string {
  const matches = columns.filter((name) => name.toLowerCase() === given.toLowerCase());
  return matches.length === 1 ? matches[0]! : given;
}
