import { QueryFailedError } from 'typeorm';
import { ConstraintError } from '../../../core/errors.js';
import type { Bulk } from '../../../database/writing.js';
import type { Table } from '../../../database/table.js';
import type { DriverError } from '../../../database/dialect.js';
import { translateConnectionError } from '../../../database/driver-errors.js';
import type { Field } from './fields.js';

const SHOWN_LENGTH = 60;

/** Puts a driver's error about a row in the item's terms. Values are named once the bad item has been singled out. */
export function explainRefusal(
  caught: unknown,
  bulk: Bulk,
  table: Table,
  fields: readonly Field[],
  items: readonly object[],
): unknown {
  const error = translateConnectionError(caught);
  if (!(error instanceof ConstraintError) || error === caught) return error;
  const driverError = (caught instanceof QueryFailedError ? caught.driverError : caught) as DriverError;
  const violation = bulk.explain(driverError, table);
  if (!violation) return error;

  const known = violation.columns.map((name) => fields.find(({ column }) => column.name === name) ?? { name });
  const shown = known.filter((field) => !('hidden' in field && field.hidden));
  const field = shown.map(({ name }) => name).join(', ') || null;
  const isKnown = items.length === 1 && shown.length > 0 && shown.every((each) => 'get' in each);
  const value = isKnown ? describeValues(shown, items[0]!) : 'a unique value';
  const message = {
    unique: `${value} is repeated: ${table.name} already has a row with it`,
    required: `${table.name} needs a value here`,
    other: driverError.message.replace(/ at row \d+$/, ''),
  }[violation.rule];
  return new ConstraintError([{ field, message }], { cause: caught });
}

export function describeValues(fields: readonly Field[], item: object): string {
  const texts = fields.map(({ get }) => {
    const value = get(item as Record<string, unknown>);
    const text = typeof value === 'bigint' ? String(value) : (JSON.stringify(value) ?? 'null');
    return text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text;
  });
  return texts.length === 1 ? texts[0]! : `(${texts.join(', ')})`;
}
