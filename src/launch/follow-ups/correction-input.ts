import { isDeepStrictEqual } from 'node:util';
import { isPlainObject, type Json, stringifyWithBigInts } from '../../core/json.js';
import type { Purpose } from '../../repository/entities/job-execution.entity.js';
import { encodeCsvCell } from '../../schema/values/csv-quoting.js';
import { BatchRequestError } from '../requests/request-error.js';

/** The parameters that describe the launch's own file. A download of rejects is plain UTF-8 with a header. */
const LAYOUT_PARAMETERS = [
  'format',
  'encoding',
  'quote',
  'skipLines',
  'header',
  'columns',
  'sheet',
  'arrayPath',
  'recordElement',
  'escapeFormulas',
];
/** Any other parameter could send a correction or an undo to other rows than the launch's. */
const CHANGEABLE_PARAMETERS = [
  ...LAYOUT_PARAMETERS,
  ...['delimiter', 'columnMap', 'decimalSeparator', 'dateFormat', 'trim', 'skipLimit', 'chunkSize'],
];
/** The values that a file reader's checkpoint has for each parameter, where it had to find that out from the file. */
const CONVENTIONS = { decimalSeparator: ['.', ','], dateFormat: ['DMY', 'MDY'] };

/**
 * The parameters that a correction takes from its launch. A few rows may not show whether 03/04/2020 is in March, so
 * they include what the launch found out about that, where all columns agree.
 * @param readerStates The checkpoints of the launch's readers.
 */
export function inheritedParameters(
  stored: Record<string, Json>,
  declaredNames: readonly string[],
  readerStates: readonly (Json | undefined)[],
): Record<string, Json> {
  const parameters = Object.fromEntries(Object.entries(stored).filter(([name]) => !LAYOUT_PARAMETERS.includes(name)));
  // A download spells a workbook's number cells with a point, whatever its text cells have.
  if (readerStates.flatMap((state) => membersNamed('format', state)).includes('xlsx')) {
    delete parameters.decimalSeparator;
    return parameters;
  }
  const conventions = readerStates.flatMap((state) => membersNamed('conventions', state));
  const found = new Set(conventions.flatMap((each) => (isPlainObject(each) ? Object.values(each) : [])));
  for (const [name, choices] of Object.entries(CONVENTIONS)) {
    const [choice, otherChoice] = choices.filter((each) => found.has(each));
    if (choice && !otherChoice && !found.has('mixed') && declaredNames.includes(name)) {
      parameters[name] ??= choice;
    }
  }
  return parameters;
}

/** Throws if a correction or an undo is given a parameter that is not about how it reads. */
export function assertChangeable(
  purpose: Purpose,
  givenNames: readonly string[],
  declaredNames: readonly string[],
): void {
  const name = givenNames.find((each) => !CHANGEABLE_PARAMETERS.includes(each));
  if (name !== undefined) {
    const changeable = CHANGEABLE_PARAMETERS.filter((each) => declaredNames.includes(each)).join(', ') || 'none';
    throw new BatchRequestError('invalid', `The ${purpose} cannot change "${name}". It may change: ${changeable}.`);
  }
}

/** The parameters that differ between the attempts of a launch, and so may have sent them to different targets. */
export function findRedirectingNames(attempts: readonly { parameters: Record<string, Json> }[]): string[] {
  const names = new Set(attempts.flatMap(({ parameters }) => Object.keys(parameters)));
  const isChanged = (name: string) =>
    attempts.some(({ parameters }) => !isDeepStrictEqual(parameters[name], attempts[0]!.parameters[name]));
  return [...names].filter((name) => !CHANGEABLE_PARAMETERS.includes(name) && isChanged(name));
}

/**
 * Makes a file of corrected rows. Cells of text become CSV, so that they are read as those of a download are.
 * @param delimiter That of the launch's rejects, if these are rows of a table.
 */
export function fileOfRows(rows: unknown, delimiter: string | undefined): { name: string; content: string } {
  if (!Array.isArray(rows) || rows.length === 0 || !rows.every(isPlainObject)) {
    throw new BatchRequestError('invalid', 'The rows must be a list of one object or more.');
  }
  const columns = Object.keys(rows[0]!);
  const isText = (value: unknown) => typeof value === 'string' || value === null;
  const isTableRow = (row: Record<string, unknown>) =>
    Object.keys(row).length === columns.length && columns.every((name) => isText(row[name]));
  if (delimiter === undefined || !rows.every(isTableRow)) {
    return { name: 'corrections.json', content: stringifyWithBigInts(rows) };
  }
  // Every text is quoted, so that an empty one differs from null.
  const rules = { needsQuotes: () => true, escapeFormulas: false, signedNumber: /^$/ };
  const lines = [columns, ...rows.map((row) => columns.map((name) => row[name] as string | null))];
  const texts = lines.map((cells) =>
    cells.map((cell) => (cell === null ? '' : encodeCsvCell(cell, rules))).join(delimiter),
  );
  return { name: 'corrections.csv', content: `\uFEFF${texts.join('\r\n')}\r\n` };
}

/** Finds members at any depth, since a reader may be wrapped by others that keep its state inside their own. */
function membersNamed(name: string, value: unknown): unknown[] {
  if (!isPlainObject(value)) {
    return [];
  }
  return Object.entries(value).flatMap(([key, member]) => (key === name ? [member] : membersNamed(name, member)));
}
