import { FatalError } from '../../../core/errors.js';
import type { JobRun } from '../../../core/run.js';
import { databaseOf, requireColumn, requireTable } from '../source.js';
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
const FIRST_DAY = '0001-01-01';
const MILLISECONDS_PER_DAY = 86_400_000;

/** Finds the column to divide a table by, and builds the FROM and WHERE clauses for the rows that are meant. */
async function resolveColumn(run: JobRun, name: string, options: TableRowsOptions & { readonly column?: string }) {
  const database = await databaseOf(run, options);
  const table = await requireTable(database, { schema: options.schema, name });
  const column = options.column ?? table.primaryKey[0];
  if (column === undefined) {
    throw new FatalError(`${table.name} has no primary key. Name the column to divide it by.`);
  }
  const { name: columnName, kind } = requireColumn(table, column);
  const columnSql = database.dialect.syntax.quote(columnName);
  return { database, column, columnSql, kind, fromWhere: fromTable(database, table, options) };
}

/** A bound that is `undefined` is left out of the range. */
function toKeyRange(column: string, from: unknown, below: unknown): KeyRange {
  let range: KeyRange = { column };
  if (from !== undefined) {
    range = { ...range, from: encodeKey(from) };
  }
  if (below !== undefined) {
    range = { ...range, below: encodeKey(below) };
  }
  return range;
}

/**
 * Divides a table into ranges with about as many rows each, for `step.partition` and a reader's `range`. Every row is in
 * exactly one of them: also one with a null, and one that is added later.
 */
export async function keyRanges(run: JobRun, table: string, options: KeyRangeOptions): Promise<KeyRange[]> {
  const { count } = options;
  if (!Number.isInteger(count) || count < 1) {
    throw new FatalError(`count must be a whole number from 1, not ${count}.`);
  }
  const { database, column, columnSql, kind, fromWhere } = await resolveColumn(run, table, options);
  // MySQL's zero date also counts as null, so it must be in the first range and cannot begin another.
  const canBeBound = kind === 'date' || kind === 'timestamp' ? `> '${FIRST_DAY}'` : 'IS NOT NULL';
  const total = await database.selectAll([`SELECT COUNT(${columnSql})`, ...fromWhere]);
  const rowsPerRange = Math.ceil(Number(total.rows[0]![0]) / count);
  const ranges: KeyRange[] = [];
  let from: unknown;
  for (;;) {
    // The next range begins at the value that lies one range's worth of rows after `from`.
    const afterFrom =
      from === undefined ? [` AND ${columnSql} ${canBeBound}`] : [` AND ${columnSql} > `, { value: from }];
    const offset = from === undefined ? rowsPerRange : rowsPerRange - 1;
    const found = await database.selectAll([
      `SELECT ${columnSql} AS chunkwise_bound`,
      ...fromWhere,
      ...afterFrom,
      ` ORDER BY ${columnSql} LIMIT 1 OFFSET ${offset}`,
    ]);
    if (found.columns[0]!.sortBy) {
      throw new FatalError(`${table} cannot be divided by "${column}": its type does not compare as it sorts.`);
    }
    const below = ranges.length < count - 1 ? found.rows[0]?.[0] : undefined;
    ranges.push(toKeyRange(column, from, below));
    if (below === undefined) {
      return ranges;
    }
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
  const { database, column, columnSql, kind, fromWhere } = await resolveColumn(run, table, options);
  const firstCharacters = `SUBSTR(${database.dialect.syntax.castToText(columnSql)}, 1, 10)`;
  // A day before the year 1 is printed like one after it, but its rows are in the range of those without a date.
  const dayFromYearOne = `CASE WHEN ${columnSql} < '${FIRST_DAY}' THEN NULL ELSE ${firstCharacters} END`;
  const day = ['date', 'timestamp', 'timestamptz'].includes(kind) ? dayFromYearOne : firstCharacters;
  const found = await database.selectAll([`SELECT DISTINCT ${day}`, ...fromWhere, ` LIMIT ${MAX_DAYS + 1}`]);
  // Empty text and the zero date both mean that a row has no date.
  const days = new Set(
    found.rows.map(([value]) => (value === '' || value === '0000-00-00' ? null : (value as string | null))),
  );
  const invalidDay = [...days].find((text) => text !== null && new Date(text).toJSON()?.slice(0, 10) !== text);
  if (invalidDay) {
    throw new FatalError(`${table}, ${column}: ${JSON.stringify(invalidDay)} is not a date like 2026-01-31.`);
  }
  if (found.rows.length > MAX_DAYS) {
    throw new FatalError(`${table}, ${column}: there are more than ${MAX_DAYS} days.`);
  }
  return [...days].sort((a, b) => ((a ?? '') < (b ?? '') ? -1 : 1));
}

/** The range of one of the days that `distinctDays` gives. */
export function dayRange(column: string, day: string | null): KeyRange {
  if (day === null) {
    return { column, below: FIRST_DAY };
  }
  if (day === '9999-12-31') {
    return { column, from: day };
  }
  return { column, from: day, below: new Date(Date.parse(day) + MILLISECONDS_PER_DAY).toISOString().slice(0, 10) };
}
