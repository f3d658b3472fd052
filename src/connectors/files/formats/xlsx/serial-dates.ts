import type { RowSchema } from '../../../../schema/row-schema.js';
import { findCandidateColumns } from '../../../../schema/rows/column-matching.js';
import { dateOrderOf } from '../../../../schema/values/date-format.js';
import type { DayCount } from './number-text.js';

/** 1 January 1904, as a day of the count from 1900. */
const START_OF_1904 = 1462;

/**
 * `dateFormat: 'serial'` counts days from 1900. For a workbook that counts from 1904, this returns a function that
 * moves the numbers in a row's date columns to that count.
 */
export function serialDateCorrection(
  dayCount: DayCount,
  dateFormat: string | undefined,
  schema: RowSchema | undefined,
  columns: readonly string[],
): ((values: unknown[]) => void) | undefined {
  if (dayCount !== 1904 || !schema || dateOrderOf(dateFormat ?? '') !== 'serial') {
    return undefined;
  }
  const dateColumns = findCandidateColumns(schema, columns)
    .filter(({ field }) => field.kind === 'date' || field.isIsoDateText)
    .flatMap(({ indexes }) => indexes);
  return (values) => {
    for (const index of dateColumns) {
      const value = values[index];
      if (typeof value === 'number') {
        values[index] = value + START_OF_1904;
      }
    }
  };
}
