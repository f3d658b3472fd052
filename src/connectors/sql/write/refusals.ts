import { ConstraintError, type FieldError } from '../../../core/errors.js';
import type { DialectErrors, Violation } from '../../../database/dialect-errors.js';
import { translateConnectionError, unwrapDriverError } from '../../../database/driver-errors.js';
import type { Table } from '../../../database/table.js';
import type { Field } from './fields.js';

const MAX_SHOWN_VALUE_LENGTH = 60;
/** The databases' own messages differ, and a check finds a broken reference without getting one. */
const BROKEN_REFERENCE = 'it violates a foreign key constraint';
const LATER_CHUNK_ADVICE = 'If the row that it refers to comes later, it must be in the same chunk';

/**
 * Rewrites a driver's error about a row so that it names the item's properties. It also names their values, once the
 * bad item has been singled out.
 */
export function explainRefusal(
  caught: unknown,
  dialectErrors: DialectErrors,
  table: Table,
  fields: readonly Field[],
  items: readonly object[],
): unknown {
  const error = translateConnectionError(caught);
  if (!(error instanceof ConstraintError) || error === caught) {
    return error;
  }
  const driverError = unwrapDriverError(caught);
  const violation = dialectErrors.findViolation(driverError, table);
  if (!violation) {
    return error;
  }
  const problem = describeViolation({ message: driverError.message, ...violation }, table, fields, items);
  return new ConstraintError([problem], { cause: caught });
}

/** Says which of the items' properties break a rule of the table, and with which values if there is only one item. */
export function describeViolation(
  violation: Violation,
  table: Table,
  fields: readonly Field[],
  items: readonly object[],
): FieldError {
  // A column that the writer does not fill has no field, and goes by its own name.
  const violated = violation.columns.map((name) => fields.find(({ column }) => column.name === name) ?? { name });
  const shown = violated.filter((field) => !('isHidden' in field && field.isHidden));
  const field = shown.map(({ name }) => name).join(', ') || null;
  const areValuesKnown = items.length === 1 && shown.length > 0 && shown.every((each) => 'get' in each);
  const value = areValuesKnown ? describeValues(shown, items[0]!) : 'a unique value';
  const reason = violation.rule === 'reference' ? BROKEN_REFERENCE : (violation.message ?? '');
  const refusal = areValuesKnown ? `${value} is refused: ${reason}` : reason;
  const isSelfReference = table.foreignKeys?.some(
    ({ isSelfReference, columns }) => isSelfReference && columns.every((name) => violation.columns.includes(name)),
  );
  const messages = {
    unique: `${value} is repeated: ${table.name} already has a row with it`,
    required: `${table.name} needs a value here`,
    reference: isSelfReference ? `${refusal}. ${LATER_CHUNK_ADVICE}` : refusal,
    other: refusal,
  };
  return { field, message: messages[violation.rule] };
}

/** Shows an item's values of these fields in a message, with long ones cut short. */
export function describeValues(fields: readonly Field[], item: object): string {
  const texts = fields.map(({ get }) => {
    const value = get(item as Record<string, unknown>);
    const text = typeof value === 'bigint' ? String(value) : (JSON.stringify(value) ?? 'its default');
    return text.length > MAX_SHOWN_VALUE_LENGTH ? `${text.slice(0, MAX_SHOWN_VALUE_LENGTH)}…` : text;
  });
  return texts.length === 1 ? texts[0]! : `(${texts.join(', ')})`;
}
