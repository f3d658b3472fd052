import { getSchemaPath, type OpenAPIObject } from '@nestjs/swagger';
import type { Type } from '@nestjs/common';
import { STATUSES } from '../../core/status.js';

/** A schema, or a reference to a named one. */
export type Schema = NonNullable<NonNullable<OpenAPIObject['components']>['schemas']>[string];

export const text = { type: 'string' } as const;
export const integer = { type: 'integer' } as const;
export const flag = { type: 'boolean' } as const;
export const time = { type: 'string', format: 'date-time' } as const;
export const anyObject = { type: 'object', additionalProperties: true } as const;
export const binary = { type: 'string', format: 'binary' } as const;
export const status = { ...text, enum: [...STATUSES] };

export function orNull<const Options extends object>(options: Options): Options & { nullable: true } {
  return { ...options, nullable: true };
}

export function listOf(items: Schema): Schema {
  return { type: 'array', items };
}

export function referenceTo(model: Type): Schema {
  return { $ref: getSchemaPath(model) };
}

/** The `content` of a request or a response, from a schema for each media type. */
export function contentOf(schemas: Record<string, Schema>): Record<string, { schema: Schema }> {
  return Object.fromEntries(Object.entries(schemas).map(([mediaType, schema]) => [mediaType, { schema }]));
}
