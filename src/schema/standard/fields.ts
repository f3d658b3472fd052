import type { Field, FieldLimits, ScalarKind } from '../row-schema.js';
import { alternativesOf, resolve, type JsonSchema } from './json-schema.js';

const LIMIT_NAMES = ['minimum', 'maximum', 'minLength', 'maxLength'] as const;

/** Makes a field of each property of an object's schema. `root` holds what references point to. */
export function fieldsOf(object: JsonSchema, root: JsonSchema): Field[] {
  const { properties = {}, required = [] } = object;
  return Object.entries(properties).map(([name, property]) => {
    const own = resolve(property, root);
    const all = alternativesOf(property, root);
    const alternatives = all.filter((alternative) => !isNull(alternative));
    const [first = {}] = alternatives;
    const field = {
      name,
      columnName: own.title ?? first.title,
      description: own.description ?? first.description,
      optional: !required.includes(name),
      nullable: alternatives.length < all.length,
      default: own.default ?? first.default,
    };
    if (alternatives.length === 1 && first.type === 'array') {
      const { kind, choices } = describeValues(alternativesOf(first.items ?? {}, root));
      return { ...field, kind: 'array', elementKind: kind, choices };
    }
    const isIsoDateText = alternatives.length > 0 && alternatives.every(isDateText);
    return { ...field, ...describeValues(alternatives), isIsoDateText };
  });
}

/** Returns the schema of the objects that a property holds, alone or in an array, if it names all their members. */
export function nestedObjectOf(property: JsonSchema, root: JsonSchema): JsonSchema | undefined {
  const [only, ...others] = alternativesOf(property, root).filter((alternative) => !isNull(alternative));
  if (!only || others.length > 0) {
    return undefined;
  }
  if (only.type === 'array') {
    const element = resolve(only.items ?? {}, root);
    return isClosedObject(element) ? element : undefined;
  }
  return isClosedObject(only) ? only : undefined;
}

function isClosedObject({ properties = {}, additionalProperties }: JsonSchema): boolean {
  return Object.keys(properties).length > 0 && !additionalProperties;
}

function isNull(schema: JsonSchema): boolean {
  return schema.type === 'null' || schema.const === null;
}

function isDateText({ format }: JsonSchema): boolean {
  return format === 'date' || format === 'date-time';
}

/** A cell is converted only where all members of a union agree on its type. */
function describeValues(alternatives: readonly JsonSchema[]): Pick<Field, 'choices' | 'limits'> & { kind: ScalarKind } {
  const lists = alternatives.map((each) => each.enum ?? (each.const === undefined ? undefined : [each.const]));
  const choices = lists.length > 0 && lists.every((list) => list !== undefined) ? lists.flat() : undefined;
  const kinds = new Set(alternatives.flatMap((each, index) => lists[index]?.map(kindOfValue) ?? kindOf(each)));
  if (kinds.has('number')) {
    kinds.delete('integer');
  }
  const [kind = 'other', ...otherKinds] = kinds;
  if (otherKinds.length > 0) {
    return { kind: 'other', choices };
  }
  return { kind, choices, limits: alternatives.length === 1 ? limitsOf(alternatives[0]!) : {} };
}

function kindOf(schema: JsonSchema): ScalarKind {
  const { type, format } = schema;
  if (type === 'string') {
    return format === 'decimal' ? 'decimal' : 'string';
  }
  return schema['x-kind'] ?? (type === 'integer' || type === 'number' || type === 'boolean' ? type : 'other');
}

function kindOfValue(value: unknown): ScalarKind {
  return Number.isInteger(value) ? 'integer' : kindOf({ type: typeof value });
}

/** zod gives every integer the bounds of a safe one, which tell a user nothing. */
function limitsOf(schema: JsonSchema): FieldLimits {
  const limits: FieldLimits = {};
  for (const name of LIMIT_NAMES) {
    const limit = schema[name];
    if (typeof limit === 'number' && Math.abs(limit) < Number.MAX_SAFE_INTEGER && !schema['x-kind']) {
      limits[name] = limit;
    }
  }
  return limits;
}
