import { NO_VALUE } from '../../../schema/values/cell-reader.js';
import { isBlank, isValue, looksLikeNames } from './find-header.js';

type Cells = readonly string[];

type ColumnContent = 'values' | 'mixed' | 'words';

/** A row that may be a header, and the line that it is on. */
interface HeaderRow {
  readonly names: Cells;
  readonly line: number;
}

const MAX_FIRST_RECORDS = 50;

/** Returns the records above the first blank row. It returns none when most rows follow a blank one, which then means nothing. */
export function firstRecordsOf(body: readonly { readonly cells: Cells; readonly isAfterBlankRow: boolean }[]): Cells[] {
  const gapCount = body.filter(({ isAfterBlankRow }) => isAfterBlankRow).length;
  if (gapCount > 1 && gapCount * 2 > body.length) {
    return [];
  }
  const end = body.findIndex(
    ({ isAfterBlankRow }, index) => index === MAX_FIRST_RECORDS || (isAfterBlankRow && index > 0),
  );
  return body.slice(0, end < 0 ? undefined : end).map(({ cells }) => cells);
}

/**
 * Looks under blank rows for the header of another table: a row of names that has words where the first table has
 * values, shares a name with it, or stands over values where the first table has words.
 */
export class AnotherTableDetector {
  /** True when only titles have come since a blank row, or when the last row may be a header. */
  needsNextRow = false;
  private candidate: HeaderRow | undefined;
  private readonly columnContents: ColumnContent[] = [];

  constructor(
    private readonly firstTableNames: ReadonlySet<string>,
    private readonly firstRecords: readonly Cells[],
  ) {}

  /**
   * Takes the trimmed cells of a row under a blank one, and of each further row while `needsNextRow` is true. Returns
   * the header once it is sure of one, which may be the row before.
   */
  inspect(row: Cells, line: number, isAfterBlankRow: boolean): HeaderRow | undefined {
    const { candidate } = this;
    this.candidate = undefined;
    this.needsNextRow = false;
    const labelsNewValue = (name: string, column: number) =>
      isValue(row[column] ?? '') && isWord(name) && this.contentOf(column) === 'words';
    if (candidate?.names.some(labelsNewValue)) {
      return candidate;
    }
    if (candidate && !isAfterBlankRow) {
      return undefined;
    }
    if (row.length < 2) {
      this.needsNextRow = true;
    } else if (mayBeHeader(row)) {
      const inValueColumns = row.filter((_, column) => this.contentOf(column) === 'values');
      const sharesName = row.some((name) => isWord(name) && this.firstTableNames.has(name));
      if (sharesName || (inValueColumns.length > 0 && inValueColumns.every(isWord))) {
        return { names: row, line };
      }
      this.candidate = { names: row, line };
      this.needsNextRow = true;
    }
    return undefined;
  }

  /** Tells what the first table has in a column. */
  private contentOf(column: number): ColumnContent {
    this.columnContents[column] ??= classifyColumn(this.firstRecords, column);
    return this.columnContents[column];
  }
}

function classifyColumn(records: readonly Cells[], column: number): ColumnContent {
  const cells = records.map((row) => row[column] ?? '').filter((cell) => !isBlank(cell));
  if (!cells.some(isValue)) {
    return 'words';
  }
  return cells.every(isValue) ? 'values' : 'mixed';
}

function isWord(cell: string): boolean {
  return cell !== '' && !isValue(cell);
}

/** A header has names that all differ, and only the first of them may be empty. */
function mayBeHeader(row: Cells): boolean {
  const isNamed = row.every((cell, index) => (cell !== '' || index === 0) && !NO_VALUE.test(cell));
  return isNamed && looksLikeNames(row) && new Set(row).size === row.length;
}
