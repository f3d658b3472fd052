import type { WantedColumn } from '../../core/inputs.js';
import type { Field, RowSchema } from '../row-schema.js';

/** The columns that a file needs for this schema, as clients see them. */
export function wantedColumnsOf(schema: RowSchema, requiredColumns: readonly string[] = []): WantedColumn[] {
  return schema.fields.map((field) => ({
    name: headingOf(field),
    type: field.isIsoDateText ? 'date' : field.kind,
    required: !field.optional || requiredColumns.includes(field.name),
  }));
}

/** What a field's column is called in messages, templates and mappings. */
export function headingOf({ name, columnName }: Field): string {
  return columnName ?? name;
}
