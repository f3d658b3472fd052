import { FatalError } from '../../../../core/errors.js';
import { countMatchingFields } from '../../../../schema/rows/column-matching.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { isValue, looksLikeNames } from '../../table/find-header.js';
import { assertReadableKind, startsAsJson, startsAsXml } from '../../read/file-kinds.js';
import type { CsvOptions } from './csv-options.js';
import type { SampleRow } from './sample-rows.js';
import type { TextWindow } from './tokenizer.js';

type Warn = (message: string) => void;

const HEAD_LENGTH = 64 * 1024;
const ALIGNED_SHARE = 0.75;

export const NO_LINE_BREAK_ADVICE =
  'It has no line break: if it was sent with curl -d, which removes them, send it with --data-binary';

/** Refuses a file of another format by name. It would otherwise fail on its quotes, or be read as one column. */
export function refuseOtherFormat(
  name: string,
  { text, index }: TextWindow,
  schema: RowSchema | undefined,
  options: CsvOptions,
): void {
  // Cells may hold JSON or XML, and these options say that the first row is no ordinary header.
  if (options.header === false || options.skipLines !== undefined) {
    return;
  }
  if (options.delimiter !== undefined && !schema) {
    return;
  }
  const head = text.slice(index, index + HEAD_LENGTH).trimStart();
  assertReadableKind(name, head);
  if (startsAsJson(head)) {
    throw otherFormatError(name, 'JSON');
  }
  if (startsAsXml(head)) {
    throw otherFormatError(name, 'XML');
  }
}

function otherFormatError(name: string, format: string): FatalError {
  return new FatalError(`${name} is ${format}, but only CSV is read here. Convert it to CSV first.`);
}

/** Checks a file without a line break, whose rows would otherwise be read as a header and no records. */
export function checkOnlyLine(
  name: string,
  line: SampleRow,
  schema: RowSchema | undefined,
  options: CsvOptions,
  warn: Warn,
): void {
  if (!holdsSeveralRows(line, schema, options)) {
    return;
  }
  if (options.header === false) {
    warn(`was read as one record. ${NO_LINE_BREAK_ADVICE}`);
    return;
  }
  throw new FatalError(
    `${name} is one line, and that is no header. ${NO_LINE_BREAK_ADVICE}. If the line is a record, set header to false.`,
  );
}

/** Tells whether a line holds more than a header, or with `header: false` more than a record. */
function holdsSeveralRows(
  { cells, isMalformed }: SampleRow,
  schema: RowSchema | undefined,
  { header = true }: CsvOptions,
): boolean {
  const fieldCount = schema?.fields.length ?? Infinity;
  if (!header) {
    return cells.length > fieldCount;
  }
  const hasValues = cells.filter(isValue).length > 1;
  if (isMalformed || (hasValues && !looksLikeNames(cells))) {
    return true;
  }
  return (
    schema !== undefined && cells.length > fieldCount && (hasValues || countMatchingFields(schema, cells) < fieldCount)
  );
}

/** Warns when a single column may be a title above a table that is too irregular for its delimiter to be found. */
export function warnIfDelimiterMissed(rows: readonly (readonly string[])[], warn: Warn): void {
  if (rows[0]?.length !== 1) {
    return;
  }
  const isCommon = (delimiter: string) => rows.filter(([cell]) => cell!.includes(delimiter)).length * 4 > rows.length;
  const missed = ['\t', ';', '|'].find(isCommon);
  if (missed) {
    warn(
      `read as one column whose values hold ${JSON.stringify(missed)}. Set delimiter and skipLines if that is wrong`,
    );
  }
}

/** Warns when a single column looks like a table that is lined up with spaces, though not well enough to be cut. `rows` begin with the header. */
export function warnIfAlignedWithSpaces(rows: readonly (readonly string[])[], delimiter: string, warn: Warn): void {
  const lines = rows.map((cells) => cells.join(delimiter));
  if (rows[0]?.length !== 1 || !(areAligned(lines) || areMostlyPadded(lines))) {
    return;
  }
  warn('read as one column, but it looks like a table that is lined up with spaces. If it is, save it as CSV');
}

/** Tells whether most lines have several spaces between words, and one of those may be a header. */
function areMostlyPadded(lines: readonly string[]): boolean {
  const rows = lines.map((line) => line.slice(0, 1000).trim().split(/ {2,}/)).filter((cells) => cells.length > 1);
  return rows.length > 1 && rows.length * 2 > lines.length && looksLikeNames(rows[0]!);
}

/** Tells whether most of these lines have a gap at the same position, and some are padded to reach it. */
function areAligned(lines: readonly string[]): boolean {
  if (lines.length < 2 || !lines[0]!.trim().includes(' ')) {
    return false;
  }
  const counts = new Map<number, number>();
  const padded = new Set<number>();
  for (const line of lines) {
    for (const { 0: gap, index } of line.slice(0, 1000).matchAll(/(?<=\S) +(?=\S)/g)) {
      for (let position = index; position < index + gap.length; position++) {
        counts.set(position, (counts.get(position) ?? 0) + 1);
        if (gap.length > 1) {
          padded.add(position);
        }
      }
    }
  }
  return [...padded].some((position) => counts.get(position)! >= lines.length * ALIGNED_SHARE);
}
