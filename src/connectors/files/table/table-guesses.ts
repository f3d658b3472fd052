import { quoteForMessage } from '../../../schema/records/column-names.js';
import type { RowSchema } from '../../../schema/row-schema.js';
import { declaredColumnsOf } from '../../../schema/row-schema-of.js';
import { countFilled, isBlank, isLabelLine, isValue, looksLikeNames } from './find-header.js';

type Cells = readonly string[];
type Warn = (message: string) => void;

const MAX_TOTALS_LABEL_LENGTH = 100;
const TOTALS_LABEL =
  /^\W*((grand |sub-?)?total(e?s?)|totaal|sum|summe|gesamt(summe)?|итого|合計|合计|总计|합계)(?![\p{L}\d])/iu;

/** Warns that the rows above the header were skipped. `location` is that of the header, such as "line 3" or "row 3". */
export function warnOfSkippedTitles(location: string, firstTitle: Cells, warn: Warn): void {
  const title = quoteForMessage(firstFilledCellOf(firstTitle).trim());
  warn(`took ${location} as the header, and passed over what is above it (${title}). Set skipLines if that is wrong`);
}

/** Warns when a table's last row is labelled as a sum of the others. */
export function warnIfTotalsRow(location: string, lastRow: Cells, warn: Warn): void {
  const label = firstFilledCellOf(lastRow);
  if (TOTALS_LABEL.test(label.slice(0, MAX_TOTALS_LABEL_LENGTH))) {
    warn(`${location} (${quoteForMessage(label)}) looks like a row of totals. Remove it if it is`);
  }
}

/** Tells whether this is the header of a download of rejects that were read under the names `given`. */
export function isRejectsHeader(header: Cells, given: Cells | undefined): boolean {
  return (
    given !== undefined && header[given.length] === 'error' && given.every((name, index) => name === header[index])
  );
}

/** Warns when a first row that was taken as the header by default may be a record or a title. `given` are the names that replace it. */
export function warnIfHeaderMayBeRecord(
  header: Cells,
  given: Cells | undefined,
  schema: RowSchema | undefined,
  warn: Warn,
) {
  const filledCount = countFilled(header);
  const mayBeTitle =
    filledCount === 1 ? header.length > 1 && !isBlank(header[0]!) : filledCount === 2 && isLabelLine(header);
  if (!schema && mayBeTitle) {
    warn(`took ${quoteForMessage(header.join(', '))} as the header. Set skipLines if it is a title`);
  }
  const isDoubtful = given
    ? given.some((column, index) => column !== header[index]?.trim())
    : !schema && !looksLikeNames(header) && header.filter(isValue).length * 4 >= header.length;
  if (!isDoubtful) {
    return;
  }
  const replaced = given ? ', which columns replaces' : '';
  warn(`took ${quoteForMessage(header.join(', '))} as the header${replaced}. Set header to false if it is a record`);
}

/** Names the columns of a table without a header: the schema's fields in their order, and then numbered ones. */
export function defaultColumnNames(length: number, schema: RowSchema | undefined, warn: Warn): string[] {
  const declared = schema ? declaredColumnsOf(schema) : [];
  const names = Array.from({ length }, (_, index) => declared[index] ?? `column${index + 1}`);
  if (schema && length !== declared.length) {
    warn(`took the columns to be ${names.join(', ')}. Set columns if that is wrong`);
  }
  return names;
}

function firstFilledCellOf(cells: Cells): string {
  return cells.find((cell) => !isBlank(cell)) ?? '';
}
