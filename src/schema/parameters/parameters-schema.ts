import { descriptionOf } from './api-property.js';
import { type Field, fieldsOf, type RowClass, type ScalarKind } from '../class-validator/fields.js';

/** One parameter, as JSON Schema. */
export interface ParameterSchema {
  type?: string;
  format?: string;
  description?: string;
  default?: unknown;
  enum?: unknown[];
  items?: ParameterSchema;
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
}

/** A job's parameters, as JSON Schema. */
export interface ParametersSchema {
  type: 'object';
  properties: Record<string, ParameterSchema>;
  required: string[];
}

const TYPES: Record<ScalarKind, ParameterSchema> = {
  string: { type: 'string' },
  integer: { type: 'integer' },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date-time' },
  bigint: { type: 'string', format: 'int64' },
  decimal: { type: 'string', format: 'decimal' },
  other: {},
};
const LIMITS: Partial<Record<string, string>> = {
  min: 'minimum',
  max: 'maximum',
  minLength: 'minLength',
  maxLength: 'maxLength',
};

export function parametersSchema(type: RowClass | undefined): ParametersSchema {
  const fields = type ? fieldsOf(type) : [];
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map((field) => [field.name, schemaOf(type!, field)])),
    required: fields.filter(({ optional }) => !optional).map(({ name }) => name),
  };
}

function schemaOf(type: RowClass, field: Field): ParameterSchema {
  const limits = field.rules.flatMap(({ name, constraints }) => (LIMITS[name] ? [[LIMITS[name], constraints[0]]] : []));
  const scalar: ParameterSchema = {
    ...TYPES[field.kind === 'array' ? (field.elementKind ?? 'other') : field.kind],
    ...(Object.fromEntries(limits) as ParameterSchema),
    ...(field.choices && { enum: [...field.choices] }),
  };
  return {
    ...(field.kind === 'array' ? { type: 'array', items: scalar } : scalar),
    description: descriptionOf(type.prototype as object, field.name),
    default: typeof field.default === 'bigint' ? String(field.default) : field.default,
  };
}
