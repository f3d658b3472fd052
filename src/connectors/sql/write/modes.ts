import { ConstraintError, FatalError, InvalidRecordError } from '../../../core/errors.js';
import type { Bulk } from '../../../database/writing.js';
import { completeRuns } from '../../../database/rows.js';
import type { Table } from '../../../database/table.js';
import type { DriverError } from '../../../database/dialect.js';
import { joinSql, type Sql } from '../../../database/sql-text.js';
import { type Field, rowsOf } from './fields.js';
import { describeValues, explainRefusal } from './refusals.js';
import type { WriteRows } from './sql-writer.js';

/** What is done with each item. */
export interface WriteModeOptions {
  /** `insert` by default. `upsert` and `update` leave a column as it is where the item has `undefined`. */
  readonly mode?: 'insert' | 'upsert' | 'update' | 'delete';
  /** What finds an item's row: the primary key by default. For `upsert` it must have a unique index. */
  readonly key?: string | readonly string[];
  /** Writes only these, and the key. */
  readonly columns?: readonly string[];
  /** When `update` or `delete` finds no row: a `ConstraintError` by default. */
  readonly ifMissing?: 'refuse' | 'ignore';
}

/** How items map to a table. */
export interface Layout {
  readonly bulk: Bulk;
  readonly table: Table;
  /** What a new row gets. */
  readonly inserted: readonly Field[];
  /** What a row that is there gets. */
  readonly updated: readonly Field[];
  readonly key: readonly Field[];
  /** Assignments of SQL that go with each change to a row, given how that row is named. */
  readonly touch: (row: string) => string[];
}

export function writeInMode(layout: Layout, { mode = 'insert', ifMissing = 'refuse' }: WriteModeOptions): WriteRows {
  const { bulk, table, key, inserted } = layout;
  if (!Object.hasOwn(MODES, mode)) throw new FatalError(`mode must be one of ${Object.keys(MODES).join(', ')}.`);
  if (mode !== 'insert' && key.length === 0) throw new FatalError(`${table.name} has no primary key. Name the key.`);
  const write = MODES[mode](layout, ifMissing === 'refuse');
  return async (runner, items, position) => {
    try {
      await write(runner, items);
    } catch (caught) {
      const error = explainRefusal(caught, bulk, table, [...inserted, ...key], items);
      const row = mode === 'insert' ? bulk.refusedRow(caught as DriverError) : undefined;
      if (error instanceof ConstraintError && row !== undefined && row < items.length)
        error.record = position?.(row).record;
      throw error;
    }
  };
}

const MODES: Record<NonNullable<WriteModeOptions['mode']>, (layout: Layout, mustMatch: boolean) => WriteRows> = {
  insert({ bulk, table, inserted }) {
    // Null does the same as leaving out a column without a default, and keeps all rows alike for the bulk path.
    const absent = ({ hasDefault }: Field['column']) => (hasDefault || table.isView ? undefined : null);
    return (runner, items) => bulk.insert(runner, rowsOf(table, inserted, items, absent));
  },

  upsert({ bulk, table, inserted, updated, key: keyFields, touch }) {
    const key = keyFields.map(({ column }) => column.name);
    const keys = [...table.uniqueKeys.values()];
    if (!keys.some((names) => names.length === key.length && names.every((name) => key.includes(name)))) {
      const known = keys.map((names) => `(${names.join(', ')})`).join(', ') || 'none';
      throw new FatalError(`An upsert needs a unique index on (${key.join(', ')}) in ${table.name}. It has: ${known}.`);
    }
    const changing = new Set(updated.map(({ column }) => column));
    const also = touch(bulk.quote(table.name));
    return async (runner, items) => {
      for (const rows of completeRuns(rowsOf(table, inserted, items, () => undefined))) {
        const columns = rows.columns.filter((column) => changing.has(column)).map(({ name }) => name);
        if (rows.columns.length === 0) throw new InvalidRecordError(`has no value for ${table.name}`);
        await bulk.upsert(runner, rows, { key, columns, also });
      }
    };
  },

  update(layout, mustMatch) {
    const { bulk, table, updated, touch } = layout;
    const givenBy = (item: object) => updated.filter(({ get }) => get(item as Item) !== undefined);
    const isSame = (a: Field[], b: Field[]) => a.length === b.length && a.every((field, index) => field === b[index]);
    return async (runner, items) => {
      for (let start = 0, end = 1; start < items.length; start = end++) {
        const fields = givenBy(items[start]!);
        if (fields.length === 0) throw new InvalidRecordError(`has no value to change in ${table.name}`);
        while (end < items.length && isSame(fields, givenBy(items[end]!))) end++;
        const changes = [...equations(bulk, fields), ...touch(table.sql).map((text) => [text])];
        const statement = [`UPDATE ${table.sql} SET `, ...joinSql(changes, ', ')];
        await byKey(layout, statement, mustMatch)(runner, items.slice(start, end));
      }
    };
  },

  delete: (layout, mustMatch) => byKey(layout, [`DELETE FROM ${layout.table.sql}`], mustMatch),
};

type Item = Record<string, unknown>;

function equations(bulk: Bulk, fields: readonly Field[]): Sql<Field['get']>[] {
  return fields.map(({ column, get }) => [`${bulk.quote(column.name)} = `, { value: get }]);
}

function byKey({ bulk, table, key }: Layout, head: Sql<Field['get']>, mustMatch: boolean): WriteRows {
  const statement = [...head, ' WHERE ', ...joinSql(equations(bulk, key), ' AND ')];
  const shown = key.filter(({ hidden }) => !hidden);
  return async (runner, items) => {
    for (const { name, get } of key) {
      const isAbsent = (item: object) => (get(item as Item) ?? null) === null;
      if (items.some(isAbsent)) throw new InvalidRecordError([{ field: name, message: 'is needed to find the row' }]);
    }
    const missing = (await bulk.each(runner, statement, items as Item[])).indexOf(0);
    if (missing < 0 || !mustMatch) return;
    const message = `${table.name} has no row with ${describeValues(shown, items[missing]!)}`;
    throw new ConstraintError([{ field: shown.map(({ name }) => name).join(', ') || null, message }]);
  };
}
