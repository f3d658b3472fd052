import type { JobRun } from '../../index.js';
import { describeTable, type TableDescription } from '../../sql.js';
import type { TableParameters } from './table-parameters.js';

/** Looks up the table that a launch names. */
export function tableOf(run: JobRun & { parameters: Readonly<TableParameters> }): Promise<TableDescription> {
  const { table, schema, dataSource } = run.parameters;
  return describeTable(run, table, { schema, dataSource });
}

/** Spells a column's name as the catalog does. A name that fits no column, or several, is returned as it is. */
export function columnNameOf(columns: readonly string[], given: string): string {
  const matches = columns.filter((name) => name.toLowerCase() === given.toLowerCase());
  return matches.length === 1 ? matches[0]! : given;
}
