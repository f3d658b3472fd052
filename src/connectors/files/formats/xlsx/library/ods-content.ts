import { writeFileSync } from 'node:fs';
import { FatalError } from '../../../../../core/errors.js';
import { MAX_RECORD_LENGTH } from '../../csv/tokenizer.js';
import type { Archive } from '../archive.js';
import { PartParser, type Attributes, type PartHandler } from '../part-parser.js';
import { MAX_RANGES } from '../sheet-outline.js';
import { rowTooLongError, tooManyCharactersError } from '../sheet-rows.js';
import { cellXml, countOf } from './ods-cell.js';

const MAX_SHEETS = 10_000;
const MAX_SPACES = 32_767;
const ROW_GROUP = /^table-(header-)?(rows|columns|row-group|column-group)$/;
/** The elements of a cell whose text it shows, as opposed to comments, drawings and phonetic hints. */
const SHOWN_TEXT = /^(p|h|span|a|ruby|ruby-base|s|tab|line-break|date|time|title|sheet-name|file-name|list|list-item)$/;

/** What the library does not tell of a sheet. */
export interface OdsSheet {
  readonly name: string;
  readonly hidden: boolean;
  readonly hiddenColumns: [number, number][];
  firstHiddenRow?: number;
}

/**
 * Copies the cells of an ods file to the descriptor `output`, in the one spelling that the library reads right. Given
 * the file itself, it drops a value that has no paragraph, the sign and fraction of a duration, and formulas without a
 * value, and takes phonetic hints for a cell's text.
 */
export async function rewriteOdsContent(
  archive: Archive,
  output: number,
  maxBytes: number,
  signal: AbortSignal,
): Promise<OdsSheet[]> {
  const rewriter = new OdsRewriter();
  const parser = new PartParser(archive.name, rewriter);
  let written = 0;
  writeFileSync(output, '<?xml version="1.0"?><office:document><office:spreadsheet>');
  for await (const text of archive.text('content.xml', maxBytes)) {
    signal.throwIfAborted();
    parser.write(text);
    written += rewriter.xml.length;
    if (written > maxBytes) {
      throw tooManyCharactersError(archive.name, maxBytes);
    }
    writeFileSync(output, rewriter.xml);
    rewriter.xml = '';
  }
  parser.write(null);
  if (!rewriter.isSpreadsheet) {
    throw new FatalError(
      `${archive.name} is an OpenDocument file other than a spreadsheet, which cannot be read. Save its table as xlsx or CSV.`,
    );
  }
  writeFileSync(output, '</office:spreadsheet></office:document>');
  return rewriter.sheets;
}

class OdsRewriter implements PartHandler {
  readonly sheets: OdsSheet[] = [];
  isSpreadsheet = false;
  /** What has been rewritten and not yet taken. */
  xml = '';
  private readonly hiddenStyles = new Set<string | undefined>();
  private styleName: string | undefined;
  private sheet: OdsSheet | undefined;
  /** How deep the parser is inside an element that is left out. */
  private skippedDepth = 0;
  private columnCount = 0;
  private rowCount = 0;
  private hiddenRow: number | undefined;
  private cell: Attributes | undefined;
  private shown: string | undefined;
  private inParagraph = false;

  open(name: string, attributes: Attributes): void {
    if (this.skippedDepth > 0) {
      this.skippedDepth++;
    } else if (this.cell) {
      this.openInCell(name, attributes);
    } else if (this.sheet) {
      this.openInSheet(this.sheet, name, attributes);
    } else {
      this.openInDocument(name, attributes);
    }
  }

  text(text: string): void {
    if (!this.inParagraph || this.skippedDepth > 0) {
      return;
    }
    this.shown += text;
    if (this.shown!.length > MAX_RECORD_LENGTH) {
      throw rowTooLongError(this.rowCount);
    }
  }

  close(name: string): void {
    if (this.skippedDepth > 0) {
      this.skippedDepth--;
    } else if (name === 'p' || name === 'h') {
      this.inParagraph = false;
    } else if (this.cell && name.endsWith('table-cell')) {
      this.xml += cellXml(this.cell, this.shown);
      if (this.shown !== undefined) {
        this.sheet!.firstHiddenRow ??= this.hiddenRow;
      }
      this.cell = undefined;
    } else if (this.sheet && name === 'table-row') {
      this.xml += '</table:table-row>';
    } else if (this.sheet && name === 'table') {
      this.xml += '</table:table>';
      this.sheet = undefined;
    }
  }

  private openInDocument(name: string, attributes: Attributes): void {
    if (name === 'style') {
      this.styleName = attributes['style:name'];
    } else if (name === 'table-properties' && attributes['table:display'] === 'false') {
      if (this.hiddenStyles.size < MAX_SHEETS) {
        this.hiddenStyles.add(this.styleName);
      }
    } else if (name === 'spreadsheet') {
      this.isSpreadsheet = true;
    } else if (name === 'dde-links') {
      this.skippedDepth = 1;
    } else if (name === 'table' && this.isSpreadsheet) {
      if (this.sheets.length === MAX_SHEETS) {
        throw new Error(`it has over ${MAX_SHEETS} sheets`);
      }
      const hidden = this.hiddenStyles.has(attributes['table:style-name']);
      this.sheet = { name: attributes['table:name'] ?? '', hidden, hiddenColumns: [] };
      this.sheets.push(this.sheet);
      this.columnCount = 0;
      this.rowCount = 0;
      this.xml += `<table:table table:name="${this.sheets.length}">`;
    }
  }

  private openInSheet(sheet: OdsSheet, name: string, attributes: Attributes): void {
    const isHidden = (attributes['table:visibility'] ?? 'visible') !== 'visible';
    if (name === 'table-cell' || name === 'covered-table-cell') {
      this.cell = attributes;
      this.shown = undefined;
    } else if (name === 'table-row') {
      const count = countOf(attributes['table:number-rows-repeated']);
      this.hiddenRow = isHidden ? this.rowCount + 1 : undefined;
      this.rowCount += count;
      this.xml += `<table:table-row table:number-rows-repeated="${count}">`;
    } else if (name === 'table-column') {
      const first = this.columnCount;
      this.columnCount += countOf(attributes['table:number-columns-repeated']);
      if (isHidden && sheet.hiddenColumns.length < MAX_RANGES) {
        sheet.hiddenColumns.push([first, this.columnCount - 1]);
      }
    } else if (!ROW_GROUP.test(name)) {
      this.skippedDepth = 1;
    }
  }

  private openInCell(name: string, attributes: Attributes): void {
    if (!SHOWN_TEXT.test(name)) {
      this.skippedDepth = 1;
    } else if (name === 'p' || name === 'h') {
      this.shown = this.shown === undefined ? '' : `${this.shown}\n`;
      this.inParagraph = true;
    } else if (name === 's') {
      this.text(' '.repeat(Math.min(MAX_SPACES, countOf(attributes['text:c']))));
    } else if (name === 'tab' || name === 'line-break') {
      this.text(name === 'tab' ? '\t' : '\n');
    }
  }
}
