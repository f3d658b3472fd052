import { FatalError, type FieldError } from '../../core/errors.js';
import { isPromiseLike } from '../../core/json.js';
import type { StandardSchema, StandardSchemaIssue } from '../../core/standard-schema.js';
import { ValidationFailure, type Field, type RowSchema } from '../row-schema.js';
import { describeInput } from './describe-input.js';
import { fieldsOf, nestedObjectOf } from './fields.js';
import { resolve, type JsonSchema } from './json-schema.js';

const rowSchemas = new WeakMap<StandardSchema, RowSchema>();

/** Returns the one `RowSchema` of a schema of zod, valibot, ArkType or the like. */
export function standardRowSchemaOf<Row extends object>(schema: StandardSchema<Row>): RowSchema<Row> {
  let rowSchema = rowSchemas.get(schema);
  if (!rowSchema) {
    const root = describeInput(schema);
    const object = resolve(root, root);
    if (Object.keys(object.properties ?? {}).length === 0) {
      const { vendor } = schema['~standard'];
      throw new FatalError(`The ${vendor} schema must describe one object with named properties, and not a union.`);
    }
    rowSchema = new StandardRowSchema(object, { root, schema, nested: new Map() });
    rowSchemas.set(schema, rowSchema);
  }
  return rowSchema as RowSchema<Row>;
}

/** What a schema shares with those of the objects inside it. */
interface SchemaTree {
  readonly root: JsonSchema;
  readonly schema: StandardSchema<object>;
  /** By their `properties`, which stay the same object however a reference leads to them. */
  readonly nested: Map<JsonSchema['properties'], RowSchema>;
}

/** Converts the members of an object. It does not validate them, which the schema of the whole row does. */
class ObjectSchema implements RowSchema {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly hasSortedFields: boolean;

  constructor(
    private readonly object: JsonSchema,
    protected readonly tree: SchemaTree,
  ) {
    const { vendor } = tree.schema['~standard'];
    this.name = object.title ?? `The ${vendor} schema`;
    this.fields = fieldsOf(object, tree.root);
    this.hasSortedFields = vendor === 'arktype';
  }

  /** The library fills in the defaults when it validates. */
  create(): object {
    return {};
  }

  validate(draft: object): object | ValidationFailure {
    return draft;
  }

  compileValidator(): (draft: object) => object | ValidationFailure {
    return (draft) => this.validate(draft);
  }

  revive(draft: object): object {
    const row = this.validate(draft);
    return row instanceof ValidationFailure ? draft : row;
  }

  validateIncomplete(draft: object): readonly FieldError[] {
    try {
      const row = this.validate(draft);
      // A rule about the whole row may have looked at the cells that are missing.
      return row instanceof ValidationFailure ? row.errors.filter(({ field }) => field !== null) : [];
    } catch {
      return [];
    }
  }

  /** The library runs the transforms when it validates. */
  transformValues(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
    return { ...values };
  }

  nestedSchemaOf({ name }: Field): RowSchema | undefined {
    const { root, nested } = this.tree;
    const object = nestedObjectOf(this.object.properties?.[name] ?? {}, root);
    if (object && !nested.has(object.properties)) {
      nested.set(object.properties, new ObjectSchema(object, this.tree));
    }
    return object && nested.get(object.properties);
  }
}

/** The row is the library's output, which may be a new object of another shape than the draft. */
class StandardRowSchema extends ObjectSchema {
  private readonly standard = this.tree.schema['~standard'];

  override validate(draft: object): object | ValidationFailure {
    const result = this.standard.validate(draft);
    if (isPromiseLike(result)) {
      // zod also answers with a promise when a rule throws. The error below reports that.
      result.catch(() => {});
      throw new FatalError(
        `${this.name} has a rule that is asynchronous or that threw an error. ` +
          'Make an asynchronous check in the processor, and report a bad value as an issue.',
      );
    }
    return result.issues ? new ValidationFailure(Array.from(result.issues, toFieldError)) : result.value;
  }
}

/** The fields of nested objects get names like `address.city`. */
function toFieldError({ path = [], message }: StandardSchemaIssue): FieldError {
  const keys = Array.from(path, (segment) => String(typeof segment === 'object' ? segment.key : segment));
  return { field: keys.length > 0 ? keys.join('.') : null, message };
}
