import type * as SheetJs from '@e965/xlsx';
import type * as Fs from 'node:fs';
import type { CellRange } from '../sheet-outline.js';

/** The limits of a conversion. Characters and merges count over all sheets. */
export interface ConversionSettings {
  readonly maxCharacters: number;
  readonly maxRowLength: number;
  readonly maxRanges: number;
}

/** `format` is an index into the codes. `shown` is the text of a number whose format has no code. */
export type StoredCell = readonly [
  column: number,
  type: SheetJs.ExcelDataType,
  value: string,
  formula: string | null,
  format: number | null,
  shown: string | null,
];

/** One line of a converted workbook. */
export type StoredRow = readonly [row: number, isHidden: boolean, cells: readonly StoredCell[]];

export interface ConvertedSheet {
  readonly name: string;
  readonly hidden: boolean;
  /** The bytes of the output that hold its rows. */
  readonly start: number;
  readonly end: number;
  readonly merges: readonly CellRange[];
  readonly hiddenColumns: readonly (readonly [number, number])[];
  /** The library could not read it. */
  readonly isDamaged: boolean;
}

export interface ConvertedWorkbook {
  readonly sheets: readonly ConvertedSheet[];
  readonly date1904: boolean;
  readonly formatCodes: readonly string[];
}

/**
 * Reads a workbook from standard input, and writes the rows of its sheets to descriptor 3 as JSON Lines.
 * It runs in a child process, which gets it as text, so it must not refer to anything outside itself.
 */
export function convertWorkbook(
  library: typeof SheetJs,
  fs: typeof Fs,
  settings: ConversionSettings,
): ConvertedWorkbook | 'tooLarge' {
  const input = Buffer.allocUnsafe(fs.fstatSync(0).size);
  fs.readSync(0, input, 0, input.length, 0);
  // Only with styles does the library tell of hidden columns. In XML they would also give each empty cell an object.
  const cellStyles = input.toString('latin1', 0, 1) !== '<';
  const book = library.read(input, { dense: true, cellNF: true, cellHTML: false, cellStyles });
  const formats = new Map<string, number>();
  let written = 0;
  let characters = 0;
  let ranges = 0;

  const storedCell = (cell: SheetJs.CellObject, column: number): StoredCell => {
    const code = cell.t === 'n' && typeof cell.z === 'string' ? cell.z : undefined;
    if (code !== undefined && !formats.has(code)) {
      formats.set(code, formats.size);
    }
    const value = cell.t === 'e' ? (cell.w ?? '#ERROR!') : String(cell.v ?? '');
    const format = code === undefined ? null : formats.get(code)!;
    const shown = cell.t === 'n' && code === undefined ? (cell.w ?? null) : null;
    return [column, cell.t, value, cell.f ?? null, format, shown];
  };

  /** Returns false when the limit on characters is passed. */
  const writeRows = (sheet: SheetJs.WorkSheet): boolean => {
    const rows = (sheet['!data'] ?? []) as (SheetJs.CellObject | undefined)[][];
    // Both levels of arrays are sparse, and a damaged file can make them very long.
    for (const [index, row] of Object.entries(rows)) {
      const cells = Object.entries(row).flatMap(([column, cell]) =>
        cell && cell.t !== 'z' ? [storedCell(cell, Number(column))] : [],
      );
      const length = cells.reduce((sum, [, , value, formula]) => sum + value.length + (formula?.length ?? 0) + 1, 0);
      const number = Number(index) + 1;
      if (!(number >= 1) || length > settings.maxRowLength) {
        throw new Error(`row ${number} is out of bounds or over ${settings.maxRowLength} characters`);
      }
      characters += length;
      if (characters > settings.maxCharacters) {
        return false;
      }
      const stored: StoredRow = [number, sheet['!rows']?.[number - 1]?.hidden === true, cells];
      const line = Buffer.from(`${JSON.stringify(stored)}\n`);
      fs.writeFileSync(3, line);
      written += line.length;
    }
    return true;
  };

  const sheets: ConvertedSheet[] = [];
  for (const [index, name] of book.SheetNames.entries()) {
    const isDamaged = !Object.hasOwn(book.Sheets, name) || !book.Sheets[name];
    const sheet = isDamaged ? {} : book.Sheets[name]!;
    if (sheet['!type'] === 'chart') {
      continue;
    }
    const start = written;
    const merges = (sheet['!merges'] ?? []).map(({ s, e }) => ({
      top: s.r + 1,
      bottom: e.r + 1,
      left: s.c,
      right: e.c,
    }));
    ranges += merges.length;
    if (ranges > settings.maxRanges) {
      throw new Error(`it has over ${settings.maxRanges} merges`);
    }
    if (!writeRows(sheet)) {
      return 'tooLarge';
    }
    const hiddenColumns = Object.entries(sheet['!cols'] ?? [])
      .filter(([, column]) => column.hidden)
      .map(([column]) => [Number(column), Number(column)] as const);
    const hidden = Boolean(book.Workbook?.Sheets?.[index]?.Hidden);
    sheets.push({ name, hidden, start, end: written, merges, hiddenColumns, isDamaged });
  }
  return { sheets, date1904: Boolean(book.Workbook?.WBProps?.date1904), formatCodes: [...formats.keys()] };
}
