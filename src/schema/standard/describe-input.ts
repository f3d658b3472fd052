import { createRequire } from 'node:module';
import { FatalError } from '../../core/errors.js';
import type { StandardSchema } from '../../core/standard-schema.js';
import { jsonSchemaOfType, type JsonSchema } from './json-schema.js';
import { describeValibot, type ValibotSchema } from './valibot.js';
import { describeZod3, type Zod3Schema } from './zod-3.js';

/** The part that Standard JSON Schema adds to a schema. */
interface Convertible {
  readonly jsonSchema?: { input(options: { target: string; libraryOptions?: object }): JsonSchema };
}

/** By default, the converters throw or say nothing for dates and bigints, which JSON does not have. */
const ZOD_OPTIONS = {
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }: { zodSchema: { _zod: { def: { type: string } } }; jsonSchema: JsonSchema }) {
    const kind = jsonSchemaOfType(zodSchema._zod.def.type)['x-kind'];
    if (kind) {
      jsonSchema['x-kind'] = kind;
    }
  },
};

const ARKTYPE_OPTIONS = {
  fallback: {
    date: ({ base }: { base: JsonSchema }) => ({ ...base, ...jsonSchemaOfType('date') }),
    domain: ({ domain }: { domain: string }) => jsonSchemaOfType(domain),
    default: ({ base }: { base: JsonSchema }) => base,
  },
};

const OPTIONS_BY_VENDOR = new Map<string, object>([
  ['zod', ZOD_OPTIONS],
  ['arktype', ARKTYPE_OPTIONS],
]);

/** Describes the values that a schema takes. Standard Schema itself only validates, so this needs the library's help. */
export function describeInput(schema: StandardSchema): JsonSchema {
  const { vendor } = schema['~standard'];
  if (vendor === 'valibot') {
    return describeValibot(schema as StandardSchema & ValibotSchema);
  }
  const { jsonSchema } = schema['~standard'] as Convertible;
  if (jsonSchema) {
    return jsonSchema.input({ target: 'draft-2020-12', libraryOptions: OPTIONS_BY_VENDOR.get(vendor) });
  }
  if (vendor !== 'zod') {
    throw new FatalError(
      `A schema of ${vendor} does not list its properties. Use one that implements Standard JSON Schema too.`,
    );
  }
  return '_zod' in schema ? describeZod4(schema) : describeZod3(schema as StandardSchema & Zod3Schema);
}

/** The schemas of Zod Mini, and of zod before 4.2, are converted by a function of the package. */
function describeZod4(schema: StandardSchema): JsonSchema {
  const zod = createRequire(import.meta.url)('zod/v4/core') as {
    toJSONSchema(schema: StandardSchema, options: object): JsonSchema;
  };
  return zod.toJSONSchema(schema, { ...ZOD_OPTIONS, io: 'input' });
}
