/** The keywords of JSON Schema that fields are made from. `x-kind` marks the types that JSON does not have. */
export interface JsonSchema {
  type?: string | readonly string[];
  'x-kind'?: 'date' | 'bigint';
  format?: string;
  title?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: readonly unknown[];
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  items?: JsonSchema;
  properties?: Readonly<Record<string, JsonSchema>>;
  required?: readonly string[];
  additionalProperties?: JsonSchema | boolean;
  anyOf?: readonly JsonSchema[];
  oneOf?: readonly JsonSchema[];
  allOf?: readonly JsonSchema[];
  $ref?: string;
  $defs?: Readonly<Record<string, JsonSchema>>;
}

/** The JSON Schema of a type that Chunkwise converts cells to, by the name that JavaScript or a library gives it. */
export function jsonSchemaOfType(name: string): JsonSchema {
  if (name === 'date' || name === 'bigint') {
    return { 'x-kind': name };
  }
  return ['string', 'number', 'boolean', 'null'].includes(name) ? { type: name } : {};
}

/** Follows a reference within `root`, and merges the parts of an intersection. */
export function resolve(schema: JsonSchema, root: JsonSchema): JsonSchema {
  const { $ref, allOf, ...own } = schema;
  const parts = [...(allOf ?? [])];
  if ($ref !== undefined) {
    parts.push($ref === '#' ? root : (root.$defs?.[$ref.replace('#/$defs/', '')] ?? {}));
  }
  if (parts.length === 0) {
    return schema;
  }
  return [...parts.map((part) => resolve(part, root)), own].reduce(intersect);
}

function intersect(first: JsonSchema, second: JsonSchema): JsonSchema {
  const merged = { ...first, ...second };
  if (first.properties && second.properties) {
    merged.properties = { ...first.properties, ...second.properties };
    merged.required = [...(first.required ?? []), ...(second.required ?? [])];
  }
  return merged;
}

/** Lists the members of a union, each with one type at most. Any other schema is its only member. */
export function alternativesOf(schema: JsonSchema, root: JsonSchema): JsonSchema[] {
  const resolved = resolve(schema, root);
  const members = resolved.anyOf ?? resolved.oneOf;
  if (members) {
    return members.flatMap((member) => alternativesOf(member, root));
  }
  const { type } = resolved;
  return typeof type === 'object' ? type.map((each) => ({ ...resolved, type: each })) : [resolved];
}
