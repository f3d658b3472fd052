import { FatalError } from '../../core/errors.js';
import { isPlainObject } from '../../core/json.js';
import { listNames, quoteForMessage, uniqueNames } from '../records/column-names.js';
import type { ColumnMap } from '../row-options.js';
import type { Field, RowSchema } from '../row-schema.js';
import { trimSpaces } from '../values/trim.js';
import { headingOf } from './wanted-columns.js';

export const COLUMN_MAP_RULE = `must be a JSON object from the file's column names to the job's, such as {"Employee ID": "id"}`;

/** The job's name for each of the file's names that the map has. Null leaves the column out. */
export type ColumnTargets = ReadonlyMap<string, string | null>;

/** Reads the option `columnMap`, which a form sends as JSON text. Returns undefined if it is no such map. */
export function parseColumnMap(given: unknown): ColumnTargets | undefined {
  let map = given;
  if (typeof given === 'string') {
    try {
      map = JSON.parse(given);
    } catch {
      return undefined;
    }
  }
  if (!isPlainObject(map)) {
    return undefined;
  }
  const targets = new Map<string, string | null>();
  for (const [column, target] of Object.entries(map)) {
    if (typeof target !== 'string' && target !== null) {
      return undefined;
    }
    targets.set(trimSpaces(column), target === '' ? null : target);
  }
  return targets;
}

/** Like `parseColumnMap`, but it throws for a malformed map, and gives an empty one for none. */
export function columnTargetsOf(given: ColumnMap | undefined): ColumnTargets {
  const targets = parseColumnMap(given || {});
  if (!targets) {
    throw new FatalError(`columnMap ${COLUMN_MAP_RULE}.`);
  }
  return targets;
}

/** Makes a schema's fields go by the file's names, wherever columns are matched. */
export function withColumnMap<Row extends object>(schema: RowSchema<Row>, targets: ColumnTargets): RowSchema<Row> {
  const fieldOf = (target: string): Field => {
    const { fields } = schema;
    const field = fields.find((each) => headingOf(each) === target) ?? fields.find(({ name }) => name === target);
    if (!field) {
      const names = listNames(fields.map(headingOf));
      throw new FatalError(`columnMap names ${quoteForMessage(target)}, but the job's columns are ${names}.`);
    }
    return field;
  };
  const entries = [...targets].map(([column, target]) => [column, target === null ? null : fieldOf(target)] as const);
  return targets.size === 0 ? schema : withMappedFields(schema, new Map(entries));
}

/** A schema's methods are on its prototype, so it cannot be spread. */
export function withMappedFields<Row extends object>(
  schema: RowSchema<Row>,
  mappedFields: RowSchema['mappedFields'],
): RowSchema<Row> {
  return Object.create(schema, { mappedFields: { value: mappedFields } }) as RowSchema<Row>;
}

/** The names of a table's columns in items without a schema. A column that is left out has none. */
export function renameColumns(header: readonly string[], targets: ColumnTargets, fileName: string): (string | null)[] {
  const columns = uniqueNames(header);
  const unknown = [...targets].find(([column, target]) => target !== null && !columns.includes(column));
  if (unknown) {
    throw unknownColumnError(unknown[0], columns, fileName);
  }
  const names = columns.map((column) => (targets.has(column) ? (targets.get(column) ?? null) : column));
  const repeated = [...targets.values()].find((name) => name && names.indexOf(name) !== names.lastIndexOf(name));
  if (repeated) {
    throw new FatalError(`With this columnMap, ${fileName} has two columns named ${quoteForMessage(repeated)}.`);
  }
  return names;
}

export function unknownColumnError(column: string, header: readonly string[], fileName: string): FatalError {
  const columns = listNames(uniqueNames(header));
  return new FatalError(`columnMap names ${quoteForMessage(column)}, but the columns of ${fileName} are ${columns}.`);
}
