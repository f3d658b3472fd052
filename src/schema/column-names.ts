import { FatalError } from '../core/errors.js';
import { fieldsOf, type Field, type RowClass } from './class-validator/fields.js';
import { SPELLINGS } from './values/spellings.js';
import { exposedNameOf } from './class-validator/transforms.js';
import { trimSpaces } from './values/trim.js';

/** As many as a spreadsheet holds. */
export const MAX_COLUMNS = 16_384;

/** A property of a row class, and the index of its column. */
export interface ColumnMatch {
  readonly field: Field;
  readonly index: number;
}

/** Trims names, calls an empty one `column3` after its place, and a repeated one `name_2`. Other names never change. */
export function uniqueNames(header: readonly string[]): string[] {
  const names = header.map(trimSpaces);
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name, index) => {
    if (name && !counts.has(name)) {
      counts.set(name, 1);
      return name;
    }
    const base = name || `column${index + 1}`;
    let [unique, count] = [base, counts.get(base) ?? 1];
    while (taken.has(unique)) unique = `${base}_${++count}`;
    if (name) counts.set(name, count);
    taken.add(unique);
    return unique;
  });
}

/** For each property, the columns that fit it best. A column that fits one property is not offered to another. */
export function candidatesFor(row: RowClass, header: readonly string[]): { field: Field; indexes: number[] }[] {
  const entries = fieldsOf(row).map((field) => ({ field, indexes: [] as number[] }));
  for (const spell of SPELLINGS) {
    const taken = new Set(entries.flatMap(({ indexes }) => indexes));
    const keys = header.map((name, index) => (taken.has(index) || name.length > 500 ? undefined : spell(name)));
    for (const entry of entries.filter(({ indexes }) => indexes.length === 0)) {
      const wanted = [entry.field.name, exposedNameOf(row, entry.field.name)].map((name) => name && spell(name));
      entry.indexes = keys.flatMap((key, index) => (key && wanted.includes(key) ? [index] : []));
    }
  }
  return entries;
}

/** How many properties of a row class these cells would name, as a header. */
export function countMatches(row: RowClass, cells: readonly string[]): number {
  return candidatesFor(row, cells).filter(({ indexes }) => indexes.length > 0).length;
}

/** Finds each property's column. Throws when a required one is missing, or when two columns fit equally well. */
export function matchColumns(
  row: RowClass,
  header: readonly string[],
  file: string,
  warn: (message: string) => void,
  required: readonly string[] = [],
): ColumnMatch[] {
  const entries = candidatesFor(row, header);
  if (entries.length === 0) throw new FatalError(`${row.name} has no properties with class-validator decorators.`);
  const nameOf = (field: Field) => exposedNameOf(row, field.name) ?? field.name;
  const absent = entries.filter(({ indexes }) => indexes.length === 0).map(({ field }) => field);
  const missing = absent.filter((field) => !field.optional || required.includes(field.name)).map(nameOf);
  if (missing.length > 0) {
    const advice =
      absent.length === entries.length
        ? 'If the file has no header, set header to false; otherwise check delimiter, skipLines and encoding.'
        : `Correct the header, or set columns to a name for each of them in order, using ${listNames(entries.map(({ field }) => nameOf(field)))}.`;
    throw new FatalError(
      `${file} has no column ${listNames(missing)}. Its columns are ${listNames(header)}. ${advice}`,
    );
  }
  const twice = entries.find(({ indexes }) => indexes.length > 1);
  if (twice) {
    throw new FatalError(
      `${file} has more than one column for "${twice.field.name}": columns ${twice.indexes.map((i) => i + 1).join(' and ')}. ` +
        'Rename or remove one, or set columns to a name for each column in order.',
    );
  }
  const matches = entries.flatMap(({ field, indexes }) => indexes.map((index) => ({ field, index })));
  if (matches.length === 0) {
    throw new FatalError(`${file} has none of the columns ${listNames(absent.map(nameOf))}, but ${listNames(header)}.`);
  }
  const loose = matches.filter(({ field, index }) => ![field.name, nameOf(field)].includes(trimSpaces(header[index]!)));
  const unused = uniqueNames(header).filter((_, index) => !matches.some((match) => match.index === index));
  if (absent.length > 0) warn(`${file}: has no column ${listNames(absent.map(nameOf))}, which is optional`);
  if (unused.length > 0) warn(`${file}: did not use the ${columnWord(unused)} ${listNames(unused)}`);
  if (loose.length > 0) {
    const pairs = loose.map(({ field, index }) => `${quote(trimSpaces(header[index]!))} as ${field.name}`);
    warn(`${file}: read the ${columnWord(pairs)} ${pairs.join(', ')}. Set columns if that is wrong`);
  }
  return matches;
}

const columnWord = ({ length }: readonly string[]) => (length === 1 ? 'column' : 'columns');

export function listNames(names: readonly string[]): string {
  return names.slice(0, 40).map(quote).join(', ') + (names.length > 40 ? ` and ${names.length - 40} more` : '');
}

/** Users' text in a message: short, on one line, and well formed. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${[...text.slice(0, 60)].slice(0, -1).join('')}…` : text);
}
