import { InvalidRecordError, type FieldError, type RecordError } from '../../../core/errors.js';
import { isPlainObject } from '../../../core/json.js';
import { BadRecord } from '../../../core/reader.js';
import { quoteForMessage } from '../../../schema/records/column-names.js';
import type { RowOptions, WithoutRow } from '../../../schema/row-options.js';
import type { Field, RowSchema } from '../../../schema/row-schema.js';
import { withSchemaDefaults } from '../../../schema/row-schema-of.js';
import { withMappedFields } from '../../../schema/rows/column-map.js';
import { findCandidateColumns } from '../../../schema/rows/column-matching.js';
import { rowMapper, type Conventions } from '../../../schema/rows/row-mapper.js';
import { takesNull } from '../../../schema/values/cell-reader.js';
import type { Conversion } from './converting-reader.js';

/** Limits on the cache of shapes: how many it holds, and how long the list of keys of one may be. */
const MAX_CACHED_SHAPES = 500;
const MAX_CACHED_SHAPE_LENGTH = 10_000;
const MAX_ERRORS = 50;
const MAX_UNUSED_KEY_WARNINGS = 20;

/** A record whose members have names, as JSON and XML give it. */
export type Document = Record<string, unknown>;
/** For each field of a schema, the keys of a document that fit it. */
type Shape = readonly { readonly field: Field; readonly keys: readonly string[] }[];

/** The file that documents come from. */
export interface DocumentSource {
  readonly name: string;
  readonly warn: (message: string) => void;
  /** Adjusts a member to the property that it is for. */
  readonly valueFor?: (field: Field, key: string, value: unknown) => unknown;
}

/** Makes rows of `schema` from objects, and rows of the nested schemas from the objects inside them. */
export function documentConversion<Row extends object>(
  schema: RowSchema<Row>,
  options: WithoutRow<RowOptions>,
  source: DocumentSource,
  // A nested schema gets its conversion at first use, since a schema may contain itself.
  nestedConversions = new Map<RowSchema, Pick<Conversion<Document, object, Conventions>, 'convert'>>(),
): Conversion<Document, Row, Conventions> {
  const { name, warn, valueFor = (_field, _key, value) => value } = source;
  const { fields } = schema;
  // The keys are matched for each shape, so the mapper gets the cells under the fields' own names.
  const mapper = rowMapper(withMappedFields(schema, undefined), withSchemaDefaults(options, schema), {
    name,
    columns: fields.map((field) => field.name),
    warn,
  });
  const shapeOf = shapeFinder(schema, (key) => warn(`${name}: did not use ${quoteForMessage(key)}`));
  const cellsOf = (document: Document, shape: Shape) =>
    shape.map(({ field, keys }) => (keys.length === 0 ? undefined : valueFor(field, keys[0]!, document[keys[0]!])));
  const nested = fields.flatMap((field, index) => {
    const nestedSchema = schema.nestedSchemaOf(field);
    return nestedSchema ? [{ path: field.name, index, nestedSchema }] : [];
  });

  /** Converts a nested object, or each one in an array. What is wrong with it is added to `errors`. */
  function convertNested(nestedSchema: RowSchema, value: unknown, path: string, errors: FieldError[]): unknown {
    if (Array.isArray(value)) {
      return value.map((each, index) => convertNested(nestedSchema, each, `${path}.${index}`, errors));
    }
    if (!isPlainObject(value)) {
      return value;
    }
    if (!nestedConversions.has(nestedSchema)) {
      nestedConversions.set(nestedSchema, documentConversion(nestedSchema, options, source, nestedConversions));
    }
    const instance = nestedConversions.get(nestedSchema)!.convert(value);
    if (!(instance instanceof BadRecord)) {
      return instance;
    }
    for (const { field, message } of (instance.error as RecordError).errors) {
      errors.push({ field: field === null ? path : `${path}.${field}`, message });
    }
    return undefined;
  }

  return {
    survey: (documents, saved) =>
      mapper.survey(async function* () {
        for await (const batch of documents()) {
          yield batch.map((document) => cellsOf(document, shapeOf(document)));
        }
      }, saved),
    convert(document) {
      const shape = shapeOf(document);
      const cells = cellsOf(document, shape);
      const errors = shapeErrors(shape, cells);
      for (const { path, index, nestedSchema } of nested) {
        cells[index] = convertNested(nestedSchema, cells[index], path, errors);
      }
      return errors.length > 0 ? new BadRecord(new InvalidRecordError(errors.slice(0, MAX_ERRORS))) : mapper.map(cells);
    },
  };
}

/** Matches keys to properties as a table's columns are matched, once for each list of keys. */
function shapeFinder(schema: RowSchema, onUnused: (key: string) => void): (document: Document) => Shape {
  const shapes = new Map<string, Shape>();
  const unused = new Set<string>();
  let last: { keys: readonly string[]; shape: Shape } | undefined;
  const match = (keys: string[]): Shape => {
    const shape = findCandidateColumns(schema, keys).map(({ field, indexes }) => ({
      field,
      keys: indexes.map((index) => keys[index]!),
    }));
    for (const key of keys) {
      if (unused.size === MAX_UNUSED_KEY_WARNINGS) {
        break;
      }
      const isUsed = schema.mappedFields?.has(key) || shape.some((entry) => entry.keys.includes(key));
      if (isUsed || unused.has(key)) {
        continue;
      }
      unused.add(key);
      onUnused(key);
    }
    return shape;
  };
  return (document) => {
    const keys = Object.keys(document);
    if (last?.keys.length === keys.length && last.keys.every((key, index) => key === keys[index])) {
      return last.shape;
    }
    const id = JSON.stringify(keys);
    last = { keys, shape: shapes.get(id) ?? match(keys) };
    if (shapes.size < MAX_CACHED_SHAPES && id.length < MAX_CACHED_SHAPE_LENGTH) {
      shapes.set(id, last.shape);
    }
    return last.shape;
  };
}

/** The errors of required fields that have no value, and of fields that two keys fit. */
function shapeErrors(shape: Shape, cells: readonly unknown[]): FieldError[] {
  const errors: FieldError[] = [];
  for (let index = 0; index < shape.length; index++) {
    const { field, keys } = shape[index]!;
    if (keys.length > 1) {
      errors.push({
        field: field.name,
        message: `is given as both ${keys.slice(0, 2).map(quoteForMessage).join(' and ')}`,
      });
    } else if ((cells[index] === undefined && !field.optional) || (cells[index] === null && !takesNull(field))) {
      errors.push({ field: field.name, message: 'is missing' });
    }
  }
  return errors;
}
