import { jsonSchemaOfType, type JsonSchema } from './json-schema.js';

/** A valibot schema, or an action in its pipe. Both are plain objects whose members are public. */
export interface ValibotSchema {
  readonly kind: string;
  readonly type: string;
  readonly pipe?: readonly ValibotSchema[];
  readonly entries?: Readonly<Record<string, ValibotSchema>>;
  readonly wrapped?: ValibotSchema;
  readonly item?: ValibotSchema;
  readonly options?: readonly unknown[];
  readonly literal?: unknown;
  readonly default?: unknown;
  readonly requirement?: unknown;
  readonly title?: string;
  readonly description?: string;
}

const OPTIONAL_TYPES = ['optional', 'exact_optional', 'nullish'];

const KEYWORDS_BY_ACTION = new Map<string, JsonSchema>([
  ['integer', { type: 'integer' }],
  ['safe_integer', { type: 'integer' }],
  ['decimal', { format: 'decimal' }],
  ['iso_date', { format: 'date' }],
  ['iso_date_time', { format: 'date-time' }],
  ['iso_timestamp', { format: 'date-time' }],
]);

const LIMIT_BY_ACTION = new Map([
  ['min_value', 'minimum'],
  ['max_value', 'maximum'],
  ['min_length', 'minLength'],
  ['max_length', 'maxLength'],
]);

/** Actions that leave the type of the value as it is, although valibot counts them as transformations. */
const TYPE_KEEPING_ACTION = /^(trim|to_(upper|lower)_case$|normalize$|brand$|readonly$)/;

/** Describes the input of a valibot schema, which has no converter of its own unless another package adds one. */
export function describeValibot(schema: ValibotSchema): JsonSchema {
  const [first, ...actions] = schema.pipe ?? [];
  if (!first) {
    return describeType(schema);
  }
  const described = describeValibot(first);
  let isInput = true;
  for (const action of actions) {
    if (action.kind === 'metadata') {
      described.title = action.title ?? described.title;
      described.description = action.description ?? described.description;
    } else if (action.kind === 'transformation' && !TYPE_KEEPING_ACTION.test(action.type)) {
      isInput = false;
    } else if (isInput) {
      Object.assign(described, describeAction(action));
    }
  }
  return described;
}

function describeAction({ type, requirement }: ValibotSchema): JsonSchema | undefined {
  const limit = LIMIT_BY_ACTION.get(type);
  return limit && typeof requirement === 'number' ? { [limit]: requirement } : KEYWORDS_BY_ACTION.get(type);
}

function describeType(schema: ValibotSchema): JsonSchema {
  const { type, entries, wrapped, item, options = [] } = schema;
  if (wrapped) {
    const inner = describeValibot(wrapped);
    const described = type === 'nullable' || type === 'nullish' ? { anyOf: [inner, { type: 'null' }] } : inner;
    const isConstantDefault = schema.default !== undefined && typeof schema.default !== 'function';
    return isConstantDefault ? { ...described, default: schema.default } : described;
  }
  if (entries) {
    return {
      type: 'object',
      properties: Object.fromEntries(Object.entries(entries).map(([name, entry]) => [name, describeValibot(entry)])),
      required: Object.keys(entries).filter((name) => !OPTIONAL_TYPES.includes(entries[name]!.type)),
      additionalProperties: type === 'loose_object' || type === 'object_with_rest',
    };
  }
  switch (type) {
    case 'array':
      return { type, items: item && describeValibot(item) };
    case 'literal':
      return { const: schema.literal };
    case 'picklist':
    case 'enum':
      return { enum: options };
    case 'union':
      return { anyOf: (options as ValibotSchema[]).map(describeValibot) };
    case 'intersect':
      return { allOf: (options as ValibotSchema[]).map(describeValibot) };
    default:
      return jsonSchemaOfType(type);
  }
}
