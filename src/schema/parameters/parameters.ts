import type { FieldError } from '../../core/errors.js';
import { type Json, stringifyWithBigInts } from '../../core/json.js';
import type { RowType } from '../row-options.js';
import { rowSchemaOf } from '../row-schema-of.js';
import { ValidationFailure, type Field, type RowSchema, type ScalarKind } from '../row-schema.js';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

/** Forms and query strings carry only text. What does not convert is left for the validators to refuse. */
const FROM_TEXT: Partial<Record<ScalarKind, (text: string) => unknown>> = {
  integer: (text) => (NUMBER.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : text),
  number: (text) => (NUMBER.test(text) ? Number(text) : text),
  bigint: (text) => (/^-?\d+$/.test(text) ? BigInt(text) : text),
  boolean: (text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text),
  date: (text) => {
    // `Date` rolls 30 February over into March, so the day must come back as it was given.
    const day = ISO_DATE.exec(text)?.[1];
    return day && new Date(day).toJSON()?.startsWith(day) ? new Date(text) : text;
  },
};

function convertScalar(kind: ScalarKind, value: unknown): unknown {
  if (typeof value !== 'string') {
    return value;
  }
  return FROM_TEXT[kind]?.(value) ?? value;
}

/** Converts a parameter to its field's kind. A list may be given as text with commas between its elements. */
function convertParameter({ kind, elementKind = 'other' }: Field, value: unknown): unknown {
  if (kind !== 'array') {
    return convertScalar(kind, value);
  }
  const list: unknown = typeof value === 'string' ? value.split(',').map((part) => part.trim()) : value;
  return Array.isArray(list) ? list.map((element) => convertScalar(elementKind, element)) : list;
}

/** Tells whether a parameter counts as not given. */
export function isBlank(value: unknown): boolean {
  return value === '' || value === null || value === undefined;
}

/** The names of the parameters that a launch may give. */
export function parameterNamesOf(type: RowType | undefined): string[] {
  return rowSchemaOf(type)?.fields.map(({ name }) => name) ?? [];
}

/**
 * Leaves out the parameters that count as not given, so that they hide nothing when the result is spread over other
 * values. Unknown names stay, so that they are refused later.
 */
export function withoutBlanks(type: RowType | undefined, given: object): object {
  const knownNames = parameterNamesOf(type);
  const kept = Object.entries(given).filter(([name, value]) => !isBlank(value) || !knownNames.includes(name));
  return Object.fromEntries(kept);
}

/** Returns the parameters of a stored execution as an instance of their class, or as their schema's output. */
export function reviveParameters(type: RowType | undefined, stored: Readonly<Record<string, Json>>): object {
  const schema = rowSchemaOf(type);
  if (!schema) {
    return { ...stored };
  }
  const draft = createDraft(schema, stored);
  return schema.revive?.(draft) ?? draft;
}

/** Returns a draft that holds the stored values on top of the defaults. */
function createDraft(schema: RowSchema, stored: Readonly<Record<string, Json>>): object {
  const storedFields = schema.fields.filter(({ name }) => Object.hasOwn(stored, name));
  const values = storedFields.map((field) => [field.name, convertParameter(field, stored[field.name])] as const);
  return Object.assign(schema.create(), Object.fromEntries(values));
}

/**
 * Converts and validates what a launch gives, on top of `base`, and returns it with the defaults as plain JSON.
 * Null, and the empty text of an empty form field, count as not given.
 */
export function parseParameters(
  type: RowType | undefined,
  given: object,
  base: Readonly<Record<string, Json>> = {},
): { values: Record<string, Json>; errors: FieldError[] } {
  const schema = rowSchemaOf(type);
  const fields = schema?.fields ?? [];
  const knownNames = fields.map(({ name }) => name).join(', ') || 'none';
  const errors: FieldError[] = [];
  const converted: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given) as [string, unknown][]) {
    const field = fields.find((candidate) => candidate.name === name);
    if (!field) {
      errors.push({ field: name, message: `no such parameter. The job takes: ${knownNames}` });
    } else if (!isBlank(value)) {
      converted[name] = convertParameter(field, value);
    }
  }
  if (!schema) {
    return { values: {}, errors };
  }

  const transformed = schema.transformValues(converted);
  const draft = Object.assign(createDraft(schema, base), transformed);
  const inputs = toPlainJson(draft);
  const result = schema.validate(draft);
  if (result instanceof ValidationFailure) {
    return { values: inputs, errors: [...errors, ...result.errors] };
  }
  const outputs = toPlainJson(result);
  return { values: schema.revive ? storableValues(schema, inputs, outputs) : outputs, errors };
}

/**
 * A schema that revives stored values runs its transforms over them again. So an output, such as a default or a trimmed
 * text, is stored only if that leaves it as it is. Otherwise the input is stored.
 */
function storableValues(
  schema: RowSchema,
  inputs: Record<string, Json>,
  outputs: Record<string, Json>,
): Record<string, Json> {
  let values = inputs;
  for (const { name } of schema.fields.filter((field) => Object.hasOwn(outputs, field.name))) {
    const candidate = { ...values, [name]: outputs[name] ?? null };
    const again = outputOf(schema, candidate);
    // Defaults that are not stored yet may differ each time, such as the present moment.
    const isPending = (key: string) =>
      !Object.hasOwn(candidate, key) && schema.fields.some((each) => each.name === key);
    if (again && Object.keys(outputs).every((key) => isPending(key) || isSameJson(again[key], outputs[key]))) {
      values = candidate;
    }
  }
  return values;
}

function outputOf(schema: RowSchema, stored: Readonly<Record<string, Json>>): Record<string, Json> | undefined {
  try {
    const result = schema.validate(createDraft(schema, stored));
    return result instanceof ValidationFailure ? undefined : toPlainJson(result);
  } catch {
    // A transform may throw when it is given its own output.
    return undefined;
  }
}

function isSameJson(first: Json | undefined, second: Json | undefined): boolean {
  return JSON.stringify(first) === JSON.stringify(second);
}

function toPlainJson(parameters: object): Record<string, Json> {
  return JSON.parse(stringifyWithBigInts(parameters)) as Record<string, Json>;
}
