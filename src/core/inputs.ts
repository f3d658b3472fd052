/** A column that a job wants in its file. */
export interface WantedColumn {
  readonly name: string;
  /** Such as `string`, `integer`, `decimal`, `date` or `boolean`. */
  readonly type: string;
  /** Whether the file must have the column. Its cells may still be allowed to be empty. */
  readonly required: boolean;
}

/** What a reader found at the start of an uploaded file. Lists are empty where it did not get that far. */
export interface InputDescription {
  /** The name of the upload. */
  readonly file: string;
  /** The sheets of a workbook. Other formats have none. */
  readonly sheets: readonly string[];
  /** The sheet that was read. */
  readonly sheet: string | null;
  /** The file's own names for its columns. */
  readonly columns: readonly string[];
  /** The first rows, each with a cell for each column. Long cells are cut. */
  readonly sample: readonly (readonly string[])[];
  /** The columns that the reader looked for, if it has a row class or a schema. */
  readonly wanted: readonly WantedColumn[];
  /** The job's name for each of the file's columns that has one. */
  readonly mapping: Readonly<Record<string, string>>;
  /** A value for the parameter `columnMap`, or an empty object. It is never applied unless it is sent. */
  readonly suggestedMap: Readonly<Record<string, string>>;
}

/** A reader's description of a file, on its way to the repository. */
export interface InputReport extends InputDescription {
  readonly sha256: string;
  /** The `columnMap` that the reader was given, if the header then had every column that it needs. */
  readonly acceptedMap?: Readonly<Record<string, string>>;
}
