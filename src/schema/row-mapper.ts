import { FatalError, InvalidRecordError, type FieldError } from '../core/errors.js';
import { BadRecord } from '../core/reader.js';
import { setterOf } from './accessors.js';
import { CellReader, KEEP_DEFAULT } from './values/cell-reader.js';
import { matchColumns, uniqueNames } from './column-names.js';
import { recordMaker } from './column-order.js';
import { surveyColumns, type RowBatches } from '../connectors/files/table/column-survey.js';
import { Unreadable } from './values/convention.js';
import { dateOrderOf } from './values/date-format.js';
import type { RowClass } from './class-validator/fields.js';
import { compileChecks, describeFailures, describePartialFailures } from './class-validator/row-checks.js';
import { trimSpaces } from './values/trim.js';

/** How cells become items. */
export interface RowOptions<Row extends object = object> {
  /** A class-validator class. Items are then validated instances of it; without it, records of the cells as they are. */
  readonly row?: RowClass<Row>;
  /** Optional properties whose column must be there all the same, so that a misspelt heading cannot empty them. */
  readonly requiredColumns?: readonly string[];
  /** `.` or `,`. Found for each column when absent. */
  readonly decimalSeparator?: string;
  /** Such as `dd/MM/yyyy`, or `serial` for a spreadsheet's day numbers. Found for each column when absent. */
  readonly dateFormat?: string;
  /** False keeps the spaces around the text properties of a row class. */
  readonly trim?: boolean;
}

export interface RowSource {
  /** The file's name, for messages. */
  readonly name: string;
  /** The column names as they stand in the file. */
  readonly columns: readonly string[];
  readonly delimiter?: string;
  readonly warn: (message: string) => void;
}

/** The decimal mark or date order of each column. Keep it in the checkpoint, so that a restart need not look again. */
export type Conventions = { readonly [property: string]: string | undefined };

export interface RowMapper<Row> {
  /**
   * Looks at the first rows, and further while a column has only cells like `03/04/2020`. Throws if that stays so.
   * `rows` is not called when there is nothing to find out, or with `saved`. Without a survey such cells are rejected.
   */
  survey(rows: () => RowBatches, saved?: Conventions): Promise<Conventions>;
  /** Cells are text, or values that came with a type (numbers, booleans, dates, null). */
  map(cells: readonly unknown[]): Row | BadRecord;
}

/** Resolves, once, how the cells under `source.columns` become items. Throws when a required column is missing. */
export function rowMapper<Row extends object = Record<string, string>>(
  options: RowOptions<Row>,
  source: RowSource,
): RowMapper<Row> {
  const { row } = options;
  if (!row) {
    const names = uniqueNames(source.columns);
    const renamed = names.filter((name, index) => name !== trimSpaces(source.columns[index]!));
    if (renamed.length > 0) {
      source.warn(
        `${source.name}: empty or repeated column names became ${renamed.slice(0, 10).join(', ')}${renamed.length > 10 ? ' and so on' : ''}`,
      );
    }
    return { survey: () => Promise.resolve({}), map: recordMaker(names) as (cells: readonly unknown[]) => Row };
  }
  const readers = cellReadersFor(row, options, source);
  return {
    survey: (rows, saved) => surveyColumns(readers, rows, saved, source.name),
    map: instanceMaker(row, readers, uniqueNames(source.columns)),
  };
}

function cellReadersFor(row: RowClass, options: RowOptions, source: RowSource): CellReader[] {
  const { decimalSeparator: decimalMark, dateFormat, trim = true } = options;
  if (decimalMark !== undefined && decimalMark !== '.' && decimalMark !== ',') {
    throw new FatalError(`decimalSeparator must be "." or ",", not "${decimalMark}".`);
  }
  const dateOrder = dateFormat ? dateOrderOf(dateFormat) : undefined;
  if (dateFormat && !dateOrder) throw new FatalError(`dateFormat "${dateFormat}" is not a format like dd/MM/yyyy.`);
  const { name, columns, delimiter } = source;
  const matches = matchColumns(row, columns, name, source.warn, options.requiredColumns);
  const guarded = columns.at(-1) === 'error' && matches.every(({ index }) => index < columns.length - 1);
  return matches.map(({ field, index }) => {
    const said = new Set<string>();
    const warn = (message: string) => {
      if (!said.has(message)) source.warn(`${name}, ${field.name}: ${message}`);
      said.add(message);
    };
    return new CellReader(row, field, index, { decimalMark, dateOrder, delimiter, trim, guarded, warn });
  });
}

function instanceMaker<Row extends object>(type: RowClass<Row>, readers: readonly CellReader[], columns: string[]) {
  const passes = compileChecks(type);
  const setters = readers.map(({ name }) => setterOf(name));
  // `@Transform` is handed all cells: under their columns' names, and under their properties'.
  const toPlain = readers.some((reader) => reader.transform) ? recordMaker<unknown>(columns) : undefined;
  return (cells: readonly unknown[]): Row | BadRecord => {
    const row = new type();
    const plain = toPlain?.(cells);
    if (plain) for (const { name, index } of readers) plain[name] = cells[index];
    let errors: FieldError[] | undefined;
    for (let at = 0; at < readers.length; at++) {
      const reader = readers[at]!;
      const cell = cells[reader.index];
      const value = plain ? reader.readTransformed(cell, plain) : reader.read(cell);
      if (value instanceof Unreadable) (errors ??= []).push({ field: reader.name, message: value.message });
      else if (value !== KEEP_DEFAULT) setters[at]!(row, value);
    }
    if (!errors && passes(row)) return row;
    return new BadRecord(new InvalidRecordError(errors ? withOtherFailures(errors, row) : describeFailures(row)));
  };
}

function withOtherFailures(errors: readonly FieldError[], row: object): FieldError[] {
  const unread = new Set(errors.map(({ field }) => field));
  return [...errors, ...describePartialFailures(row).filter(({ field }) => !unread.has(field))];
}
