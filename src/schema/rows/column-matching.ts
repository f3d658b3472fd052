import { FatalError } from '../../core/errors.js';
import { listNames, quoteForMessage, uniqueNames } from '../records/column-names.js';
import type { Field, RowSchema } from '../row-schema.js';
import { SPELLINGS } from '../values/spellings.js';
import { trimSpaces } from '../values/trim.js';
import { unknownColumnError } from './column-map.js';
import { headingOf } from './wanted-columns.js';

/** A longer cell is not taken for the name of a column. */
const MAX_NAME_LENGTH = 500;
const WORDLESS_KINDS: readonly Field['kind'][] = ['integer', 'number', 'bigint', 'decimal', 'date'];

/** A field, and the index of its column. */
interface ColumnMatch {
  readonly field: Field;
  readonly index: number;
}

/** A field, and the indexes of the columns whose names fit it equally well. */
interface ColumnCandidates {
  readonly field: Field;
  indexes: number[];
}

/**
 * Finds the columns that fit each field best. A `columnMap` comes first, and a column that fits one field strictly cannot
 * fit another loosely.
 */
export function findCandidateColumns(schema: RowSchema, header: readonly string[]): ColumnCandidates[] {
  const { mappedFields } = schema;
  const fieldsOfColumns = mappedFields ? uniqueNames(header).map((name) => mappedFields.get(name)) : [];
  const indexesWhere = (test: (field: Field | null | undefined) => boolean) =>
    fieldsOfColumns.flatMap((field, index) => (test(field) ? [index] : []));
  const candidates = schema.fields.map((field): ColumnCandidates => ({
    field,
    indexes: indexesWhere((each) => each === field),
  }));
  const leftOutIndexes = indexesWhere((field) => field === null);
  // A download of rejects adds its column `error` also to a file that has one of its own.
  if (header.at(-1) === 'error' && header.indexOf('error') < header.length - 1) {
    leftOutIndexes.push(header.length - 1);
  }
  for (const normalize of SPELLINGS) {
    const takenIndexes = new Set([...leftOutIndexes, ...candidates.flatMap(({ indexes }) => indexes)]);
    const freeNames = header.map((name, index) =>
      takenIndexes.has(index) || name.length > MAX_NAME_LENGTH ? undefined : normalize(name),
    );
    for (const candidate of candidates.filter(({ indexes }) => indexes.length === 0)) {
      const { field } = candidate;
      const wantedNames = [field.name, field.columnName].map((name) => name && normalize(name));
      candidate.indexes = freeNames.flatMap((name, index) => (name && wantedNames.includes(name) ? [index] : []));
    }
  }
  return candidates;
}

/** Counts the fields that these cells would name if they were the header. */
export function countMatchingFields(schema: RowSchema, cells: readonly string[]): number {
  return findCandidateColumns(schema, cells).filter(({ indexes }) => indexes.length > 0).length;
}

/** The indexes of the columns whose fields take no words. */
export function findTypedColumns(schema: RowSchema | undefined, header: readonly string[]): number[] {
  const candidates = schema ? findCandidateColumns(schema, header) : [];
  return candidates.flatMap(({ field, indexes }) => (WORDLESS_KINDS.includes(field.kind) ? indexes : []));
}

/** Finds each field's column. Throws when a required one is missing, or when two columns fit equally well. */
export function matchColumns(
  schema: RowSchema,
  header: readonly string[],
  fileName: string,
  warn: (message: string) => void,
  requiredColumns: readonly string[] = [],
): ColumnMatch[] {
  const candidates = findCandidateColumns(schema, header);
  if (candidates.length === 0) {
    throw new FatalError(`${schema.name} has no properties with class-validator decorators.`);
  }
  assertMappedColumnsExist(schema, candidates, header, fileName, warn);
  const absentFields = candidates.filter(({ indexes }) => indexes.length === 0).map(({ field }) => field);
  const missingFields = absentFields.filter((field) => !field.optional || requiredColumns.includes(field.name));
  if (missingFields.length > 0) {
    const example = `{"Name in the file": ${quoteForMessage(headingOf(missingFields[0]!))}}`;
    let advice = `Correct the header, or set columnMap to say which column is which, as in ${example}.`;
    if (absentFields.length === candidates.length) {
      advice += ' If the file has no header, set header to false; otherwise check delimiter, skipLines and encoding.';
    }
    throw new FatalError(
      `${fileName} has no column ${listColumns(missingFields)}. Its columns are ${listNames(header)}. ${advice}`,
    );
  }
  const ambiguous = candidates.find(({ indexes }) => indexes.length > 1);
  if (ambiguous) {
    const columnNumbers = ambiguous.indexes.map((index) => index + 1).join(' and ');
    throw new FatalError(
      `${fileName} has more than one column for "${ambiguous.field.name}": columns ${columnNumbers}. ` +
        'Rename or remove one, or choose one with columnMap.',
    );
  }
  const matches = candidates.flatMap(({ field, indexes }) => indexes.map((index) => ({ field, index })));
  if (matches.length === 0) {
    throw new FatalError(`${fileName} has none of the columns ${listColumns(absentFields)}, but ${listNames(header)}.`);
  }
  warnOfInexactMatch(schema, header, matches, absentFields, (message) => warn(`${fileName}: ${message}`));
  return matches;
}

/**
 * A map may have several names for a field, to serve several files. If the file has none of them, the name may be
 * misspelt, which must not empty an optional field or go unsaid.
 */
function assertMappedColumnsExist(
  { mappedFields = new Map() }: RowSchema,
  candidates: readonly ColumnCandidates[],
  header: readonly string[],
  fileName: string,
  warn: (message: string) => void,
): void {
  const names = uniqueNames(header);
  for (const { field, indexes } of candidates) {
    const [column] = [...mappedFields].find(([, mapped]) => mapped === field) ?? [];
    if (column === undefined || indexes.some((index) => mappedFields.has(names[index]!))) {
      continue;
    }
    if (indexes.length === 0) {
      throw unknownColumnError(column, header, fileName);
    }
    const read = quoteForMessage(names[indexes[0]!]!);
    warn(`${fileName}: has no column ${quoteForMessage(column)}, which columnMap names, so ${read} was read`);
  }
}

/** Warns of optional fields without a column, of columns without a field, and of names that are spelt differently. */
function warnOfInexactMatch(
  { mappedFields }: RowSchema,
  header: readonly string[],
  matches: readonly ColumnMatch[],
  absentFields: readonly Field[],
  warn: (message: string) => void,
): void {
  if (absentFields.length > 0) {
    warn(`has no column ${listColumns(absentFields)}, which is optional`);
  }
  const names = uniqueNames(header);
  const unusedNames = names.filter(
    (name, index) => !mappedFields?.has(name) && !matches.some((match) => match.index === index),
  );
  if (unusedNames.length > 0) {
    warn(`did not use the ${columnOrColumns(unusedNames.length)} ${listNames(unusedNames)}`);
  }
  const looseMatches: string[] = [];
  for (const { field, index } of matches) {
    const name = trimSpaces(header[index]!);
    if (name !== field.name && name !== field.columnName && !mappedFields?.has(names[index]!)) {
      looseMatches.push(`${quoteForMessage(name)} as ${field.name}`);
    }
  }
  if (looseMatches.length > 0) {
    warn(`read the ${columnOrColumns(looseMatches.length)} ${looseMatches.join(', ')}. Set columnMap if that is wrong`);
  }
}

function listColumns(fields: readonly Field[]): string {
  return listNames(fields.map(headingOf));
}

function columnOrColumns(count: number): string {
  return count === 1 ? 'column' : 'columns';
}
