import { plainToInstance } from 'class-transformer';
import type { FieldError } from '../../core/errors.js';
import type { RowClass } from '../row-options.js';
import { ValidationFailure, type Field, type RowSchema } from '../row-schema.js';
import { describeFailures, describePartialFailures } from './failures.js';
import { fieldsOf } from './fields.js';
import { compileChecks } from './row-checks.js';
import { ruleMetadataOf } from './rule-metadata.js';
import { declaredTypeOf } from './transforms.js';

const schemasByClass = new WeakMap<RowClass, RowSchema>();

/** Returns the one schema of a class whose properties carry class-validator and class-transformer decorators. */
export function classValidatorSchemaOf<Row extends object>(type: RowClass<Row>): RowSchema<Row> {
  let schema = schemasByClass.get(type);
  if (!schema) {
    schema = new ClassValidatorSchema(type);
    schemasByClass.set(type, schema);
  }
  return schema as RowSchema<Row>;
}

/** A draft is an instance of the class, and becomes the row as it is. */
class ClassValidatorSchema<Row extends object> implements RowSchema<Row> {
  constructor(private readonly type: RowClass<Row>) {}

  get name(): string {
    return this.type.name;
  }

  get fields(): readonly Field[] {
    return fieldsOf(this.type);
  }

  create(): Row {
    return new this.type();
  }

  validate(draft: object): Row | ValidationFailure {
    const errors = describeFailures(draft);
    return errors.length === 0 ? (draft as Row) : new ValidationFailure(errors);
  }

  compileValidator(): (draft: object) => Row | ValidationFailure {
    const isValid = compileChecks(this.type);
    return (draft) => (isValid(draft) ? (draft as Row) : new ValidationFailure(describeFailures(draft)));
  }

  validateIncomplete(draft: object): FieldError[] {
    return describePartialFailures(draft);
  }

  transformValues(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
    // The instance also holds the defaults of the properties that were not given.
    const instance = plainToInstance(this.type, values);
    return Object.fromEntries(Object.entries(instance).filter(([name]) => name in values));
  }

  nestedSchemaOf(field: Field): RowSchema | undefined {
    // A field's `@Transform` takes the place of the conversion that its `@Type` would ask for.
    if (field.transform) {
      return undefined;
    }
    const nestedType = declaredTypeOf(this.type, field.name);
    if (!nestedType || ruleMetadataOf(nestedType).length === 0) {
      return undefined;
    }
    return classValidatorSchemaOf(nestedType);
  }
}
