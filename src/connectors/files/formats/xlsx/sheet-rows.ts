import { FatalError } from '../../../../core/errors.js';
import { MAX_COLUMNS } from '../../../../schema/records/column-names.js';
import type { RowOptions } from '../../../../schema/row-options.js';
import { isBlank } from '../../table/find-header.js';
import { MAX_RECORD_LENGTH } from '../csv/tokenizer.js';
import { columnLetters, columnOf } from './column-letters.js';
import { MergedCells } from './merged-cells.js';
import type { NumberFormat } from './number-formats.js';
import { numberText, type DayCount } from './number-text.js';
import type { CellRange, SheetOutline } from './sheet-outline.js';

/** The position after a row. */
export type SheetPosition = {
  /** In xlsx, the characters of the sheet's XML. In other formats it only tells the progress. */
  readonly offset: number;
  readonly row: number;
  /** In xlsx, the elements that are open there. */
  readonly openTags: string;
  /** The size of all rows so far, with their shared texts filled in. Checkpoints of version 0.1 lack it. */
  readonly unpacked?: number;
};

/** The position before the first row. */
export const SHEET_START: SheetPosition = { offset: 0, row: 0, openTags: '' };

/** The digits of a number that a spreadsheet shows. */
const SHOWN_DIGITS = 15;
const COLUMN_SUM = /^(?:SUM\(|SUBTOTAL\(\d+[,;])\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)$/;
const TABLE_COLUMN_SUM = /^SUBTOTAL\(\d+,[^[\]]*\[[^[\]]*\]\)$/;

/** The options by which a row without a visible value can be a record. */
export type BlankRowOptions = Pick<RowOptions, 'lossless' | 'keepBlankRows'>;

/** A row of a sheet, with every cell as text. */
export interface SheetRow {
  /** The cells up to the last one that is not empty. */
  readonly cells: string[];
  /** True at the cells that are numbers, as opposed to text that looks like one. */
  readonly numeric: readonly (boolean | undefined)[];
  /** The indexes of the cells that hold empty text, as opposed to nothing. */
  readonly emptyTexts?: readonly number[];
  /** The number of characters in its cells. */
  readonly length: number;
  /** The first cell whose value cannot be told. */
  readonly problem: { readonly column: number; readonly message: string } | undefined;
  /** How many totals rows were left out between the previous row and this one. */
  readonly totalsAbove: number;
  readonly position: SheetPosition;
}

/** What is said once for a sheet, however often it occurs. */
export type Remark = 'hiddenRow' | 'hiddenColumn' | 'merge' | 'coveredValue' | 'error' | 'sum' | `totals ${number}`;

/** What gives the cells of one sheet their meaning. */
export interface SheetContext {
  readonly fileName: string;
  readonly dayCount: DayCount;
  /** Its merges are sorted by their top rows. */
  readonly outline: SheetOutline;
  readonly maxUnpacked: number;
  readonly remark: (kind: Remark, message: string) => void;
}

/**
 * Turns cells into rows of text that mean what the author saw, for every format of workbook. For each row, call
 * `beginRow`, then `beginCell` and one of the `add` methods for each cell, and then `endRow`.
 */
export class RowBuilder {
  private readonly merges: MergedCells;
  private readonly hiddenColumns = new Uint8Array(MAX_COLUMNS);
  private readonly totalsByRow = new Map<number, CellRange>();
  private unpacked: number;
  private row = 0;
  private isHidden = false;
  private column = -1;
  private cells: string[] = [];
  private numeric: boolean[] = [];
  private emptyTexts: number[] | undefined;
  private length = 0;
  private problem: SheetRow['problem'];
  private hasColumnSum = false;
  private totalsAbove = 0;

  constructor(
    private readonly context: SheetContext,
    start: SheetPosition,
    private readonly options: BlankRowOptions = {},
  ) {
    const { merges, hiddenColumns, totals } = context.outline;
    this.unpacked = start.unpacked ?? 0;
    this.merges = new MergedCells(merges);
    for (const [first, last] of hiddenColumns) {
      this.hiddenColumns.fill(1, first, last + 1);
    }
    for (const range of totals) {
      this.totalsByRow.set(range.bottom, range);
    }
  }

  beginRow(row: number, isHidden: boolean): void {
    this.row = row;
    this.isHidden = isHidden;
    this.column = -1;
    this.cells = [];
    this.numeric = [];
    this.emptyTexts = undefined;
    this.length = 0;
    this.problem = undefined;
    this.hasColumnSum = false;
    this.merges.moveTo(row);
  }

  beginCell(column: number, formula: string | undefined): void {
    if (!(column >= 0 && column < MAX_COLUMNS)) {
      throw new Error(`row ${this.row} has a cell beyond column XFD`);
    }
    this.column = column;
    if (formula?.startsWith('SU')) {
      const summedColumn = COLUMN_SUM.exec(formula)?.[1];
      this.hasColumnSum ||= summedColumn ? columnOf(summedColumn) === column : TABLE_COLUMN_SUM.test(formula);
    }
  }

  addText(text: string): void {
    if (text !== '') {
      this.store(text, false);
    } else if (!this.merges.covers(this.column)) {
      this.emptyTexts ??= [];
      this.emptyTexts.push(this.column);
      this.addToLength(1);
    }
  }

  addNumber(stored: string, format: NumberFormat, isFormula: boolean): void {
    const display = format(stored);
    // Spreadsheets calculate in binary and show 15 digits, so that 0.1 + 0.2 is 0.3.
    const isRounded = isFormula && display === 'plain' && stored.length > SHOWN_DIGITS && /^-?\d+\./.test(stored);
    const shown = isRounded ? String(Number(Number(stored).toPrecision(SHOWN_DIGITS))) : stored;
    const text = numberText(shown, display, this.context.dayCount);
    if (text === undefined) {
      this.addProblem(`is formatted as a date, but ${stored.slice(0, 30)} is no day of the calendar`, stored);
    } else if (text !== '') {
      this.store(text, display !== 'boolean');
    }
  }

  /** Adds an error such as `#DIV/0!`. */
  addError(name: string): void {
    this.store(name, false);
    this.context.remark('error', `cell ${this.address} shows an error. Such cells are read as the error's name`);
  }

  addUncalculatedFormula(): void {
    this.addProblem('is a formula that was never calculated. Open the workbook, recalculate it and save it again');
  }

  /** Makes the row a bad record. `text` is what the cell shows in the reject. */
  addProblem(message: string, text = ''): void {
    if (text !== '') {
      this.store(text, false);
    }
    if (!this.merges.covers(this.column)) {
      this.problem ??= { column: this.column, message };
    }
  }

  /** Returns the row, unless it is no record. `isBare` says that the file stores it without cells or formatting. */
  endRow(offset: number, openTags: string, isBare = false): SheetRow | undefined {
    const isShown = this.problem !== undefined || !this.cells.every(isBlank);
    const hasText = this.cells.length > 0 || this.emptyTexts !== undefined;
    const isBlankRecord = hasText ? this.options.lossless : isBare && this.options.keepBlankRows;
    this.addToUnpacked(this.length + this.cells.length);
    if (!(isShown || isBlankRecord)) {
      return undefined;
    }
    if (this.leavesOutTotals()) {
      this.totalsAbove++;
      return undefined;
    }
    this.remarkOnRow();
    const { cells, numeric, emptyTexts, length, problem, row, unpacked, totalsAbove } = this;
    this.totalsAbove = 0;
    return { cells, numeric, emptyTexts, length, problem, totalsAbove, position: { offset, row, openTags, unpacked } };
  }

  private get address(): string {
    return `${columnLetters(this.column)}${this.row}`;
  }

  private store(text: string, isNumeric: boolean): void {
    const { column, cells, context } = this;
    this.addToLength(text.length);
    if (this.merges.covers(column)) {
      context.remark('coveredValue', `cell ${this.address} has a value under a merged cell. Such values are left out`);
      return;
    }
    if (this.hiddenColumns[column]) {
      context.remark('hiddenColumn', `column ${columnLetters(column)} is hidden. Hidden columns are read too`);
    }
    if (column < cells.length && cells[column] !== '') {
      this.problem ??= { column, message: 'is stored twice' };
    }
    while (cells.length < column) {
      cells.push('');
    }
    cells[column] = text;
    this.numeric[column] = isNumeric;
  }

  /** Whether the row is nothing but a table's totals. One with further values is kept, since it may hold a record. */
  private leavesOutTotals(): boolean {
    const range = this.totalsByRow.get(this.row);
    if (!range) {
      return false;
    }
    const isAlone = this.cells.every(
      (cell, column) => (column >= range.left && column <= range.right) || isBlank(cell),
    );
    const outcome = isAlone ? 'was left out' : 'was read as a record, since it has values beside the table';
    this.context.remark(`totals ${this.row}`, `row ${this.row} is the totals row of a table, and ${outcome}`);
    return isAlone;
  }

  private remarkOnRow(): void {
    const { row, context } = this;
    if (this.isHidden) {
      context.remark('hiddenRow', `row ${row} is hidden or filtered out. Such rows are read too`);
    }
    if (this.hasColumnSum) {
      context.remark('sum', `row ${row} sums a column like a row of totals, and was read as a record`);
    }
    const range = this.merges.rangeFromAbove;
    if (range) {
      context.remark('merge', `cells ${range} are merged. Of merged cells only the first has the value`);
    }
  }

  private addToLength(length: number): void {
    this.length += length;
    if (this.length > MAX_RECORD_LENGTH) {
      throw rowTooLongError(this.row);
    }
  }

  /** A few bytes can name a long shared text or a far column, so the size of the stored sheet is no bound. */
  private addToUnpacked(size: number): void {
    const { fileName, maxUnpacked } = this.context;
    this.unpacked += size;
    if (this.unpacked > maxUnpacked) {
      throw tooManyCharactersError(fileName, maxUnpacked);
    }
  }
}

export function rowTooLongError(row: number): Error {
  return new Error(`row ${row} is over ${MAX_RECORD_LENGTH} characters`);
}

export function tooManyCharactersError(fileName: string, limit: number): FatalError {
  return new FatalError(`${fileName}: its cells unpack to a size over the limit of ${limit}. Save the sheet as CSV.`);
}
