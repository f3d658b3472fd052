import { NO_VALUE } from '../../../schema/values/cell-reader.js';
import { isBlank, isValue, looksLikeNames } from './find-header.js';

type Cells = readonly string[];

const OPENING_ROWS = 50;

/** The records above the first blank row. None when blank rows are the habit of the file, and so mean nothing. */
export function firstRecordsOf(body: readonly { readonly cells: Cells; readonly isAfterBlankRow: boolean }[]): Cells[] {
  const gaps = body.filter(({ isAfterBlankRow }) => isAfterBlankRow).length;
  if (gaps > 1 && gaps * 2 > body.length) return [];
  const end = body.findIndex(({ isAfterBlankRow }, index) => index === OPENING_ROWS || (isAfterBlankRow && index > 0));
  return body.slice(0, end < 0 ? undefined : end).map(({ cells }) => cells);
}

/**
 * Looks under blank rows for the header of another table: a row of names that has words where the first table has
 * values, shares a name with it, or stands over values where the first table has words.
 */
export class AnotherTable {
  /** The next row matters too: only titles have come since a blank row, or a row is in doubt. */
  isWatching = false;
  private suspect: { names: Cells; line: number } | undefined;
  private readonly kinds: ('values' | 'mixed' | 'words')[] = [];

  constructor(
    private readonly names: ReadonlySet<string>,
    private readonly opening: readonly Cells[],
  ) {}

  /** Takes the trimmed cells of a row under a blank one, and of each further row while `isWatching`. */
  headerAt(row: Cells, line: number, isAfterBlankRow: boolean): { names: Cells; line: number } | undefined {
    const { suspect } = this;
    this.suspect = undefined;
    this.isWatching = false;
    const isOverValue = (name: string, at: number) =>
      isValue(row[at] ?? '') && isWord(name) && this.kindAt(at) === 'words';
    if (suspect?.names.some(isOverValue)) return suspect;
    if (suspect && !isAfterBlankRow) return undefined;
    if (row.length < 2) this.isWatching = true;
    else if (mayBeHeader(row)) {
      const overValues = row.filter((_, at) => this.kindAt(at) === 'values');
      const sharesName = row.some((name) => isWord(name) && this.names.has(name));
      if (sharesName || (overValues.length > 0 && overValues.every(isWord))) return { names: row, line };
      this.suspect = { names: row, line };
      this.isWatching = true;
    }
    return undefined;
  }

  private kindAt(column: number) {
    if (this.kinds[column]) return this.kinds[column];
    const cells = this.opening.map((row) => row[column] ?? '').filter((cell) => !isBlank(cell));
    return (this.kinds[column] = !cells.some(isValue) ? 'words' : cells.every(isValue) ? 'values' : 'mixed');
  }
}

function isWord(cell: string): boolean {
  return cell !== '' && !isValue(cell);
}

/** Different names, none of them missing but in the corner. */
function mayBeHeader(row: Cells): boolean {
  const isNamed = row.every((cell, index) => (cell !== '' || index === 0) && !NO_VALUE.test(cell));
  return isNamed && looksLikeNames(row) && new Set(row).size === row.length;
}
