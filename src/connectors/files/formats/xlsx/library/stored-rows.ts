import { read } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { promisify } from 'node:util';
import { damagedWorkbookError } from '../archive.js';
import { formatOfCode, PLAIN_FORMAT, uniformFormat, type NumberFormat } from '../number-formats.js';
import type { RowBuilder, SheetRow } from '../sheet-rows.js';
import type { SheetSource } from '../workbook-source.js';
import type { StoredCell, StoredRow } from './conversion.js';

const PIECE_BYTES = 16 * 1024;
/** A formula of references, numbers and sums with an operator between them, whose result cannot be text. */
const ARITHMETIC = /^(?=.*(?:SUM\(|[*/+^-]))(?:SUM\(|[A-Z]{1,3}\$?\d|[\d $().,:*/+^-])+$/;
/** A formula that joins or cuts texts, whose result cannot be a number. */
const TEXT_FORMULA = /^(?:(?=[^&]*&)[^()<>=]+|(?:CONCATENATE|TEXT|LEFT|RIGHT|MID|UPPER|LOWER|TRIM)\([^()]*\))$/;
const DATE_OR_TIME_FORMAT = uniformFormat('dateOrTime');

const readAt = promisify(read);

/** One sheet in the temporary file of a converted workbook. */
export interface StoredSheet {
  readonly fileName: string;
  readonly descriptor: number;
  readonly start: number;
  readonly end: number;
  readonly formatCodes: readonly string[];
  readonly isOds: boolean;
  readonly firstHiddenRow?: number;
}

/** Makes the function that reads a converted sheet. It resumes by row number, so no checkpoint knows the conversion. */
export function storedRowsReader(sheet: StoredSheet): SheetSource['rows'] {
  const formats: (NumberFormat | undefined)[] = [];

  function formatOf([, , value, , index, shown]: StoredCell): NumberFormat {
    if (index !== null) {
      formats[index] ??= formatOfCode(sheet.formatCodes[index]!);
      return formats[index];
    }
    if (shown === null) {
      return PLAIN_FORMAT;
    }
    return sheet.isOds ? maskOfShownText(value, shown) : builtInFormatOfShownText(shown);
  }

  function addCell(builder: RowBuilder, cell: StoredCell): void {
    const [column, type, value, formula] = cell;
    builder.beginCell(column, formula ?? undefined);
    const isNoNumber = type === 'n' && (value === '' || !Number.isFinite(Number(value)));
    if (formula !== null && (isNoNumber || isPlaceholder(cell, formula))) {
      builder.addUncalculatedFormula();
    } else if (isNoNumber) {
      builder.addProblem('is stored as a number, but holds none');
    } else if (type === 'n') {
      builder.addNumber(value, formatOf(cell), formula !== null);
    } else if (type === 'e') {
      builder.addError(value);
    } else if (value !== '' || formula === null) {
      builder.addText(value);
    }
  }

  function buildRow(builder: RowBuilder, [row, isHidden, cells]: StoredRow, offset: number): SheetRow | undefined {
    try {
      builder.beginRow(row, isHidden || row === sheet.firstHiddenRow);
      for (const cell of cells) {
        addCell(builder, cell);
      }
      return builder.endRow(offset, '');
    } catch (error) {
      throw damagedWorkbookError(sheet.fileName, error);
    }
  }

  return async function* (start, builder) {
    let offset = 0;
    for await (const lines of linesOf(sheet)) {
      const rows: SheetRow[] = [];
      for (const line of lines) {
        offset += line.length + 1;
        const isRead = parseInt(line.slice(1, 12), 10) <= start.row;
        const row = isRead ? undefined : buildRow(builder, JSON.parse(line) as StoredRow, offset);
        if (row) {
          rows.push(row);
        }
      }
      yield rows;
    }
  };
}

/** In xls every formula has a value. Where none was calculated it is 0 or empty text, which the formula may rule out. */
function isPlaceholder([, type, value]: StoredCell, formula: string): boolean {
  return type === 'n' ? value === '0' && TEXT_FORMULA.test(formula) : value === '' && ARITHMETIC.test(formula);
}

async function* linesOf({ descriptor, start, end }: StoredSheet): AsyncGenerator<string[], void> {
  const decoder = new StringDecoder();
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  let partialLine = '';
  for (let position = start; position < end;) {
    const { bytesRead } = await readAt(descriptor, buffer, 0, Math.min(PIECE_BYTES, end - position), position);
    if (bytesRead === 0) {
      throw new Error('The temporary file of a workbook has been cut short.');
    }
    position += bytesRead;
    const lines = decoder.write(buffer.subarray(0, bytesRead)).split('\n');
    lines[0] = partialLine + lines[0]!;
    partialLine = lines.pop()!;
    yield lines;
  }
}

/** An ods cell stores its text beside its number, which shows a mask wherever the style was set. */
function maskOfShownText(value: string, shown: string): NumberFormat {
  if (!/^\(?0[\d ()./-]{1,60}$/.test(shown)) {
    return PLAIN_FORMAT;
  }
  const digits = shown.replace(/\D/g, '');
  // The zeros of 0.00 and 007.00 are decimals.
  const isMask = !/^\d+\.\d+$/.test(shown) && digits.replace(/^0+(?=\d)/, '') === value;
  return isMask ? uniformFormat({ prefix: '', width: digits.length }) : PLAIN_FORMAT;
}

/** The library has no code for the built-in formats of Asian languages, but shows their cells as dates and times. */
function builtInFormatOfShownText(shown: string): NumberFormat {
  return /^\d+\/\d+\/\d+|\d:\d\d|[A-Z][a-z]{2}-\d|\d-[A-Z][a-z]{2}/.test(shown) ? DATE_OR_TIME_FORMAT : PLAIN_FORMAT;
}
