import { ConstraintError } from '../../../core/errors.js';
import { InconclusiveWriteError, type Refuse } from '../../../core/refusing-write.js';
import { unwrapDriverError } from '../../../database/driver-errors.js';
import type { Key, KeyProbe } from '../../../database/key-probe.js';
import type { Rows } from '../../../database/rows.js';
import { toInsertSlices } from './fields.js';
import { describeViolation } from './refusals.js';
import type { TableMapping } from './table-mapping.js';
import { Wariness } from './wariness.js';
import type { WriteItems } from './write-items.js';

/**
 * Makes an insert that, once a key has refused a row, asks the database which rows of each write its keys would refuse,
 * and writes only the others. The database then tries the refused rows too, because one that also breaks an earlier rule
 * must be rejected for that. Whatever fails is left to the step, which narrows it down as usual.
 */
export function withKeyRefusals(mapping: TableMapping, write: WriteItems): WriteItems {
  const { table, inserted } = mapping;
  const wariness = new Wariness();
  let tableKeys: readonly Key[] | undefined;

  const writeExceptRefused = async (probe: KeyProbe, refuse: Refuse, ...args: Parameters<WriteItems>) => {
    const [writer, items, position] = args;
    tableKeys ??= await probe.listKeys(table);
    const brokenKeys = await findBrokenKeys(probe, mapping, tableKeys, items);
    if (brokenKeys.size === 0) {
      return write(writer, items, position);
    }
    wariness.noteFailure();
    const slicesRefusedBy = (rule: Key['rule']) => {
      const refused = items.filter((_, index) => brokenKeys.get(index)?.rule === rule);
      return toInsertSlices(table, inserted, refused, writer.valuesPerStatement);
    };
    // A row without a parent may share its key with a later, good row, so it is tried before that is written.
    assertConfirmed(await probe.confirmBrokenReferences(slicesRefusedBy('reference')));
    const indexes = [...items.keys()].filter((index) => !brokenKeys.has(index));
    if (indexes.length > 0) {
      const accepted = indexes.map((index) => items[index]!);
      await write(writer, accepted, position && ((index) => position(indexes[index]!)));
    }
    assertConfirmed(await probe.confirmRepeatedKeys(slicesRefusedBy('unique')));
    for (const [index, key] of brokenKeys) {
      refuse(index, refusalOf(mapping, key, items[index]!));
    }
  };

  return async (writer, items, position, refuse) => {
    const probe = wariness.isWaryOf(items.length) ? writer.keyProbe : undefined;
    try {
      if (probe && refuse) {
        await writeExceptRefused(probe, refuse, writer, items, position);
      } else {
        await write(writer, items, position);
      }
    } catch (error) {
      if (isAboutKey(mapping, error)) {
        wariness.noteFailure();
      }
      throw error;
    }
  };
}

/** A key with a column that the items leave to the database cannot be asked about. If a row breaks it, the write fails. */
async function findBrokenKeys(
  probe: KeyProbe,
  { table, inserted }: TableMapping,
  tableKeys: readonly Key[],
  items: readonly object[],
): Promise<Map<number, Key>> {
  const isGiven = (name: string) => inserted.some(({ column }) => column.name === name);
  const keys = tableKeys.filter(({ inputs }) => inputs.length > 0 && inputs.every(isGiven));
  if (keys.length === 0) {
    return new Map();
  }
  const fields = inserted.filter(({ column }) => keys.some(({ inputs }) => inputs.includes(column.name)));
  const values: unknown[] = [];
  const isDefaulted = new Set<string>();
  for (const item of items) {
    for (const { column, get } of fields) {
      const value = get(item as Record<string, unknown>);
      values.push(value);
      if (value === undefined && column.hasDefault) {
        isDefaulted.add(column.name);
      }
    }
  }
  // A null in a plain key breaks nothing, but an expression or a condition would take it for the value.
  const isKnown = ({ inputs, isPlain }: Key) => isPlain || !inputs.some((name) => isDefaulted.has(name));
  const knownKeys = keys.filter(isKnown);
  const rows: Rows = { table, columns: fields.map(({ column }) => column), count: items.length, values };
  return knownKeys.length > 0 ? probe.findBrokenKeys(rows, knownKeys) : new Map();
}

function assertConfirmed(isConfirmed: boolean): void {
  if (!isConfirmed) {
    throw new InconclusiveWriteError('The table was changed while its keys were looked up.');
  }
}

function refusalOf({ table, inserted }: TableMapping, key: Key, item: object): ConstraintError {
  const problem = describeViolation(key, table, inserted, [item]);
  // A stack would cost more than all else that is done for a refused row, and the cause has one.
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  const error = new ConstraintError([problem], { cause: key.cause });
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  return error;
}

function isAboutKey({ dialect, table }: TableMapping, error: unknown): boolean {
  if (!(error instanceof ConstraintError) || !error.cause) {
    return false;
  }
  const rule = dialect.errors.findViolation(unwrapDriverError(error.cause), table)?.rule;
  return rule === 'unique' || rule === 'reference';
}
