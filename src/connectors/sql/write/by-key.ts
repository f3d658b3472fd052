import { ConstraintError, InvalidRecordError } from '../../../core/errors.js';
import { joinSql, type Sql } from '../../../database/sql-text.js';
import type { BulkWriter } from '../../../database/writing.js';
import { type Field, RESET_TO_DEFAULT } from './fields.js';
import { describeValues } from './refusals.js';
import type { TableMapping } from './table-mapping.js';
import type { WriteItems } from './write-items.js';

type Item = Record<string, unknown>;
type Statement = Sql<Field['get']>;

/** Updates each item's row, found by its key. */
export function updateItems(mapping: TableMapping, mustMatch: boolean): WriteItems {
  return async (writer, items) => {
    for (const group of groupByGivenFields(mapping.updated, items)) {
      if (mapping.updated.every(({ get }) => get(group[0] as Item) === undefined)) {
        throw new InvalidRecordError(`has no value to change in ${mapping.table.name}`);
      }
      const unmatched = await updateGroup(mapping, writer, group);
      refuseUnmatched(mapping, mustMatch ? unmatched : []);
    }
  };
}

/** Deletes each item's row, found by its key. */
export function deleteItems(mapping: TableMapping, mustMatch: boolean): WriteItems {
  return async (writer, items) => {
    const unmatched = await runByKey(mapping, writer, [`DELETE FROM ${mapping.table.sql}`], items);
    refuseUnmatched(mapping, mustMatch ? unmatched : []);
  };
}

/** Splits items into groups of neighbours that can share a statement: they give, leave out and reset the same fields. */
export function* groupByGivenFields(fields: readonly Field[], items: readonly object[]): Generator<readonly object[]> {
  const usageOf = ({ get }: Field, index: number) => {
    const value = get(items[index] as Item);
    return value === undefined || value === RESET_TO_DEFAULT ? value : 'given';
  };
  let start = 0;
  while (start < items.length) {
    const usages = fields.map((field) => usageOf(field, start));
    let end = start + 1;
    const isAlike = (field: Field, index: number) => usageOf(field, end) === usages[index];
    while (end < items.length && fields.every(isAlike)) {
      end++;
    }
    yield items.slice(start, end);
    start = end;
  }
}

/** Updates the rows of one of the groups from `groupByGivenFields`. Returns the items that have no row. */
export function updateGroup(mapping: TableMapping, writer: BulkWriter, group: readonly object[]): Promise<object[]> {
  const { dialect, table, updated, key } = mapping;
  const assignments = updated.flatMap(({ column, get }): Statement[] => {
    const value = get(group[0] as Item);
    const target = `${dialect.syntax.quote(column.name)} = `;
    if (value === RESET_TO_DEFAULT) {
      return [[target + (table.defaultExpressions?.get(column.name) ?? 'DEFAULT')]];
    }
    return value === undefined ? [] : [[target, { value: get }]];
  });
  assignments.push(...mapping.automaticAssignments(table.sql).map((text) => [text]));
  if (assignments.length === 0) {
    // With nothing to change, the statement only finds out whether the row is there.
    const name = dialect.syntax.quote((updated[0] ?? key[0]!).column.name);
    assignments.push([`${name} = ${name}`]);
  }
  return runByKey(mapping, writer, [`UPDATE ${table.sql} SET `, ...joinSql(assignments, ', ')], group);
}

/** Adds a WHERE clause on the key to an UPDATE or a DELETE, and runs it for each item. Returns those that have no row. */
async function runByKey(
  { dialect, key }: TableMapping,
  writer: BulkWriter,
  command: Statement,
  items: readonly object[],
): Promise<object[]> {
  for (const field of key) {
    if (items.some((item) => !hasValue(field, item))) {
      throw new InvalidRecordError([{ field: field.name, message: 'is needed to find the row' }]);
    }
  }
  const conditions = key.map(({ column, get }): Statement => [
    `${dialect.syntax.quote(column.name)} = `,
    { value: get },
  ]);
  const counts = await writer.runForEach([...command, ' WHERE ', ...joinSql(conditions, ' AND ')], items as Item[]);
  return items.filter((_, index) => counts[index] === 0);
}

/** Tells whether an item gives a field a value other than null. */
export function hasValue({ get }: Field, item: object): boolean {
  const value = get(item as Item);
  return value !== undefined && value !== null && value !== RESET_TO_DEFAULT;
}

function refuseUnmatched({ table, key }: TableMapping, [item]: readonly object[]): void {
  if (!item) {
    return;
  }
  const shownKey = key.filter(({ isHidden }) => !isHidden);
  const field = shownKey.map(({ name }) => name).join(', ') || null;
  throw new ConstraintError([{ field, message: `${table.name} has no row with ${describeValues(shownKey, item)}` }]);
}
