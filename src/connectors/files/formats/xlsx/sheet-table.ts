import { InvalidRecordError } from '../../../../core/errors.js';
import { BadRecord, type Origin } from '../../../../core/reader.js';
import { isBlank } from '../../table/find-header.js';
import { columnLetters } from './column-letters.js';
import type { SheetLayout } from './sheet-layout.js';
import type { SheetRow } from './sheet-rows.js';

/** The cells of a row, one for each column. With `keepNumbers`, numbers are numbers, so no decimal mark is in doubt. */
export function valuesOf(row: SheetRow, { columns, margin }: SheetLayout, keepNumbers: boolean): unknown[] | BadRecord {
  const { cells, numeric, problem } = row;
  if (problem) {
    return badRecord(columns[problem.column - margin] || null, `${addressOf(row, problem.column)} ${problem.message}`);
  }
  if (margin > 0 || cells.length > columns.length) {
    const outside = cells.findIndex(
      (cell, index) => (index < margin || index >= margin + columns.length) && !isBlank(cell),
    );
    if (outside >= 0) {
      return badRecord(null, `${addressOf(row, outside)} has a value, but is under no column of the header`);
    }
  }
  return columns.map((_, index) => {
    const cell = cells[margin + index] ?? '';
    const isExactNumber = keepNumbers && numeric[margin + index] && String(Number(cell)) === cell;
    return isExactNumber ? Number(cell) : cell;
  });
}

/** Puts null in place of the values from `valuesOf` whose cells hold nothing, not even empty text. */
export function markNulls(values: unknown[], { emptyTexts }: SheetRow, { margin }: SheetLayout): void {
  for (let index = 0; index < values.length; index++) {
    if (values[index] === '' && !emptyTexts?.includes(margin + index)) {
      values[index] = null;
    }
  }
}

/** Where a row came from. A sheet has no text of its own, so `raw` is the row as a line of CSV. */
export function originOf(file: string, row: SheetRow, { columns, margin }: SheetLayout): Origin {
  const length = Math.max(columns.length, row.cells.length - margin);
  const inside = Array.from({ length }, (_, index) => row.cells[margin + index] ?? '');
  const cells = [...inside, ...row.cells.slice(0, margin).filter((cell) => !isBlank(cell))];
  const raw = cells.map((cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(',');
  return { file, line: row.position.row, raw, row: { columns, cells, delimiter: ',' } };
}

function addressOf(row: SheetRow, column: number): string {
  return `cell ${columnLetters(column)}${row.position.row}`;
}

function badRecord(field: string | null, message: string): BadRecord {
  return new BadRecord(new InvalidRecordError([{ field, message }]));
}
