import { FatalError } from '../../../core/errors.js';
import type { JobRun } from '../../../core/run.js';
import { bulkOf, databaseOf, requireColumn, requireTable, selectAll } from '../source.js';
import { encodeKey } from './key-values.js';
import type { KeyRange } from './selection.js';
import { fromTable, type TableRowsOptions } from './table-reader.js';

/** How a table is divided. */
export interface KeyRangeOptions extends TableRowsOptions {
  /** The most ranges. There are fewer where the column has too few values. */
  readonly count: number;
  /** The first column of the primary key by default. The step must not change it. */
  readonly column?: string;
}

const MAX_DAYS = 10_000;

async function describe(run: JobRun, name: string, column: string | undefined, options: TableRowsOptions) {
  const database = await databaseOf(run, options);
  const table = await requireTable(database, { schema: options.schema, name });
  column ??= table.primaryKey[0];
  if (column === undefined) throw new FatalError(`${table.name} has no primary key. Name the column to divide it by.`);
  const sql = bulkOf(database).quote(requireColumn(table, column).name);
  return { database, column, sql, rows: fromTable(database, table, options) };
}

/**
 * Divides a table into ranges with about as many rows each, for `step.partition` and a reader's `range`. Every row is in
 * exactly one of them: also one with a null, and one that is added later.
 */
export async function keyRanges(run: JobRun, table: string, options: KeyRangeOptions): Promise<KeyRange[]> {
  const { count } = options;
  if (!Number.isInteger(count) || count < 1) throw new FatalError(`count must be a whole number from 1, not ${count}.`);
  const { database, column, sql, rows } = await describe(run, table, options.column, options);
  const total = await selectAll(database, [`SELECT COUNT(${sql})`, ...rows]);
  const size = Math.ceil(Number(total.rows[0]![0]) / count);
  const ranges: KeyRange[] = [];
  for (let from: unknown; ;) {
    const later = from === undefined ? [` AND ${sql} IS NOT NULL`] : [` AND ${sql} > `, { value: from }];
    const offset = from === undefined ? size : size - 1;
    const found = await selectAll(database, [
      `SELECT ${sql}`,
      ...rows,
      ...later,
      ` ORDER BY ${sql} LIMIT 1 OFFSET ${offset}`,
    ]);
    if (found.columns[0]!.sortBy)
      throw new FatalError(`${table} cannot be divided by "${column}": its type does not compare as it sorts.`);
    const below = ranges.length < count - 1 ? found.rows[0]?.[0] : undefined;
    ranges.push({
      column,
      ...(from !== undefined && { from: encodeKey(from) }),
      ...(below !== undefined && { below: encodeKey(below) }),
    });
    if (below === undefined) return ranges;
    from = below;
  }
}

/**
 * The days that a column of dates, timestamps or ISO text holds, in order, as `2026-01-31`. Null comes first, and stands
 * for the rows without a date. A timestamp with a zone has its day in the zone of the database session.
 */
export async function distinctDays(
  run: JobRun,
  table: string,
  options: TableRowsOptions & { readonly column: string },
): Promise<(string | null)[]> {
  const { database, column, sql, rows } = await describe(run, table, options.column, options);
  const day = `SUBSTR(CAST(${sql} AS ${database.dialect.name === 'mysql' ? 'char' : 'text'}), 1, 10)`;
  const found = await selectAll(database, [`SELECT DISTINCT ${day}`, ...rows, ` LIMIT ${MAX_DAYS + 1}`]);
  const days = new Set(
    found.rows.map(([value]) => (value === '' || value === '0000-00-00' ? null : (value as string | null))),
  );
  const bad = [...days].find((each) => each !== null && new Date(each).toJSON()?.slice(0, 10) !== each);
  if (bad) throw new FatalError(`${table}, ${column}: ${JSON.stringify(bad)} is not a date like 2026-01-31.`);
  if (found.rows.length > MAX_DAYS) throw new FatalError(`${table}, ${column}: there are more than ${MAX_DAYS} days.`);
  return [...days].sort((a, b) => ((a ?? '') < (b ?? '') ? -1 : 1));
}

/** The range of one of the days that `distinctDays` gives. */
export function dayRange(column: string, day: string | null): KeyRange {
  if (day === null) return { column, below: '0001-01-01' };
  if (day === '9999-12-31') return { column, from: day };
  return { column, from: day, below: new Date(Date.parse(day) + 86_400_000).toISOString().slice(0, 10) };
}
