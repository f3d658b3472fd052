import type { FieldError } from '../../core/errors.js';
import type { TableColumn } from '../../database/table.js';
import { type Field, type RowSchema, ValidationFailure } from '../../schema/row-schema.js';

type Row = Record<string, unknown>;

/** The types beside those of text that have an empty value. The first is that of a SQLite column without a type. */
const TAKES_EMPTY_TEXT =
  /^(|any|(.*\.)?"?(hstore|ltree)"?|tsvector|tsquery|refcursor|(int2|oid)vector|xml|bit varying.*|set\(.*|enum\((.*,)?''[,)].*)$/is;

/** A float as it is printed, with more digits than a reader lets into a JavaScript number of that size. */
const LONG_FLOAT = /^-?(\d\.\d{15,}e\+?\d+|\d{16,})$/;

/** A column, and what a file must give for it. */
export interface ColumnRule {
  readonly column: TableColumn;
  /** False when a row may leave the column out, but may not give it without a value. */
  readonly takesNull: boolean;
}

/** The property of a row class that carries a column's rules. class-validator cannot handle names like `constructor`. */
export function propertyNameOf(columnName: string): string {
  return columnName in Object.prototype ? `\0${columnName}` : columnName;
}

/** Adds to the schema of a class from `rowClassOf` what its decorators cannot say. */
export function tableRowSchema(
  classSchema: RowSchema<Row>,
  rules: readonly ColumnRule[],
  takesBlankRow: boolean,
): RowSchema<Row> {
  const rulesByProperty = new Map(rules.map((rule) => [propertyNameOf(rule.column.name), rule]));
  const fields = classSchema.fields.map((field): Field => {
    const rule = rulesByProperty.get(field.name);
    if (!rule) {
      return field;
    }
    const { column, takesNull } = rule;
    return {
      ...field,
      name: column.name,
      needsValueIfPresent: !takesNull,
      emptyText: emptyTextOf(column),
      specialValues: specialValuesOf(column),
    };
  });
  // The class's rules know nothing of special values, so their errors about those are dropped.
  const specialValuesByProperty = new Map(fields.map((field) => [propertyNameOf(field.name), field.specialValues]));
  const realErrors = (draft: object, errors: readonly FieldError[]) =>
    errors.filter(({ field }) => {
      const value = (draft as Row)[field ?? ''];
      return typeof value !== 'string' || !specialValuesByProperty.get(field ?? '')?.test(value);
    });
  const validatorOf = (validate: RowSchema<Row>['validate']) => (draft: object) => {
    const result = validate(draft);
    if (!(result instanceof ValidationFailure)) {
      return result;
    }
    const errors = realErrors(draft, result.errors);
    return errors.length > 0 ? new ValidationFailure(errors) : (draft as Row);
  };
  const schema: RowSchema<Row> = {
    name: classSchema.name,
    fields,
    readerDefaults: { lossless: true, keepBlankRows: takesBlankRow },
    keepsNestedJson: true,
    create: () => classSchema.create(),
    validate: validatorOf((draft) => classSchema.validate(draft)),
    compileValidator: () => validatorOf(classSchema.compileValidator()),
    validateIncomplete: (draft) => realErrors(draft, classSchema.validateIncomplete(draft)),
    transformValues: (values) => classSchema.transformValues(values),
    nestedSchemaOf: (field) => classSchema.nestedSchemaOf({ ...field, name: propertyNameOf(field.name) }),
  };
  const hasRenamedColumns = rules.some(({ column }) => propertyNameOf(column.name) !== column.name);
  return hasRenamedColumns ? withBareRows(schema) : schema;
}

function specialValuesOf({ kind, specialValues }: TableColumn): RegExp | undefined {
  if (kind !== 'float') {
    return specialValues;
  }
  return specialValues ? new RegExp(`${specialValues.source}|${LONG_FLOAT.source}`, specialValues.flags) : LONG_FLOAT;
}

function emptyTextOf({ kind, type }: TableColumn): unknown {
  if (kind === 'binary') {
    return Buffer.alloc(0);
  }
  return kind === 'text' || TAKES_EMPTY_TEXT.test(type) ? '' : null;
}

/** Makes rows without a prototype, in which any name is an ordinary property. A copy of each is validated. */
function withBareRows(schema: RowSchema<Row>): RowSchema<Row> {
  const toInstance = (draft: object) => {
    const instance = schema.create() as Row;
    for (const [name, value] of Object.entries(draft)) {
      instance[propertyNameOf(name)] = value;
    }
    return instance;
  };
  const validatorOf = (validate: RowSchema<Row>['validate']) => (draft: object) => {
    const result = validate(toInstance(draft));
    return result instanceof ValidationFailure ? new ValidationFailure(withColumnNames(result.errors)) : (draft as Row);
  };
  return {
    ...schema,
    create: () => Object.assign(Object.create(null) as Row, schema.create()),
    validate: validatorOf((draft) => schema.validate(draft)),
    compileValidator: () => validatorOf(schema.compileValidator()),
    validateIncomplete: (draft) => withColumnNames(schema.validateIncomplete(toInstance(draft))),
  };
}

function withColumnNames(errors: readonly FieldError[]): FieldError[] {
  return errors.map(({ field, message }) => ({
    field: field?.replace('\0', '') ?? null,
    message: message.replaceAll('\0', ''),
  }));
}
