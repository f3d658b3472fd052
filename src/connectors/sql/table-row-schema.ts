import type { FieldError } from '../../core/errors.js';
import type { TableColumn } from '../../database/table.js';
import { type Field, type RowSchema, ValidationFailure } from '../../schema/row-schema.js';

type Row = Record<string, unknown>;

/** The types beside those of text that have an empty value. The first is that of a SQLite column without a type. */
const TAKES_EMPTY_TEXT = /^(|any|hstore|ltree|tsvector|xml|bit varying.*|set\(.*|enum\((.*,)?''[,)].*)$/is;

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
    return { ...field, name: column.name, needsValueIfPresent: !takesNull, emptyText: emptyTextOf(column) };
  });
  const schema: RowSchema<Row> = {
    name: classSchema.name,
    fields,
    readerDefaults: { lossless: true, keepBlankRows: takesBlankRow },
    create: () => classSchema.create(),
    validate: (draft) => classSchema.validate(draft),
    compileValidator: () => classSchema.compileValidator(),
    validateIncomplete: (draft) => classSchema.validateIncomplete(draft),
    transformValues: (values) => classSchema.transformValues(values),
    nestedSchemaOf: (field) => classSchema.nestedSchemaOf({ ...field, name: propertyNameOf(field.name) }),
  };
  const hasRenamedColumns = rules.some(({ column }) => propertyNameOf(column.name) !== column.name);
  return hasRenamedColumns ? withBareRows(schema) : schema;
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
