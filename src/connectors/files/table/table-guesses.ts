import { quote } from '../../../schema/column-names.js';
import type { RowSchema } from '../../../schema/row-schema.js';
import { isBlank, isValue, looksLikeNames } from './find-header.js';

type Cells = readonly string[];
type Warn = (message: string) => void;

const TOTAL =
  /^\W*((grand |sub-?)?total(e?s?)|totaal|sum|summe|gesamt(summe)?|итого|合計|合计|总计|합계)(?![\p{L}\d])/iu;

/** `place` is such as "line 3" or "row 3". */
export function warnOfSkippedTitles(place: string, firstTitle: Cells, warn: Warn): void {
  const title = quote(labelOf(firstTitle).trim());
  warn(`took ${place} as the header, and passed over what is above it (${title}). Set skipLines if that is wrong`);
}

export function warnIfTotalsRow(place: string, lastRow: Cells, warn: Warn): void {
  const label = labelOf(lastRow);
  if (TOTAL.test(label.slice(0, 100)))
    warn(`${place} (${quote(label)}) looks like a row of totals. Remove it if it is`);
}

/** Whether this is the header of a download of rejects that were read under the names `given`. */
export function isRejectsHeader(header: Cells, given: Cells | undefined): boolean {
  return given !== undefined && header[given.length] === 'error' && given.every((name, at) => name === header[at]);
}

/** For a first row that was taken as the header unasked. `given` are the names that replace it. */
export function warnIfHeaderMayBeRecord(
  header: Cells,
  given: Cells | undefined,
  schema: RowSchema | undefined,
  warn: Warn,
) {
  const isDoubtful = given
    ? given.some((column, index) => column !== header[index]?.trim())
    : !schema && !looksLikeNames(header) && header.filter(isValue).length * 4 >= header.length;
  if (!isDoubtful) return;
  const replaced = given ? ', which columns replaces' : '';
  warn(`took ${quote(header.join(', '))} as the header${replaced}. Set header to false if it is a record`);
}

/** The columns of a table without a header: the row class's properties in their order, and then numbered ones. */
export function defaultColumnNames(length: number, schema: RowSchema | undefined, warn: Warn): string[] {
  const fields = schema?.fields ?? [];
  const names = Array.from({ length }, (_, index) => fields[index]?.name ?? `column${index + 1}`);
  if (schema) warn(`took the columns to be ${names.join(', ')}. Set columns if that is wrong`);
  return names;
}

function labelOf(cells: Cells): string {
  return cells.find((cell) => !isBlank(cell)) ?? '';
}
