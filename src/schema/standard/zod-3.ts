import { jsonSchemaOfType, type JsonSchema } from './json-schema.js';

/** A schema of zod 3. Its `_def` is what every tool that converts such schemas reads. */
export interface Zod3Schema {
  readonly description?: string;
  readonly _def: {
    readonly typeName: string;
    readonly checks?: readonly { readonly kind: string; readonly value?: unknown; readonly inclusive?: boolean }[];
    readonly innerType?: Zod3Schema;
    /** The input of a refinement, a transform or a preprocessor. */
    readonly schema?: Zod3Schema;
    /** The input of a pipeline. */
    readonly in?: Zod3Schema;
    /** The element of an array, or what a brand is put on. */
    readonly type?: Zod3Schema;
    readonly left?: Zod3Schema;
    readonly right?: Zod3Schema;
    readonly options?: readonly Zod3Schema[];
    readonly values?: Readonly<Record<string, unknown>>;
    readonly value?: unknown;
    readonly unknownKeys?: string;
    readonly catchall?: Zod3Schema;
    readonly shape?: () => Readonly<Record<string, Zod3Schema>>;
    readonly defaultValue?: () => unknown;
  };
}

/** Describes the input of a schema of zod 3, which has no converter of its own. */
export function describeZod3(schema: Zod3Schema): JsonSchema {
  const described = describeType(schema._def);
  return schema.description === undefined ? described : { ...described, description: schema.description };
}

function describeType(definition: Zod3Schema['_def']): JsonSchema {
  const { typeName, options = [], values = {} } = definition;
  const inner = innerSchemaOf(definition);
  switch (typeName) {
    case 'ZodObject':
      return describeObject(definition);
    case 'ZodArray':
      return { type: 'array', items: describeZod3(definition.type!) };
    case 'ZodNullable':
      return { anyOf: [describeZod3(inner!), { type: 'null' }] };
    case 'ZodDefault':
      return { ...describeZod3(inner!), default: definition.defaultValue!() };
    case 'ZodUnion':
      return { anyOf: options.map(describeZod3) };
    case 'ZodIntersection':
      return { allOf: [describeZod3(definition.left!), describeZod3(definition.right!)] };
    case 'ZodLiteral':
      return { const: definition.value };
    case 'ZodEnum':
      return { enum: Object.values(values) };
    case 'ZodNativeEnum':
      // TypeScript also maps each number of an enum back to its name.
      return { enum: Object.values(values).filter((value) => typeof values[String(value)] !== 'number') };
    default:
      return inner ? describeZod3(inner) : describeScalar(definition);
  }
}

function innerSchemaOf(definition: Zod3Schema['_def']): Zod3Schema | undefined {
  const branded = definition.typeName === 'ZodBranded' ? definition.type : undefined;
  return definition.innerType ?? definition.schema ?? definition.in ?? branded;
}

function describeObject({ shape, unknownKeys, catchall }: Zod3Schema['_def']): JsonSchema {
  const entries = Object.entries(shape!());
  return {
    type: 'object',
    properties: Object.fromEntries(entries.map(([name, entry]) => [name, describeZod3(entry)])),
    required: entries.filter(([, entry]) => !isOptional(entry)).map(([name]) => name),
    additionalProperties: unknownKeys === 'passthrough' || catchall?._def.typeName !== 'ZodNever',
  };
}

/** zod's own `isOptional` would run the user's preprocessors on `undefined`. */
function isOptional({ _def: definition }: Zod3Schema): boolean {
  if (definition.typeName === 'ZodOptional' || definition.typeName === 'ZodDefault') {
    return true;
  }
  const inner = innerSchemaOf(definition);
  return inner !== undefined && isOptional(inner);
}

function describeScalar({ typeName, checks = [] }: Zod3Schema['_def']): JsonSchema {
  const described = jsonSchemaOfType(typeName.replace(/^Zod/, '').toLowerCase());
  const isText = described.type === 'string';
  for (const { kind, value, inclusive = true } of checks) {
    if (kind === 'int') {
      described.type = 'integer';
    } else if (kind === 'date' || kind === 'datetime') {
      described.format = kind === 'date' ? 'date' : 'date-time';
    } else if (kind === 'min' && inclusive && described.type) {
      described[isText ? 'minLength' : 'minimum'] = Number(value);
    } else if (kind === 'max' && inclusive && described.type) {
      described[isText ? 'maxLength' : 'maximum'] = Number(value);
    }
  }
  return described;
}
