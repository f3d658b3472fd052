import { ConstraintError, FatalError, InvalidRecordError } from '../../../core/errors.js';
import type { DriverError } from '../../../database/dialect-errors.js';
import type { Dialect } from '../../../database/dialect.js';
import { groupByGivenColumns } from '../../../database/rows.js';
import { joinSql, type Sql } from '../../../database/sql-text.js';
import type { Table, TableColumn } from '../../../database/table.js';
import { type Field, RESET_TO_DEFAULT, toRowSlices } from './fields.js';
import { describeValues, explainRefusal } from './refusals.js';
import type { WriteItems } from './write-items.js';

type Item = Record<string, unknown>;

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
export interface TableMapping {
  readonly dialect: Dialect;
  readonly table: Table;
  /** The fields that a new row gets. */
  readonly inserted: readonly Field[];
  /** The fields that an existing row gets. */
  readonly updated: readonly Field[];
  readonly key: readonly Field[];
  /** Gives the SQL assignments that go with each change to a row, such as raising its version. */
  readonly automaticAssignments: (tableSql: string) => string[];
}

type ModeWriter = (mapping: TableMapping, mustMatch: boolean) => WriteItems;

const MODES: Record<NonNullable<WriteModeOptions['mode']>, ModeWriter> = {
  insert: insertItems,
  upsert: upsertItems,
  update: updateItems,
  delete: deleteItems,
};

/** Makes the function that writes items in the chosen mode, and explains the database's errors in the items' terms. */
export function writeInMode(mapping: TableMapping, options: WriteModeOptions): WriteItems {
  const { mode = 'insert', ifMissing = 'refuse' } = options;
  const { dialect, table, key, inserted } = mapping;
  if (!Object.hasOwn(MODES, mode)) {
    throw new FatalError(`mode must be one of ${Object.keys(MODES).join(', ')}.`);
  }
  if (mode !== 'insert' && key.length === 0) {
    throw new FatalError(`${table.name} has no primary key. Name the key.`);
  }
  const write = MODES[mode](mapping, ifMissing === 'refuse');
  return async (writer, items, position) => {
    try {
      await write(writer, items);
    } catch (caught) {
      const error = explainRefusal(caught, dialect.errors, table, [...inserted, ...key], items);
      const failedRow = mode === 'insert' ? dialect.errors.failedRowIndex(caught as DriverError) : undefined;
      if (error instanceof ConstraintError && failedRow !== undefined && failedRow < items.length) {
        error.record = position?.(failedRow).record;
      }
      throw error;
    }
  };
}

function insertItems({ table, inserted }: TableMapping): WriteItems {
  // Null does the same as leaving out a column without a default, and keeps all rows alike for the bulk path.
  const fallbackFor = ({ hasDefault }: TableColumn) => (hasDefault || table.isView ? undefined : null);
  return (writer, items) => writer.insert(toRowSlices(table, inserted, items, fallbackFor));
}

function upsertItems(mapping: TableMapping): WriteItems {
  const { dialect, table, inserted, updated } = mapping;
  const key = mapping.key.map(({ column }) => column.name);
  assertUniqueIndex(table, key);
  const updatedColumns = new Set(updated.map(({ column }) => column));
  const extraAssignments = mapping.automaticAssignments(dialect.syntax.quote(table.name));
  return async (writer, items) => {
    const slices = toRowSlices(table, inserted, items, () => undefined);
    for (const rows of groupByGivenColumns(slices)) {
      if (rows.columns.length === 0) {
        throw new InvalidRecordError(`has no value for ${table.name}`);
      }
      const columns = rows.columns.filter((column) => updatedColumns.has(column)).map(({ name }) => name);
      // A column that the statement leaves out has its default in the proposed row, from which the update takes it.
      const values = rows.values.map((value) => (value === RESET_TO_DEFAULT ? undefined : value));
      for (const part of groupByGivenColumns([{ ...rows, values }])) {
        await writer.upsert(part, { key, columns, extraAssignments });
      }
    }
  };
}

function assertUniqueIndex(table: Table, key: readonly string[]): void {
  const indexes = [...table.uniqueKeys.values()];
  const hasIndex = indexes.some((names) => names.length === key.length && names.every((name) => key.includes(name)));
  if (!hasIndex) {
    const known = indexes.map((names) => `(${names.join(', ')})`).join(', ') || 'none';
    throw new FatalError(`An upsert needs a unique index on (${key.join(', ')}) in ${table.name}. It has: ${known}.`);
  }
}

/** Neighbouring items that give the same fields share one statement. */
function updateItems(mapping: TableMapping, mustMatch: boolean): WriteItems {
  const { dialect, table, updated } = mapping;
  const fieldsGivenBy = (item: object) => updated.filter(({ get }) => get(item as Item) !== undefined);
  return async (writer, items) => {
    let start = 0;
    while (start < items.length) {
      const fields = fieldsGivenBy(items[start]!);
      if (fields.length === 0) {
        throw new InvalidRecordError(`has no value to change in ${table.name}`);
      }
      let end = start + 1;
      while (end < items.length && areSameFields(fields, fieldsGivenBy(items[end]!))) {
        end++;
      }
      const automatic = mapping.automaticAssignments(table.sql).map((text) => [text]);
      const assignments = joinSql([...toEquations(dialect, fields), ...automatic], ', ');
      const update = runByKey(mapping, [`UPDATE ${table.sql} SET `, ...assignments], mustMatch);
      await update(writer, items.slice(start, end));
      start = end;
    }
  };
}

function deleteItems(mapping: TableMapping, mustMatch: boolean): WriteItems {
  return runByKey(mapping, [`DELETE FROM ${mapping.table.sql}`], mustMatch);
}

function areSameFields(a: readonly Field[], b: readonly Field[]): boolean {
  return a.length === b.length && a.every((field, index) => field === b[index]);
}

function toEquations({ syntax }: Dialect, fields: readonly Field[]): Sql<Field['get']>[] {
  return fields.map(({ column, get }) => [`${syntax.quote(column.name)} = `, { value: get }]);
}

/** Adds a WHERE clause on the key to an UPDATE or a DELETE, and runs it for each item. */
function runByKey({ dialect, table, key }: TableMapping, command: Sql<Field['get']>, mustMatch: boolean): WriteItems {
  const statement = [...command, ' WHERE ', ...joinSql(toEquations(dialect, key), ' AND ')];
  const shownKey = key.filter(({ isHidden }) => !isHidden);
  return async (writer, items) => {
    for (const { name, get } of key) {
      const lacksValue = (item: object) => (get(item as Item) ?? null) === null;
      if (items.some(lacksValue)) {
        throw new InvalidRecordError([{ field: name, message: 'is needed to find the row' }]);
      }
    }
    const counts = await writer.runForEach(statement, items as Item[]);
    const unmatchedIndex = counts.indexOf(0);
    if (unmatchedIndex < 0 || !mustMatch) {
      return;
    }
    const field = shownKey.map(({ name }) => name).join(', ') || null;
    const message = `${table.name} has no row with ${describeValues(shownKey, items[unmatchedIndex]!)}`;
    throw new ConstraintError([{ field, message }]);
  };
}
