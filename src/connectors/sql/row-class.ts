import { Transform } from 'class-transformer';
import { Allow, IsBoolean, IsDateString, IsDecimal, IsInt, IsNumber, IsOptional } from 'class-validator';
import type { TableColumn } from '../../database/table.js';
import { unquoteName } from '../../database/write-rules.js';
import { REFINE_SCHEMA } from '../../schema/row-schema-of.js';
import type { RowSchema } from '../../schema/row-schema.js';
import { propertyNameOf, tableRowSchema } from './table-row-schema.js';
import type { TableDescription } from './tables.js';

/** The integer types whose values always fit in a number. The others are read as bigints. */
const SMALL_INTEGER = /^((tiny|small|medium)int|int\(|year)/i;
/** Matches `INTO NEW.name`, and `NEW.name` before `=` or `:=`. */
const NEW_ROW_ASSIGNMENT =
  /\binto\s+new\.("[^"]+"|`[^`]+`|[\p{L}\d_$]+)|\bnew\.("[^"]+"|`[^`]+`|[\p{L}\d_$]+)\s*:?=/giu;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/**
 * A row class for a file reader, made from the catalog: cells are converted to the types of the table's columns, with
 * no digit lost. A column that takes nulls or has a default may be absent from the file, and so may any column of a
 * table whose trigger could fill it.
 * @param options.partial For an upsert or an update: any column may be absent. The database then refuses a new row that
 * lacks a value.
 */
export function rowClassOf(
  table: TableDescription,
  options: { readonly partial?: boolean } = {},
): new () => Record<string, unknown> {
  const columns = table.columns.filter(({ computed }) => !computed);
  const { insertTriggers = [] } = table;
  const mayAllBeAbsent = options.partial === true || insertTriggers.length > 0;
  const rules = columns.map((column) => ({
    column,
    takesNull: column.nullable || column.hasDefault || insertTriggers.some((source) => assignsTo(source, column.name)),
  }));
  const takesBlankRow = table.primaryKey.length === 0 && columns.every(({ nullable }) => nullable);
  class TableRow {
    [column: string]: unknown;

    static [REFINE_SCHEMA](schema: RowSchema<TableRow>) {
      return tableRowSchema(schema, rules, takesBlankRow);
    }
  }
  for (const { column, takesNull } of rules) {
    const decorators = decoratorsFor(column);
    if (takesNull || mayAllBeAbsent) {
      decorators.push(IsOptional());
    }
    for (const decorate of decorators) {
      decorate(TableRow.prototype, propertyNameOf(column.name));
    }
  }
  return TableRow;
}

/** Tells whether the source of a trigger shows that it sets a column of the new row. */
function assignsTo(triggerSource: string, columnName: string): boolean {
  const matches = [...triggerSource.matchAll(NEW_ROW_ASSIGNMENT)];
  return matches.some(
    ([, selected, assigned]) => unquoteName(selected ?? assigned!).toLowerCase() === columnName.toLowerCase(),
  );
}

function decoratorsFor({ kind, type }: TableColumn): PropertyDecorator[] {
  switch (kind) {
    case 'integer':
      return SMALL_INTEGER.test(type) ? [IsInt()] : [Allow(), Reflect.metadata('design:type', BigInt)];
    case 'decimal':
      return [IsDecimal()];
    case 'float':
      return [IsNumber()];
    case 'boolean':
      return [IsBoolean()];
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return [IsDateString()];
    case 'binary':
      return [Allow(), Transform(({ value }) => fromBase64(value))];
    default:
      return [Allow()];
  }
}

/** Decodes bytes from base64, which is how the file writers write them. */
function fromBase64(value: unknown): Buffer | undefined {
  if (value === '' || value === null || value === undefined) {
    return undefined;
  }
  if (typeof value !== 'string' || value.length % 4 !== 0 || !BASE64.test(value)) {
    throw new Error('is not base64');
  }
  return Buffer.from(value, 'base64');
}
