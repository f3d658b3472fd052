import type { FieldError } from '../core/errors.js';

/** The type of a single value. `decimal` is a number that is kept as exact text. */
export type ScalarKind = 'string' | 'integer' | 'number' | 'boolean' | 'date' | 'bigint' | 'decimal' | 'other';

/** The bounds of a value, under the names that JSON Schema gives them. */
export interface FieldLimits {
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
}

/** The user's own code that makes a field's value from its cell. */
export interface FieldTransform {
  /** True when the code expects the cell converted to the field's kind. Otherwise it gets the cell's text. */
  readonly convertsFirst: boolean;
  /** `cells` holds the whole record, under the names of its columns and under those of its fields. */
  apply(value: unknown, cells: object): unknown;
}

/** One property of a row, or one parameter of a job. */
export interface Field {
  readonly name: string;
  /** The name of the field's column, if it is declared apart from the field's own name. Both names match. */
  readonly columnName?: string;
  readonly description?: string;
  readonly kind: ScalarKind | 'array';
  /** The kind of an array's elements. */
  readonly elementKind?: ScalarKind;
  /** True for a string that holds a date, so that a cell like `31.12.2020` is rewritten in ISO 8601. */
  readonly isIsoDateText?: boolean;
  /** True when the field may be left out. */
  readonly optional: boolean;
  /** Whether the field takes null. By default an optional one does. If it does not, an empty cell leaves it out. */
  readonly nullable?: boolean;
  /** True for an optional field that may be absent, but is read like a required one where it is there. */
  readonly needsValueIfPresent?: boolean;
  /** What empty text is read as under `lossless`. By default it stays text in a field that takes text as it is. */
  readonly emptyText?: unknown;
  /** Matches the cells that are kept as text although the field's kind cannot read them, such as `NaN` or `infinity`. */
  readonly specialValues?: RegExp;
  /** The value of the field when it is left out. */
  readonly default: unknown;
  /** The allowed values. For an array, they are those of its elements. */
  readonly choices?: readonly unknown[];
  /** They only describe the field. It is `RowSchema.validate` that enforces them. */
  readonly limits?: FieldLimits;
  readonly transform?: FieldTransform;
}

/** The result of validating a row that breaks a rule. */
export class ValidationFailure {
  constructor(readonly errors: readonly FieldError[]) {}
}

/**
 * Describes a row, or a job's parameters, without naming a validation library. Its users take a draft from `create`,
 * assign the converted values to it, and get the finished row from `validate`.
 */
export interface RowSchema<Row extends object = object> {
  /** What messages call the schema. */
  readonly name: string;
  /** The order is that of the columns in a file without a header. */
  readonly fields: readonly Field[];
  /** True when the library has sorted the fields, so that their order says nothing about the columns. */
  readonly hasSortedFields?: boolean;
  /** The fields that a `columnMap` has chosen for the file's columns, and null for those that it leaves out. */
  readonly mappedFields?: ReadonlyMap<string, Field | null>;
  /** The defaults of a reader's options for these rows. */
  readonly readerDefaults?: { readonly lossless: boolean; readonly keepBlankRows: boolean };
  /** True when nested values are written as JSON again, so that a long number in them must stay a number. */
  readonly keepsNestedJson?: boolean;
  /** Returns a new draft. It holds the defaults, unless `validate` adds them. */
  create(): object;
  /** Returns the finished row, which may be the draft itself or a new object. */
  validate(draft: object): Row | ValidationFailure;
  /** Returns the row of a draft that was valid when it was stored. It is absent where a draft is its own row. */
  revive?(draft: object): object;
  /** Returns a `validate` that is prepared for many rows. Throws if the schema has a rule that a reader cannot run. */
  compileValidator(): (draft: object) => Row | ValidationFailure;
  /** Lists what else is wrong with a draft that lacks the values of its unreadable cells. It never throws. */
  validateIncomplete(draft: object): readonly FieldError[];
  /** Runs the user's transforms over values that are already converted, as a job's parameters are. */
  transformValues(values: Readonly<Record<string, unknown>>): Record<string, unknown>;
  /** The schema of the objects in a field, if they have one. It is the same object each time, as schemas can recurse. */
  nestedSchemaOf(field: Field): RowSchema | undefined;
}
