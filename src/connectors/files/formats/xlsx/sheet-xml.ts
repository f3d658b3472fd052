import { MAX_RECORD_LENGTH } from '../csv/tokenizer.js';
import { columnOf } from './column-letters.js';
import { isTrue, PartParser, PLAIN_TEXT, unescapeText, type Attributes } from './part-parser.js';
import type { SharedStrings } from './shared-strings.js';
import { rowTooLongError, type RowBuilder, type SheetPosition, type SheetRow } from './sheet-rows.js';
import type { Workbook } from './workbook.js';

/** A cell without a formula. The groups are its column, its style, its type, its value and its inline text. */
const PLAIN_CELL = new RegExp(
  `<c r="([A-Z]{1,3})\\d{1,9}"(?: s="(\\d{1,9})")?(?: t="([a-zA-Z]{1,9})")?` +
    `(?:/>|><v>(${PLAIN_TEXT})</v></c>|><is><t(?: xml:space="preserve")?>(${PLAIN_TEXT})</t></is></c>)`,
  'y',
);

/** Finds the rows and cells in the XML of an xlsx sheet. */
export class SheetXml {
  private readonly parser: PartParser;
  private rows: SheetRow[] = [];
  private toSkip: number;
  private rowNumber: number;
  private openTags: string;
  /** The row has no formatting, which is the only reason for a spreadsheet to store a row without cells. */
  private isUnformattedRow = false;
  private column = -1;
  private cell: Attributes = {};
  private value: string | undefined;
  private inlineText: string | undefined;
  private formula: string | undefined;
  private cellLength = 0;
  /** The element of the cell whose text is being read. */
  private inside: 'v' | 't' | 'f' | undefined;
  private inPhonetics = false;

  constructor(
    fileName: string,
    private readonly workbook: Workbook,
    private readonly strings: SharedStrings,
    private readonly start: SheetPosition,
    private readonly builder: RowBuilder,
  ) {
    this.toSkip = start.offset;
    this.rowNumber = start.row;
    this.openTags = start.openTags;
    this.parser = new PartParser(fileName, {
      open: (name, attributes) => this.handleStartTag(name, attributes),
      text: (text) => this.addText(text),
      close: (name) => this.handleEndTag(name),
      shortcut: { start: '<c ', pattern: PLAIN_CELL, take: (match) => this.takePlainCell(match) },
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
      this.column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
      this.cell = attributes;
      this.value = undefined;
      this.inlineText = undefined;
      this.formula = undefined;
      this.cellLength = 0;
    } else if (name === 'v') {
      this.inside = name;
      this.value = '';
    } else if (name === 't' && !this.inPhonetics) {
      this.inside = name;
      this.inlineText ??= '';
    } else if (name === 'row') {
      this.rowNumber = /^\d{1,9}$/.test(attributes.r ?? '') ? Number(attributes.r) : this.rowNumber + 1;
      this.isUnformattedRow = hasOnlyNumber(attributes);
      this.column = -1;
      this.builder.beginRow(this.rowNumber, isTrue(attributes.hidden));
    } else if (name === 'f') {
      this.inside = name;
      this.formula = '';
    } else if (name === 'rPh') {
      this.inPhonetics = true;
    } else if (name === 'sheetData') {
      this.openTags = this.parser.openTags;
    }
  }

  private takePlainCell(match: RegExpExecArray): void {
    this.handleStartTag('c', { r: match[1], s: match[2], t: match[3] });
    this.value = match[4];
    this.inlineText = this.inPhonetics ? undefined : match[5];
    this.handleEndTag('c');
  }

  private addText(text: string): void {
    if (this.inside === undefined) {
      return;
    }
    if (this.inside === 'v') {
      this.value += text;
    } else if (this.inside === 't') {
      this.inlineText += text;
    } else {
      this.formula += text;
    }
    this.cellLength += text.length;
    if (this.cellLength > MAX_RECORD_LENGTH) {
      throw rowTooLongError(this.rowNumber);
    }
  }

  private handleEndTag(name: string): void {
    this.inside = undefined;
    if (name === 'c') {
      this.builder.beginCell(this.column, this.formula);
      this.addCell();
    } else if (name === 'row') {
      const offset = this.start.offset + this.parser.position - this.start.openTags.length;
      const row = this.builder.endRow(offset, this.openTags, this.isUnformattedRow && this.column < 0);
      if (row) {
        this.rows.push(row);
      }
    } else if (name === 'rPh') {
      this.inPhonetics = false;
    }
  }

  /** Some programs store a cell's content twice, as a value and as inline text. Its type says which one counts. */
  private addCell(): void {
    const { value, inlineText, builder } = this;
    const type = this.cell.t ?? 'n';
    if (inlineText !== undefined && (!value || (type === 'inlineStr' && inlineText !== ''))) {
      builder.addText(unescapeText(inlineText));
    } else if (this.formula !== undefined && this.isPlaceholder(type)) {
      builder.addUncalculatedFormula();
    } else if (value) {
      this.addValue(value, type);
    } else if (value === '' && (type === 's' || type === 'inlineStr')) {
      builder.addText('');
    }
  }

  /** A program that cannot calculate gives a formula no value, or 0 and the request to calculate on opening. */
  private isPlaceholder(type: string): boolean {
    const { value } = this;
    if (value === undefined || (value === '' && type === 'n')) {
      return true;
    }
    return this.workbook.awaitsCalculation && (value === '0' || value === '0.0');
  }

  /** The type is `n` for a number, `s` for a shared text, `b` for a boolean and `e` for an error. */
  private addValue(value: string, type: string): void {
    const { builder } = this;
    if (type === 'n') {
      builder.addNumber(value, this.workbook.formatOf(Number(this.cell.s ?? 0)), this.formula !== undefined);
    } else if (type === 's') {
      const text = this.strings.get(Number(value));
      if (text === undefined) {
        builder.addProblem('refers to a text that is missing');
      } else {
        builder.addText(text);
      }
    } else if (type === 'b') {
      this.addBoolean(value.trim().toLowerCase());
    } else if (type === 'e') {
      builder.addError(value);
    } else {
      builder.addText(unescapeText(value));
    }
  }

  private addBoolean(value: string): void {
    if (isTrue(value) || value === '0' || value === 'false') {
      this.builder.addText(String(isTrue(value)));
    } else {
      this.builder.addProblem('is a boolean, but neither true nor false', value);
    }
  }
}

function hasOnlyNumber(rowAttributes: Attributes): boolean {
  for (const name in rowAttributes) {
    if (name !== 'r') {
      return false;
    }
  }
  return true;
}
