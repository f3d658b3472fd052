import { warnOfUnchecked } from '../../../core/check/check-writers.js';
import { ConstraintError, RecordError } from '../../../core/errors.js';
import { isInstanceOf } from '../../../core/realms.js';
import type { StepRun } from '../../../core/run.js';
import { attemptOf } from '../../../core/step/step-attempt.js';
import { checkCopyName } from '../../../database/check-copies.js';
import type { Database } from '../../../database/database.js';
import { translateConnectionError } from '../../../database/driver-errors.js';
import { asSqlTransaction } from '../../../database/sql-transaction.js';
import type { Table } from '../../../database/table.js';
import { databaseOf, type DataSourceOption } from '../source.js';
import { assertRecordable, withUndoKeyCheck, withUndoRecords } from '../undo/record-writes.js';
import { CommitRecord } from '../write/commit-record.js';
import { type Field, RESET_TO_DEFAULT } from '../write/fields.js';
import { writeInMode, type WriteModeOptions } from '../write/modes.js';
import { describeViolation } from '../write/refusals.js';
import type { TableMapping } from '../write/table-mapping.js';
import type { WriteItems } from '../write/write-items.js';
import { copyPresentRows } from './present-rows.js';
import { findBrokenReference } from './references.js';
import { openCopy } from './table-copies.js';

/** A table that a writer has been opened for. */
export interface WriteTarget {
  readonly run: StepRun;
  readonly database: Database;
  /** The name of the entity or table, under which a check keeps its first items. */
  readonly label: string;
}

/** Makes the function that writes items to the mapping's table, or in a check, the one that only tries them. */
export async function writeOrCheck(
  target: WriteTarget,
  mapping: TableMapping,
  options: WriteModeOptions & DataSourceOption,
): Promise<WriteItems> {
  // This also refuses a wrong set-up in a check, in the words of a launch.
  const write = writeInMode(mapping, options);
  const { run, database, label } = target;
  if (options.undoable) {
    assertRecordable(mapping, options);
  }
  if (!run.check) {
    return options.undoable ? withUndoRecords(target, mapping, options, write) : write;
  }
  const copy = await openCopy(run, database, mapping.table);
  const tryItems = copy && (await writeToCopy(target, mapping, options, copy));
  const check: WriteItems = async (writer, items, position) => {
    await tryItems?.(writer, items, position);
    attemptOf(run)?.notes?.addSample(label, items, (item) => toStoredItem(mapping.inserted, item));
  };
  return options.undoable ? withUndoKeyCheck(mapping, options, check) : check;
}

/** Makes a write to the copy that refuses what the target would refuse, in the same words. */
async function writeToCopy(
  target: WriteTarget,
  mapping: TableMapping,
  options: WriteModeOptions,
  copy: Table,
): Promise<WriteItems> {
  const { run } = target;
  const { table } = mapping;
  warnOfGaps(run, table, options);
  const withTargetName = (text: string) => text.replaceAll(`${copy.name}:`, '').replaceAll(copy.name, table.name);
  const copyMapping = { ...mapping, table: copy, warn: (message: string) => run.warn(withTargetName(message)) };
  const write = writeInMode(
    copyMapping,
    options,
    options.mode === 'delete' ? undefined : await referenceCheck(target, table),
  );
  return async (writer, items, position) => {
    // A key that its column cannot hold fails the look-up. It fails the write too, whose error is the one to report.
    const lookupError = await asSqlTransaction(run.transaction)
      .savepoint(() => copyPresentRows(writer, mapping, copy, items))
      .catch(translateConnectionError);
    if (isInstanceOf(lookupError, Error) && !(lookupError instanceof ConstraintError)) {
      throw lookupError;
    }
    try {
      await write(writer, items, position);
    } catch (error) {
      throw error instanceof ConstraintError ? reworded(error, withTargetName) : error;
    }
    if (isInstanceOf(lookupError, Error)) {
      throw lookupError;
    }
  };
}

function warnOfGaps(run: StepRun, { name, columns, uniqueKeys }: Table, { mode }: WriteModeOptions): void {
  if (mode === 'delete') {
    warnOfUnchecked(run, `whether a row of ${name} is deleted twice, or is still referred to`);
  }
  const keyColumns = [...uniqueKeys.values()].flat();
  if (columns.some((column) => column.computed && keyColumns.includes(column.name))) {
    warnOfUnchecked(run, `${name}'s keys of generated columns, against the rows that are there`);
  }
}

/** The copy has no foreign keys. This looks each reference up in its parent, and in the check's copy of that. */
async function referenceCheck({ run, database }: WriteTarget, table: Table) {
  const { foreignKeys = [] } = table;
  const repository = await databaseOf(run, {});
  const parentsByKey = new Map<object, string[]>();
  const runnerOfChunk = () => {
    const transaction = asSqlTransaction(run.transaction);
    const own =
      database === repository ? transaction : transaction.companion(database, CommitRecord.tagOf(run.streamKey));
    return own.runner();
  };
  return ({ inserted }: TableMapping, write: WriteItems): WriteItems =>
    async (writer, items, position) => {
      await write(writer, items, position);
      for (const foreignKey of foreignKeys) {
        const { columns, isSelfReference, parentSql } = foreignKey;
        const fields = columns.flatMap((name) => inserted.find(({ column }) => column.name === name) ?? []);
        if (fields.length < columns.length) {
          continue;
        }
        const runner = await runnerOfChunk();
        // The parent's writer may be opened after this one, so its copy is looked for only now.
        if (!parentsByKey.has(foreignKey)) {
          const parent = isSelfReference ? table.sql : parentSql!;
          const parentCopy = checkCopyName(run.instanceId, parent);
          parentsByKey.set(foreignKey, (await runner.hasTable(parentCopy)) ? [parent, parentCopy] : [parent]);
        }
        const index = await findBrokenReference(
          database,
          runner,
          foreignKey,
          parentsByKey.get(foreignKey)!,
          fields,
          items,
        );
        if (index !== undefined) {
          const error = new ConstraintError([
            describeViolation({ rule: 'reference', columns }, table, inserted, items),
          ]);
          error.record = position?.(index).record;
          throw error;
        }
      }
    };
}

function reworded(error: RecordError, reword: (text: string) => string): ConstraintError {
  const errors = error.errors.map(({ field, message }) => ({ field, message: reword(message) }));
  return Object.assign(new ConstraintError(errors, { cause: error.cause }), {
    record: error.record,
    stages: error.stages,
  });
}

/** An item with a property for each column that it fills. Those that the database would fill are left out. */
function toStoredItem(fields: readonly Field[], item: object): object {
  const given = item as Record<string, unknown>;
  const entries = fields.flatMap(({ name, column, get, isHidden }) => {
    const value = get(given);
    if (isHidden || value === RESET_TO_DEFAULT || (value === undefined && column.hasDefault)) {
      return [];
    }
    // The item's own value is preferred to the form that the driver is given.
    const shown = value === undefined || value === null ? null : (given[name] ?? value);
    return [[name, Buffer.isBuffer(shown) ? shown.toString('base64') : shown] as const];
  });
  return Object.fromEntries(entries);
}
