import type { StandardSchema } from '../core/standard-schema.js';

/** A class whose properties carry class-validator decorators. */
export type RowClass<Row extends object = object> = new () => Row;

/** What describes and validates a row: a class-validator class, or a schema of zod, valibot or ArkType. */
export type RowType<Row extends object = object> = RowClass<Row> | StandardSchema<Row>;

/** From a file's column names to the job's, as an object or as its JSON. Null or empty text leaves a column out. */
export type ColumnMap = string | Readonly<Record<string, string | null>>;

/** How cells become items. */
export interface RowOptions<Row extends object = object> {
  /** Items are validated instances of this class, or outputs of this schema. Without it, records of the cells. */
  readonly row?: RowType<Row>;
  /** Optional properties whose column must be there all the same, so that a misspelt heading cannot empty them. */
  readonly requiredColumns?: readonly string[];
  /** For CSV, workbooks, JSON and XML: `{"Employee ID": "id"}`. Columns that it does not name match by their names. */
  readonly columnMap?: ColumnMap;
  /** `.` or `,`. Found for each column when absent. */
  readonly decimalSeparator?: string;
  /** Such as `dd/MM/yyyy`, or `serial` for a spreadsheet's day numbers. Found for each column when absent. */
  readonly dateFormat?: string;
  /** False keeps the spaces around the text properties of a row class. */
  readonly trim?: boolean;
  /**
   * Tells null from empty text, and reads back what a writer with `lossless` wrote. In a table, a cell with nothing in it
   * is null and `""` is empty text. Default: true for a class from `rowClassOf`, and otherwise false.
   */
  readonly lossless?: boolean;
  /**
   * Reads a table's row without any value as a record. Default: true for a class from `rowClassOf` whose table takes
   * null in every column, and otherwise false.
   */
  readonly keepBlankRows?: boolean;
}

/** A reader's options as its inner parts see them. They get a `RowSchema` in place of `row`. */
export type WithoutRow<Options> = Omit<Options, 'row'>;
