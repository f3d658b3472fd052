import { FatalError } from '../core/errors.js';
import { classValidatorSchemaOf } from './class-validator/class-validator-schema.js';
import type { RowClass, RowOptions, RowType } from './row-options.js';
import type { RowSchema } from './row-schema.js';
import { columnTargetsOf, withColumnMap } from './rows/column-map.js';
import { standardRowSchemaOf } from './standard/standard-row-schema.js';

/** The key of a static method by which a generated row class adds to its schema what decorators cannot say. */
export const REFINE_SCHEMA = Symbol('refineSchema');

interface RefiningClass<Row extends object> extends RowClass<Row> {
  [REFINE_SCHEMA]?(schema: RowSchema<Row>): RowSchema<Row>;
}

/**
 * Turns what the user gave as a reader's `row`, or as a job's `parameters`, into a `RowSchema`. This is the only place
 * that chooses a validation library, so another library needs a folder of its own and a branch here.
 */
export function rowSchemaOf<Row extends object>(row: RowType<Row> | undefined): RowSchema<Row> | undefined {
  if (!row) {
    return undefined;
  }
  if ('~standard' in row) {
    return standardRowSchemaOf(row);
  }
  const schema = classValidatorSchemaOf(row);
  return (row as RefiningClass<Row>)[REFINE_SCHEMA]?.(schema) ?? schema;
}

/** The schema of a reader's `row`, with its `columnMap`. */
export function readerSchemaOf<Row extends object>({ row, columnMap }: RowOptions<Row>): RowSchema<Row> | undefined {
  const schema = rowSchemaOf(row);
  return schema && withColumnMap(schema, columnTargetsOf(columnMap));
}

/** The names of the columns of a file that does not give them, in the order in which the schema declares them. */
export function declaredColumnsOf(schema: RowSchema): string[] {
  if (schema.hasSortedFields) {
    throw new FatalError(
      `${schema.name} does not keep the order of its properties. Set columns to their names in order.`,
    );
  }
  return schema.fields.map((field) => field.name);
}

/** Fills in the options that a reader was not given, and for which its schema has a default. */
export function withSchemaDefaults<Options extends Pick<RowOptions, 'lossless' | 'keepBlankRows'>>(
  options: Options,
  schema: RowSchema | undefined,
): Options {
  const lossless = options.lossless ?? schema?.readerDefaults?.lossless;
  const keepBlankRows = options.keepBlankRows ?? (lossless && schema?.readerDefaults?.keepBlankRows);
  return { ...options, lossless, keepBlankRows };
}
