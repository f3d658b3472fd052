import { RecordError } from '../../../core/errors.js';
import { hasValue, updateItems } from './by-key.js';
import type { Field } from './fields.js';
import { findReferenceOrder, type SelfReference } from './reference-order.js';
import type { TableMapping } from './table-mapping.js';
import type { WriteItems } from './write-items.js';

/**
 * Makes a write that takes rows which refer to later rows of the same table: it writes each after those that it refers
 * to. In a circle, a row is written without its reference, which is set afterwards.
 * @param createWrite Makes the write itself. Its errors must already be in the items' terms.
 * @param explained Puts the errors of another write in those terms.
 * @param takesCircles The database checks references only at the end of that write.
 */
export function withSelfReferences(
  mapping: TableMapping,
  createWrite: (mapping: TableMapping) => WriteItems,
  explained: (write: WriteItems) => WriteItems,
  takesCircles: boolean,
): WriteItems {
  const references = selfReferencesOf(mapping);
  const write = createWrite(mapping);
  if (references.length === 0) {
    return write;
  }
  const { key, inserted } = mapping;
  const referring = new Set(references.flatMap(({ from }) => from.map(({ column }) => column)));
  const detachable = mapping.updated.filter(({ column }) => column.nullable && referring.has(column));
  const attach = explained(updateItems({ ...mapping, updated: detachable, automaticAssignments: () => [] }, false));
  const canDetach = (item: object) =>
    key.length > 0 && key.every((field) => hasValue(field, item)) && detachable.some((field) => hasValue(field, item));
  const writeDetached = (detached: ReadonlySet<object>) => {
    const detach = (field: Field): Field => ({
      ...field,
      get: (item) => (detached.has(item) && hasValue(field, item) ? null : field.get(item)),
    });
    const isDetachable = (field: Field) => detachable.some(({ column }) => column === field.column);
    return createWrite({
      ...mapping,
      inserted: inserted.map((field) => (isDetachable(field) ? detach(field) : field)),
    });
  };

  return async (writer, items, position) => {
    const order = findReferenceOrder(references, key, items);
    if (!order) {
      return write(writer, items, position);
    }
    try {
      const indexes = [...items.keys()].sort((a, b) => order.stages[a]! - order.stages[b]!);
      const sortedItems = indexes.map((index) => items[index]!);
      const detached = takesCircles ? [] : order.circular.map((index) => items[index]!).filter(canDetach);
      const writeSorted = detached.length > 0 ? writeDetached(new Set(detached)) : write;
      await writeSorted(writer, sortedItems, position && ((index) => position(indexes[index]!)));
      await attach(writer, detached);
    } catch (error) {
      // The step will now write the items in parts, and must not part a row from a later one that it needs.
      if (error instanceof RecordError && position) {
        error.stages = new Map(order.stages.map((stage, index) => [position(index).record, stage]));
      }
      throw error;
    }
  };
}

function selfReferencesOf({ table, inserted }: TableMapping): SelfReference[] {
  const fieldsOf = (names: readonly string[]) =>
    names.flatMap((name) => inserted.find(({ column }) => column.name === name) ?? []);
  return (table.foreignKeys ?? []).flatMap(({ isSelfReference, columns, parentColumns }) => {
    const from = fieldsOf(columns);
    const to = fieldsOf(parentColumns);
    return isSelfReference && from.length === columns.length && to.length === columns.length ? [{ from, to }] : [];
  });
}
