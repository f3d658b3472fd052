import type { RowType } from '../row-options.js';
import { rowSchemaOf } from '../row-schema-of.js';
import type { Field, ScalarKind } from '../row-schema.js';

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

const SCHEMA_BY_KIND: Record<ScalarKind, ParameterSchema> = {
  string: { type: 'string' },
  integer: { type: 'integer' },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date-time' },
  bigint: { type: 'string', format: 'int64' },
  decimal: { type: 'string', format: 'decimal' },
  other: {},
};

/** Describes the parameters of a job as JSON Schema, for the OpenAPI document and for the dashboard's form. */
export function parametersSchema(type: RowType | undefined): ParametersSchema {
  const fields = rowSchemaOf(type)?.fields ?? [];
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map((field) => [field.name, describeParameter(field)])),
    required: fields.filter(({ optional }) => !optional).map(({ name }) => name),
  };
}

function describeParameter(field: Field): ParameterSchema {
  const scalarKind = field.kind === 'array' ? (field.elementKind ?? 'other') : field.kind;
  const scalarSchema: ParameterSchema = { ...SCHEMA_BY_KIND[scalarKind], ...field.limits };
  if (field.choices) {
    scalarSchema.enum = [...field.choices];
  }
  const valueSchema = field.kind === 'array' ? { type: 'array', items: scalarSchema } : scalarSchema;
  return {
    ...valueSchema,
    description: field.description,
    default: typeof field.default === 'bigint' ? String(field.default) : field.default,
  };
}
