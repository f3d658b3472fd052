import { classValidatorSchemaOf } from './class-validator/class-validator-schema.js';
import type { RowClass } from './row-options.js';
import type { RowSchema } from './row-schema.js';

/**
 * Turns what the user gave as a reader's `row`, or as a job's `parameters`, into a `RowSchema`. This is the only place
 * that chooses a validation library, so another library needs a folder of its own and a branch here.
 */
export function rowSchemaOf<Row extends object>(row: RowClass<Row> | undefined): RowSchema<Row> | undefined {
  return row ? classValidatorSchemaOf(row) : undefined;
}
