import { plainToInstance } from 'class-transformer';
import type { FieldError } from '../../core/errors.js';
import { type Json, stringify } from '../../core/json.js';
import { type Field, fieldsOf, type RowClass, type ScalarKind } from '../class-validator/fields.js';
import { describeFailures } from '../class-validator/row-checks.js';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

/** Forms and query strings carry only text. What does not convert is left for the validators to refuse. */
const FROM_TEXT: Partial<Record<ScalarKind, (text: string) => unknown>> = {
  integer: (text) => (NUMBER.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : text),
  number: (text) => (NUMBER.test(text) ? Number(text) : text),
  bigint: (text) => (/^-?\d+$/.test(text) ? BigInt(text) : text),
  boolean: (text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text),
  date: (text) => {
    const day = ISO_DATE.exec(text)?.[1];
    return day && new Date(day).toJSON()?.startsWith(day) ? new Date(text) : text;
  },
};

function convert({ kind, elementKind = 'other' }: Field, value: unknown): unknown {
  const scalar = (of: ScalarKind, each: unknown) => (typeof each === 'string' ? (FROM_TEXT[of]?.(each) ?? each) : each);
  if (kind !== 'array') return scalar(kind, value);
  const list: unknown = typeof value === 'string' ? value.split(',').map((part) => part.trim()) : value;
  return Array.isArray(list) ? list.map((each) => scalar(elementKind, each)) : list;
}

export const isBlank = (value: unknown) => value === '' || value === null || value === undefined;

/** Leaves out what counts as not given, so that it hides nothing it is spread over. Unknown names stay, to be refused. */
export function withoutBlanks(type: RowClass | undefined, given: object): object {
  const known = type ? fieldsOf(type).map(({ name }) => name) : [];
  return Object.fromEntries(Object.entries(given).filter(([name, value]) => !isBlank(value) || !known.includes(name)));
}

/** The parameters of a stored execution as an instance of their class. */
export function reviveParameters(type: RowClass | undefined, stored: Readonly<Record<string, Json>>): object {
  if (!type) return { ...stored };
  const known = fieldsOf(type).filter(({ name }) => Object.hasOwn(stored, name));
  return Object.assign(
    new type(),
    Object.fromEntries(known.map((field) => [field.name, convert(field, stored[field.name])])),
  );
}

/**
 * Converts and validates what a launch gives, on top of `base`, and returns it with the defaults as plain JSON.
 * Null, and the empty text of an empty form field, count as not given.
 */
export function parseParameters(
  type: RowClass | undefined,
  given: object,
  base: Readonly<Record<string, Json>> = {},
): { values: Record<string, Json>; errors: FieldError[] } {
  const fields = type ? fieldsOf(type) : [];
  const names = fields.map(({ name }) => name).join(', ') || 'none';
  const errors: FieldError[] = [];
  const converted: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given) as [string, unknown][]) {
    const field = fields.find((each) => each.name === name);
    if (!field) errors.push({ field: name, message: `no such parameter. The job takes: ${names}` });
    else if (!isBlank(value)) converted[name] = convert(field, value);
  }
  if (!type) return { values: {}, errors };

  const transformed = Object.entries(plainToInstance(type, converted)).filter(([name]) => name in converted);
  const instance = Object.assign(reviveParameters(type, base), Object.fromEntries(transformed));
  errors.push(...describeFailures(instance));
  const json = stringify(instance);
  return { values: JSON.parse(json) as Record<string, Json>, errors };
}
