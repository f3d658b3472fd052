import { InvalidRecordError, type FieldError, type RecordError } from '../../../core/errors.js';
import { isPlainObject } from '../../../core/json.js';
import { BadRecord } from '../../../core/reader.js';
import { candidatesFor, quote } from '../../../schema/column-names.js';
import { fieldsOf, ruleMetadataOf, type Field, type RowClass } from '../../../schema/class-validator/fields.js';
import { rowMapper, type Conventions, type RowOptions } from '../../../schema/row-mapper.js';
import { declaredTypeOf, transformOf } from '../../../schema/class-validator/transforms.js';
import type { Conversion } from './converting-reader.js';

const REMEMBERED_SHAPES = 500;
const REMEMBERED_SHAPE_LENGTH = 10_000;
const MAX_ERRORS = 50;
const NAMED_UNUSED_KEYS = 20;

export type Document = Record<string, unknown>;
/** For each property of a row class, the keys of a document that fit it. */
type Shape = readonly { readonly field: Field; readonly keys: readonly string[] }[];

export interface DocumentSource {
  readonly name: string;
  readonly warn: (message: string) => void;
  /** Adjusts a member to the property that it is for. */
  readonly valueFor?: (field: Field, key: string, value: unknown) => unknown;
}

/** Makes instances of `row` from objects, and instances of their `@Type` from the objects inside them. */
export function documentConversion<Row extends object>(
  row: RowClass<Row>,
  options: RowOptions,
  source: DocumentSource,
  known = new Map<RowClass, Pick<Conversion<Document, object, Conventions>, 'convert'>>(),
): Conversion<Document, Row, Conventions> {
  const { name, warn, valueFor = (_field, _key, value) => value } = source;
  const fields = fieldsOf(row);
  const mapper = rowMapper({ ...options, row }, { name, columns: fields.map((field) => field.name), warn });
  const shapeOf = shapeFinder(row, (key) => warn(`${name}: did not use ${quote(key)}`));
  const cellsOf = (document: Document, shape: Shape) =>
    shape.map(({ field, keys: [key] }) => (key === undefined ? undefined : valueFor(field, key, document[key])));
  const nested = fields.flatMap((field, index) => {
    const type = transformOf(row, field.name) ? undefined : declaredTypeOf(row, field.name);
    return type && ruleMetadataOf(type).length > 0 ? [{ path: field.name, index, type }] : [];
  });

  function instanceOf(type: RowClass, value: unknown, path: string, errors: FieldError[]): unknown {
    if (Array.isArray(value)) return value.map((each, index) => instanceOf(type, each, `${path}.${index}`, errors));
    if (!isPlainObject(value)) return value;
    if (!known.has(type)) known.set(type, documentConversion(type, options, source, known));
    const instance = known.get(type)!.convert(value);
    if (!(instance instanceof BadRecord)) return instance;
    for (const { field, message } of (instance.error as RecordError).errors) {
      errors.push({ field: field === null ? path : `${path}.${field}`, message });
    }
    return undefined;
  }

  return {
    survey: (documents, saved) =>
      mapper.survey(async function* () {
        for await (const batch of documents()) yield batch.map((document) => cellsOf(document, shapeOf(document)));
      }, saved),
    convert(document) {
      const shape = shapeOf(document);
      const cells = cellsOf(document, shape);
      const errors = shapeErrors(shape, cells);
      for (const { path, index, type } of nested) cells[index] = instanceOf(type, cells[index], path, errors);
      return errors.length > 0 ? new BadRecord(new InvalidRecordError(errors.slice(0, MAX_ERRORS))) : mapper.map(cells);
    },
  };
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

function shapeErrors(shape: Shape, cells: readonly unknown[]): FieldError[] {
  const errors: FieldError[] = [];
  shape.forEach(({ field, keys }, index) => {
    if (keys.length <= 1 && (field.optional || (cells[index] !== undefined && cells[index] !== null))) return;
    const message = keys.length > 1 ? `is given as both ${keys.slice(0, 2).map(quote).join(' and ')}` : 'is missing';
    errors.push({ field: field.name, message });
  });
  return errors;
}
