import type { StepRun, StoredFile } from '../../index.js';
import { fileColumns, type FileReaderOptions, inferColumns } from '../../files.js';
import { createTable, type NewColumn, type TableColumn } from '../../sql.js';
import { tableOf } from './job-table.js';
import type { TableParameters } from './table-parameters.js';

/** A warning is cut at 1,000 characters. */
const TYPES_PER_WARNING = 10;

type ImportRun = StepRun & { parameters: Readonly<TableParameters & { key?: string[]; types?: string }> };

/** Makes the table for a file, and says so. In a check it says what a launch would make. */
export async function createTableFor(run: ImportRun, file: StoredFile, options: FileReaderOptions): Promise<void> {
  const { table, schema, dataSource, key: primaryKey, types } = run.parameters;
  const isTyped = types === 'infer';
  const newColumns = isTyped ? await inferColumns(run, file, options) : asText(await fileColumns(run, file, options));
  await createTable(run, table, newColumns, { schema, dataSource, primaryKey });

  const { name, columns } = await tableOf(run);
  const hint = name.includes('.') ? ' The dot is part of its name, since no schema goes by what is before it.' : '';
  const verb = run.check ? 'A launch would make' : 'Made';
  const sort = isTyped ? 'typed' : 'text';
  run.warn(`${verb} the new table "${name}", of ${sort} columns, because there was none of that name.${hint}`);
  for (let start = 0; isTyped && start < columns.length; start += TYPES_PER_WARNING) {
    const described = columns.slice(start, start + TYPES_PER_WARNING).map(describeColumn);
    run.warn(`Columns of "${name}": ${described.join(', ')}.`);
  }
}

function asText(names: readonly string[]): NewColumn[] {
  return names.map((name) => ({ name, kind: 'text' }));
}

function describeColumn({ name, type, kind }: TableColumn): string {
  return `${name} ${kind === 'text' || kind === 'boolean' ? kind : type.toLowerCase()}`;
}
