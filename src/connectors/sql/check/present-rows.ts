import { joinSql, type Sql } from '../../../database/sql-text.js';
import { writableColumnsOf } from '../../../database/table-copier.js';
import type { Table } from '../../../database/table.js';
import type { BulkWriter } from '../../../database/writing.js';
import { hasValue } from '../write/by-key.js';
import type { Field } from '../write/fields.js';
import type { TableMapping } from '../write/table-mapping.js';

type Item = Record<string, unknown>;

const ITEMS_PER_STATEMENT = 1000;
/** Each column has its own list of values, so the database looks up every combination of those that vary. */
const ITEMS_PER_STATEMENT_OF_COMBINATIONS = 20;

/**
 * Brings into a check's copy the target's rows that share a key with one of the items. The database then treats the items
 * as it would in the target, by its own idea of equal values. A row that the copy has already is left as it is, and rows
 * beyond those that are needed do no harm.
 */
export async function copyPresentRows(
  writer: BulkWriter,
  { dialect, table, inserted, key }: TableMapping,
  copy: Table,
  items: readonly object[],
): Promise<void> {
  const { quote } = dialect.syntax;
  const columns = writableColumnsOf(table, quote);
  const keys = [...table.uniqueKeys.values(), key.map(({ column }) => column.name)];
  for (const names of new Map(keys.map((each) => [JSON.stringify(each), each])).values()) {
    const fields = names.flatMap((name) => [...inserted, ...key].find(({ column }) => column.name === name) ?? []);
    const varyingFields = fields.filter(({ get }) => items.some((item) => get(item as Item) !== get(items[0] as Item)));
    const size = varyingFields.length > 1 ? ITEMS_PER_STATEMENT_OF_COMBINATIONS : ITEMS_PER_STATEMENT;
    for (let start = 0; start < items.length; start += size) {
      const conditions = conditionsOf(fields, items.slice(start, start + size), quote);
      if (conditions.length > 0) {
        const query = [`SELECT ${columns} FROM ${table.sql} WHERE `, ...joinSql(conditions, ' AND ')];
        await writer.runForEach(dialect.copier.insertMissing(`${copy.sql} (${columns})`, query), [null]);
      }
    }
  }
}

/** A condition for each field that has a value in some item. */
function conditionsOf(fields: readonly Field[], items: readonly object[], quote: (name: string) => string) {
  return fields.flatMap((field): Sql<() => unknown>[] => {
    const values = new Set(items.filter((item) => hasValue(field, item)).map((item) => field.get(item as Item)));
    const list = [...values].map((value) => [{ value: () => value }]);
    return list.length === 0 ? [] : [[`${quote(field.column.name)} IN (`, ...joinSql(list, ', '), ')']];
  });
}
