import { InvalidRecordError, type FieldError } from '../../core/errors.js';
import type { Json } from '../../core/json.js';
import { BadRecord, type ItemReader } from '../../core/reader.js';
import { candidatesFor, quote } from '../../schema/column-names.js';
import { fieldsOf, type Field, type RowClass } from '../../schema/fields.js';
import { rowMapper, type Conventions, type RowOptions } from '../../schema/row-mapper.js';
import type { InputFile } from '../text/input-file.js';
import { convertingReader, type Conversion } from './converting-reader.js';
import { scanningReader, type RecordOptions, type TextFormat } from './scanning-reader.js';

const REMEMBERED_SHAPES = 500;
const REMEMBERED_SHAPE_LENGTH = 10_000;
const NAMED_UNUSED_KEYS = 20;

type Document = Record<string, unknown>;
/** For each property of a row class, the keys of a document that fit it. */
type Shape = readonly { readonly field: Field; readonly keys: readonly string[] }[];

export interface DocumentFormat<State extends Json> extends TextFormat<Document, State> {
  /** Adjusts a member to the property that it is for. */
  readonly valueFor?: (field: Field, key: string, value: unknown) => unknown;
}

/** Reads a format whose records name their own members, as objects or as instances of `row`. */
export function documentReader<Row extends object, State extends Json>(
  input: InputFile,
  options: RecordOptions & RowOptions<Row>,
  format: DocumentFormat<State>,
): ItemReader<Row> {
  const { row } = options;
  if (!row) return scanningReader(input, options, format) as ItemReader<Row>;
  return convertingReader(
    input,
    (file) => scanningReader(file, options, format),
    (name, warn): Conversion<Document, Row, Conventions> => {
      const mapper = rowMapper(options, { name, columns: fieldsOf(row).map((field) => field.name), warn });
      const shapeOf = shapeFinder(row, (key) => warn(`${name}: did not use ${quote(key)}`));
      const { valueFor = (_field, _key, value) => value } = format;
      const cellsOf = (document: Document, shape: Shape) =>
        shape.map(({ field, keys: [key] }) => (key === undefined ? undefined : valueFor(field, key, document[key])));
      return {
        survey: (documents, saved) =>
          mapper.survey(async function* () {
            for await (const batch of documents()) yield batch.map((document) => cellsOf(document, shapeOf(document)));
          }, saved),
        convert(document) {
          const shape = shapeOf(document);
          const cells = cellsOf(document, shape);
          const errors = shapeErrors(shape, cells);
          return errors ? new BadRecord(new InvalidRecordError(errors)) : mapper.map(cells);
        },
      };
    },
  );
}

/** Matches keys to properties as a table's columns are matched, once for each list of keys. */
function shapeFinder(row: RowClass, onUnused: (key: string) => void): (document: Document) => Shape {
  const shapes = new Map<string, Shape>();
  const unused = new Set<string>();
  let last: { keys: readonly string[]; shape: Shape } | undefined;
  const match = (keys: string[]): Shape => {
    const shape = candidatesFor(row, keys).map(({ field, indexes }) => ({ field, keys: indexes.map((i) => keys[i]!) }));
    for (const key of keys) {
      if (unused.size === NAMED_UNUSED_KEYS || unused.has(key) || shape.some((it) => it.keys.includes(key))) continue;
      unused.add(key);
      onUnused(key);
    }
    return shape;
  };
  return (document) => {
    const keys = Object.keys(document);
    if (last?.keys.length === keys.length && last.keys.every((key, index) => key === keys[index])) return last.shape;
    const id = JSON.stringify(keys);
    last = { keys, shape: shapes.get(id) ?? match(keys) };
    if (shapes.size < REMEMBERED_SHAPES && id.length < REMEMBERED_SHAPE_LENGTH) shapes.set(id, last.shape);
    return last.shape;
  };
}

function shapeErrors(shape: Shape, cells: readonly unknown[]): FieldError[] | undefined {
  let errors: FieldError[] | undefined;
  shape.forEach(({ field, keys }, index) => {
    if (keys.length <= 1 && (field.optional || (cells[index] !== undefined && cells[index] !== null))) return;
    const message = keys.length > 1 ? `is given as both ${keys.slice(0, 2).map(quote).join(' and ')}` : 'is missing';
    (errors ??= []).push({ field: field.name, message });
  });
  return errors;
}
