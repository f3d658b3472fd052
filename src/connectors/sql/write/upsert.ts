import { FatalError, InvalidRecordError } from '../../../core/errors.js';
import { groupByGivenColumns, type Rows } from '../../../database/rows.js';
import type { Table, TableColumn } from '../../../database/table.js';
import type { BulkWriter } from '../../../database/writing.js';
import { groupByGivenFields, hasValue, updateGroup } from './by-key.js';
import { RESET_TO_DEFAULT, toRowSlices } from './fields.js';
import type { TableMapping } from './table-mapping.js';
import { Wariness } from './wariness.js';
import type { WriteItems } from './write-items.js';

type Item = Record<string, unknown>;

/** Inserts each item, or changes the fields that it gives in the row that has its key. */
export function upsertItems(mapping: TableMapping): WriteItems {
  const { table, inserted, key } = mapping;
  const upsert = upsertInBulk(mapping);
  const requiredColumns = table.columns.filter(
    ({ nullable, hasDefault, computed }) => !nullable && !hasDefault && !computed,
  );
  const requiredFields = inserted.filter(({ column }) => requiredColumns.includes(column));
  const isComplete = (item: object) =>
    requiredFields.length === requiredColumns.length &&
    requiredFields.every(({ get }) => get(item as Item) !== undefined);
  return async (writer, items) => {
    if (items.every(isComplete)) {
      return upsert(writer, items);
    }
    // A database checks NOT NULL before it looks for the key, so it would refuse to change a row in part.
    for (const group of groupByGivenFields(inserted, items)) {
      if (isComplete(group[0]!)) {
        await upsert(writer, group);
        continue;
      }
      const keyed = group.filter((item) => key.every((field) => hasValue(field, item)));
      const unmatched = new Set(keyed.length > 0 ? await updateGroup(mapping, writer, keyed) : []);
      const updatedItems = new Set(keyed.filter((item) => !unmatched.has(item)));
      const newItems = group.filter((item) => !updatedItems.has(item));
      if (newItems.length > 0) {
        await upsert(writer, newItems);
      }
    }
  };
}

function upsertInBulk(mapping: TableMapping): WriteItems {
  const { dialect, table, inserted, updated } = mapping;
  const key = mapping.key.map(({ column }) => column.name);
  assertUniqueIndex(table, key);
  const updatedColumns = new Set<TableColumn>(updated.map(({ column }) => column));
  const extraAssignments = mapping.automaticAssignments(dialect.syntax.quote(table.name));
  const upsertSlices = async (writer: BulkWriter, slices: Iterable<Rows>) => {
    for (const rows of groupByGivenColumns(slices)) {
      if (rows.columns.length === 0) {
        throw new InvalidRecordError(`has no value for ${table.name}`);
      }
      const columns = rows.columns.filter((column) => updatedColumns.has(column)).map(({ name }) => name);
      // A column that the statement leaves out has its default in the proposed row, from which the update takes it.
      const values = rows.values.includes(RESET_TO_DEFAULT)
        ? rows.values.map((value) => (value === RESET_TO_DEFAULT ? undefined : value))
        : rows.values;
      for (const part of groupByGivenColumns([{ ...rows, values }])) {
        await writer.upsert(part, { key, columns, extraAssignments });
      }
    }
  };
  const wariness = new Wariness();
  return async (writer, items) => {
    // A broken reference is found only when its statement ends, so large statements make it costly to single out.
    const valuesPerSlice = wariness.isWaryOf(items.length) ? undefined : writer.valuesPerStatement;
    try {
      await upsertSlices(
        writer,
        toRowSlices(table, inserted, items, () => undefined, valuesPerSlice),
      );
    } catch (error) {
      wariness.noteFailure();
      throw error;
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
