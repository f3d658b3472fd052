import { MAX_COLUMNS } from '../../../../schema/records/column-names.js';
import type { RowOptions } from '../../../../schema/row-options.js';
import { isBlank } from '../../table/find-header.js';
import { MAX_RECORD_LENGTH } from '../csv/tokenizer.js';
import { columnOf } from './column-letters.js';
import { numberText } from './number-formats.js';
import { PartParser, unescapeText, type Attributes } from './part-parser.js';
import type { SharedStrings } from './shared-strings.js';
import type { Workbook } from './workbook.js';

/**
 * The position after a row: characters into the sheet's XML, the row's number, and the elements that are open there.
 */
export type SheetPosition = { readonly offset: number; readonly row: number; readonly openTags: string };

/** The position before the first row. */
export const SHEET_START: SheetPosition = { offset: 0, row: 0, openTags: '' };

/** The digits of a number that a spreadsheet shows. */
const SHOWN_DIGITS = 15;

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
  readonly position: SheetPosition;
}

/** Turns the XML of a sheet into rows of text. Rows without a value are left out. */
export class SheetRows {
  private readonly parser: PartParser;
  private rows: SheetRow[] = [];
  private toSkip: number;
  private rowNumber: number;
  private openTags: string;
  private cells: string[] = [];
  private numeric: boolean[] = [];
  private emptyTexts: number[] | undefined;
  /** The row has no formatting, which is the only reason for a spreadsheet to store a row without cells. */
  private isBareRow = false;
  private length = 0;
  private problem: SheetRow['problem'];
  private column = -1;
  private cell: Attributes = {};
  private value: string | undefined;
  private isFormula = false;
  private inValue = false;
  private inPhonetics = false;

  constructor(
    fileName: string,
    private readonly workbook: Workbook,
    private readonly strings: SharedStrings,
    private readonly start: SheetPosition,
    private readonly options: BlankRowOptions = {},
  ) {
    this.toSkip = start.offset;
    this.rowNumber = start.row;
    this.openTags = start.openTags;
    this.parser = new PartParser(fileName, {
      open: (name, attributes) => this.handleStartTag(name, attributes),
      text: (text) => this.addText(text),
      close: (name) => this.handleEndTag(name),
    });
    this.parser.write(start.openTags);
  }

  /** Takes the sheet's text from its beginning, and null at its end. What lies before `start` is not parsed. */
  write(text: string | null): SheetRow[] {
    const skipped = Math.min(this.toSkip, text?.length ?? 0);
    this.toSkip -= skipped;
    this.rows = [];
    this.parser.write(text === null ? null : text.slice(skipped));
    return this.rows;
  }

  /**
   * Handles a start tag: `c` is a cell, `v` its value, `t` its inline text, `f` its formula, and `rPh` a phonetic hint.
   */
  private handleStartTag(name: string, attributes: Attributes): void {
    if (name === 'c') {
      const column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
      if (column < 0 || column >= MAX_COLUMNS) {
        throw new Error(`row ${this.rowNumber} has a cell beyond column XFD`);
      }
      this.column = column;
      this.cell = attributes;
      this.value = undefined;
      this.isFormula = false;
    } else if (name === 'v' || (name === 't' && !this.inPhonetics)) {
      this.inValue = true;
      this.value ??= '';
    } else if (name === 'row') {
      this.rowNumber = /^\d{1,9}$/.test(attributes.r ?? '') ? Number(attributes.r) : this.rowNumber + 1;
      this.cells = [];
      this.numeric = [];
      this.emptyTexts = undefined;
      this.isBareRow = this.options.keepBlankRows === true && Object.keys(attributes).length <= 1;
      this.column = -1;
      this.length = 0;
      this.problem = undefined;
    } else if (name === 'f') {
      this.isFormula = true;
    } else if (name === 'rPh') {
      this.inPhonetics = true;
    } else if (name === 'sheetData') {
      this.openTags = this.parser.openTags;
    }
  }

  private addText(text: string): void {
    if (!this.inValue) {
      return;
    }
    this.value += text;
    this.addToRowLength(text.length);
  }

  private handleEndTag(name: string): void {
    this.inValue = false;
    if (name === 'c') {
      const text = this.cellText();
      if (text === '') {
        if (this.value !== undefined && (this.cell.t === 's' || this.cell.t === 'inlineStr')) {
          this.emptyTexts ??= [];
          this.emptyTexts.push(this.column);
        }
        return;
      }
      this.addToRowLength(text.length - (this.value?.length ?? 0));
      while (this.cells.length < this.column) {
        this.cells.push('');
      }
      this.cells[this.column] = text;
      this.numeric[this.column] = (this.cell.t ?? 'n') === 'n';
    } else if (name === 'row' && (this.problem || !this.cells.every(isBlank) || this.isBlankRecord())) {
      const offset = this.start.offset + this.parser.position - this.start.openTags.length;
      const position = { offset, row: this.rowNumber, openTags: this.openTags };
      const { cells, numeric, emptyTexts, length, problem } = this;
      this.rows.push({ cells, numeric, emptyTexts, length, problem, position });
    } else if (name === 'rPh') {
      this.inPhonetics = false;
    }
  }

  /** Tells whether the row that has just ended is a record, although it shows nothing. */
  private isBlankRecord(): boolean {
    const hasText = this.cells.length > 0 || this.emptyTexts !== undefined;
    return hasText ? this.options.lossless === true : this.isBareRow && this.column < 0;
  }

  /**
   * The text of the cell that has just ended. Its type is `n` for a number, `s` for a shared text and `b` for a
   * boolean.
   */
  private cellText(): string {
    const { value, cell, isFormula } = this;
    const type = cell.t ?? 'n';
    if (isFormula && (value === undefined || (value === '' && type === 'n'))) {
      return this.recordProblem('', 'is a formula that was never calculated. Open the workbook and save it again');
    }
    if (!value) {
      return '';
    }
    if (type === 's') {
      return this.strings.get(Number(value)) ?? this.recordProblem('', 'refers to a text that is missing');
    }
    if (type === 'b') {
      return value === '1' || value === 'true' ? 'true' : 'false';
    }
    if (type !== 'n') {
      return unescapeText(value);
    }
    const format = this.workbook.formats[Number(cell.s ?? 0)] ?? 'plain';
    // Spreadsheets calculate in binary and show 15 digits, so that 0.1 + 0.2 is 0.3.
    const isRounded = isFormula && format === 'plain' && value.length > SHOWN_DIGITS && /^-?\d+\./.test(value);
    const stored = isRounded ? String(Number(Number(value).toPrecision(SHOWN_DIGITS))) : value;
    const text = numberText(stored, format, this.workbook.date1904);
    return text ?? this.recordProblem(value, `is formatted as a date, but ${value} is no day of the calendar`);
  }

  /** Records the row's first problem, and returns the text that the cell shows in the reject. */
  private recordProblem(text: string, message: string): string {
    this.problem ??= { column: this.column, message };
    return text;
  }

  private addToRowLength(length: number): void {
    this.length += length;
    if (this.length > MAX_RECORD_LENGTH) {
      throw new Error(`row ${this.rowNumber} is over ${MAX_RECORD_LENGTH} characters`);
    }
  }
}
