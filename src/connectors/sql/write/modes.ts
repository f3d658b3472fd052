import { ConstraintError, FatalError } from '../../../core/errors.js';
import type { DriverError } from '../../../database/dialect-errors.js';
import { deleteItems, hasValue, updateItems } from './by-key.js';
import { toInsertSlices } from './fields.js';
import { withKeyRefusals } from './key-refusals.js';
import { explainRefusal } from './refusals.js';
import { withSelfReferences } from './self-references.js';
import { withSequencesAdvanced } from './sequences.js';
import type { TableMapping } from './table-mapping.js';
import { upsertItems } from './upsert.js';
import type { WriteItems } from './write-items.js';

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
  /** Records in each chunk's transaction what `recordedUndo` needs to take the writes back. Not for `delete`. */
  readonly undoable?: boolean;
}

type ModeWriter = (mapping: TableMapping, mustMatch: boolean) => WriteItems;

const MODES: Record<NonNullable<WriteModeOptions['mode']>, ModeWriter> = {
  insert: insertItems,
  upsert: (mapping) => withoutFixedColumns(mapping, upsertItems),
  update: (mapping, mustMatch) => withoutFixedColumns(mapping, (rest) => updateItems(rest, mustMatch)),
  delete: deleteItems,
};

/**
 * Makes the function that writes items in the chosen mode, and explains the database's errors in the items' terms.
 * @param withReferences Adds a test of the foreign keys to a write, for a table that does not enforce them.
 */
export function writeInMode(
  mapping: TableMapping,
  options: WriteModeOptions,
  withReferences = (_mapping: TableMapping, write: WriteItems) => write,
): WriteItems {
  const { mode = 'insert', ifMissing = 'refuse' } = options;
  const { table, key } = mapping;
  if (!Object.hasOwn(MODES, mode)) {
    throw new FatalError(`mode must be one of ${Object.keys(MODES).join(', ')}.`);
  }
  if (table.nonTransactionalEngine) {
    throw new FatalError(
      `${table.name} is stored by ${table.nonTransactionalEngine}, which cannot roll back with the rest of a chunk, so rows could be written twice. Write to a table with transactions.`,
    );
  }
  if (mode !== 'insert' && key.length === 0) {
    throw new FatalError(`${table.name} has no primary key. Name the key.`);
  }
  const createWrite = (variant: TableMapping) =>
    withReferences(
      variant,
      withExplainedErrors(variant, MODES[mode](variant, ifMissing === 'refuse'), mode === 'insert'),
    );
  if (mode === 'update' || mode === 'delete') {
    return createWrite(mapping);
  }
  const explained = (write: WriteItems) => withExplainedErrors(mapping, write, false);
  const takesCircles = mode === 'insert' && table.checksReferencesLast === true;
  const write = withSequencesAdvanced(mapping, withSelfReferences(mapping, createWrite, explained, takesCircles));
  return mode === 'insert' ? withKeyRefusals(mapping, write) : write;
}

/** @param isOneInsert The write is a single call of `BulkWriter.insert`, whose error may tell the row. */
function withExplainedErrors(
  { dialect, table, inserted, key }: TableMapping,
  write: WriteItems,
  isOneInsert: boolean,
): WriteItems {
  return async (writer, items, position) => {
    try {
      await write(writer, items);
    } catch (caught) {
      const error = explainRefusal(caught, dialect.errors, table, [...inserted, ...key], items);
      const failedRow = isOneInsert ? dialect.errors.failedRowIndex(caught as DriverError) : undefined;
      if (error instanceof ConstraintError && failedRow !== undefined && failedRow < items.length) {
        error.record = position?.(failedRow).record;
      }
      throw error;
    }
  };
}

function insertItems({ table, inserted }: TableMapping): WriteItems {
  return (writer, items) => writer.insert(toInsertSlices(table, inserted, items));
}

/** Makes a write that leaves alone, with a warning, the columns that the database lets nobody change. */
function withoutFixedColumns(mapping: TableMapping, createWrite: (mapping: TableMapping) => WriteItems): WriteItems {
  const { table, updated, warn } = mapping;
  const fixed = updated.filter(({ column }) => table.fixedColumns?.includes(column.name));
  const write = createWrite({ ...mapping, updated: updated.filter((field) => !fixed.includes(field)) });
  return (writer, items) => {
    for (const field of fixed) {
      if (items.some((item) => hasValue(field, item))) {
        warn(`${table.name}, ${field.name}: the column is GENERATED ALWAYS, so rows that were there keep their value.`);
      }
    }
    return write(writer, items);
  };
}
