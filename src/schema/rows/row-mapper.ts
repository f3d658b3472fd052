import { FatalError, InvalidRecordError, type FieldError } from '../../core/errors.js';
import { BadRecord } from '../../core/reader.js';
import { setterOf } from '../records/accessors.js';
import { uniqueNames } from '../records/column-names.js';
import { recordMaker } from '../records/column-order.js';
import type { RowOptions, WithoutRow } from '../row-options.js';
import { ValidationFailure, type RowSchema } from '../row-schema.js';
import { CellReader, KEEP_DEFAULT } from '../values/cell-reader.js';
import { Unreadable } from '../values/convention.js';
import { dateOrderOf } from '../values/date-format.js';
import { trimSpaces } from '../values/trim.js';
import { matchColumns } from './column-matching.js';
import { surveyColumns, type RowBatches } from './column-survey.js';

const MAX_LISTED_RENAMES = 10;

/** The table whose rows are mapped. */
export interface RowSource {
  /** The file's name, for messages. */
  readonly name: string;
  /** The column names as they stand in the file. */
  readonly columns: readonly string[];
  /** Without a schema: the property for each column, and null for one that is left out. By default its own name. */
  readonly properties?: readonly (string | null)[];
  readonly delimiter?: string;
  /** The file holds dates as numbers, so the spelling of their text is the reader's and not the author's. */
  readonly hasDateCells?: boolean;
  readonly warn: (message: string) => void;
}

/** The decimal mark or date order of each column. Keep it in the checkpoint, so that a restart need not look again. */
export type Conventions = { readonly [property: string]: string | undefined };

/** Turns the rows of one table into items. */
export interface RowMapper<Row> {
  /**
   * Finds each column's convention from the first rows. It reads further while a column has only ambiguous cells like
   * `03/04/2020`, and throws if that stays so. Without a survey such cells are rejected.
   * `rows` is not called when there is nothing to find out, or when `saved` is given.
   */
  survey(rows: () => RowBatches, saved?: Conventions): Promise<Conventions>;
  /** Cells are text, or values that came with a type (numbers, booleans, dates, null). */
  map(cells: readonly unknown[]): Row | BadRecord;
}

/**
 * Works out, once, how the cells under `source.columns` become items. Without a schema, items are plain records of
 * the cells. Throws when a required column is missing.
 */
export function rowMapper<Row extends object = Record<string, string>>(
  schema: RowSchema<Row> | undefined,
  options: WithoutRow<RowOptions>,
  source: RowSource,
): RowMapper<Row> {
  if (!schema) {
    return plainRecordMapper(source) as RowMapper<Row>;
  }
  const readers = createCellReaders(schema, options, source);
  return {
    survey: (rows, saved) => surveyColumns(readers, rows, saved, source.name),
    map: createRowConverter(schema, readers, uniqueNames(source.columns)),
  };
}

function plainRecordMapper(source: RowSource): RowMapper<object> {
  const names = uniqueNames(source.columns);
  const changedNames = names.filter((name, index) => name !== trimSpaces(source.columns[index]!));
  if (changedNames.length > 0) {
    const listed = changedNames.slice(0, MAX_LISTED_RENAMES).join(', ');
    const rest = changedNames.length > MAX_LISTED_RENAMES ? ' and so on' : '';
    source.warn(`${source.name}: empty or repeated column names became ${listed}${rest}`);
  }
  const properties = source.properties ?? names;
  const keptIndexes = properties.flatMap((name, index) => (name === null ? [] : [index]));
  const makeRecord = recordMaker<unknown>(properties.filter((name) => name !== null));
  const makeFromKept = (cells: readonly unknown[]) => makeRecord(keptIndexes.map((index) => cells[index]));
  return { survey: () => Promise.resolve({}), map: properties.includes(null) ? makeFromKept : makeRecord };
}

/** Makes a reader for each field that has a column. */
function createCellReaders(schema: RowSchema, options: WithoutRow<RowOptions>, source: RowSource): CellReader[] {
  const { decimalSeparator: decimalMark, dateFormat, trim = true, lossless = false } = options;
  if (decimalMark !== undefined && decimalMark !== '.' && decimalMark !== ',') {
    throw new FatalError(`decimalSeparator must be "." or ",", not "${decimalMark}".`);
  }
  const dateOrder = dateFormat ? dateOrderOf(dateFormat) : undefined;
  if (dateFormat && !dateOrder) {
    throw new FatalError(`dateFormat "${dateFormat}" is not a format like dd/MM/yyyy.`);
  }
  const { name, columns, delimiter, hasDateCells } = source;
  const matches = matchColumns(schema, columns, name, source.warn, options.requiredColumns);
  const isRejectsDownload = columns.at(-1) === 'error' && matches.every(({ index }) => index < columns.length - 1);
  return matches.map(({ field, index }) => {
    const givenWarnings = new Set<string>();
    const warn = (message: string) => {
      if (!givenWarnings.has(message)) {
        source.warn(`${name}, ${field.name}: ${message}`);
      }
      givenWarnings.add(message);
    };
    return new CellReader(field, index, {
      decimalMark,
      dateOrder,
      delimiter,
      trim,
      lossless,
      isRejectsDownload,
      hasDateCells,
      warn,
    });
  });
}

/** Returns the function that converts and validates one row. It runs for every record. */
function createRowConverter<Row extends object>(
  schema: RowSchema<Row>,
  readers: readonly CellReader[],
  columns: readonly string[],
): RowMapper<Row>['map'] {
  const validate = schema.compileValidator();
  const setters = readers.map(({ name }) => setterOf(name));
  const hasTransforms = readers.some((reader) => reader.transform);
  const makeRecord = hasTransforms ? recordMaker<unknown>(columns) : undefined;
  return (cells) => {
    const draft = schema.create();
    // A transform is handed all cells, under the names of their columns and under those of their fields.
    const cellsByName = makeRecord?.(cells);
    if (cellsByName) {
      for (const { name, index } of readers) {
        cellsByName[name] = cells[index];
      }
    }
    let cellErrors: FieldError[] | undefined;
    for (let position = 0; position < readers.length; position++) {
      const reader = readers[position]!;
      const cell = cells[reader.index];
      const value = cellsByName ? reader.readTransformed(cell, cellsByName) : reader.read(cell);
      if (value instanceof Unreadable) {
        cellErrors ??= [];
        cellErrors.push({ field: reader.name, message: value.message });
      } else if (value !== KEEP_DEFAULT) {
        setters[position]!(draft, value);
      }
    }
    if (cellErrors) {
      return rejectUnreadableRow(schema, draft, cellErrors);
    }
    const result = validate(draft);
    return result instanceof ValidationFailure ? new BadRecord(new InvalidRecordError(result.errors)) : result;
  };
}

/** The reject also lists the rules that the readable cells break, so that the row can be corrected in one go. */
function rejectUnreadableRow(schema: RowSchema, draft: object, cellErrors: readonly FieldError[]): BadRecord {
  const unreadableFields = new Set(cellErrors.map(({ field }) => field));
  const ruleErrors = schema.validateIncomplete(draft).filter(({ field }) => !unreadableFields.has(field));
  return new BadRecord(new InvalidRecordError([...cellErrors, ...ruleErrors]));
}
