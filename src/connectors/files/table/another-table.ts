import { NO_VALUE } from '../../../schema/values/cell-reader.js';
import { filledLengthOf, isBlank, isValue, looksLikeNames } from './find-header.js';

type Cells = readonly string[];

type ColumnContent = 'values' | 'mixed' | 'words';

/** A row that may be a header, and the line that it is on. */
export interface HeaderRow {
  readonly names: Cells;
  readonly line: number;
  /** There are several signs of a header, and none of a record. */
  readonly isSure: boolean;
}

const MAX_FIRST_RECORDS = 50;
const FIRST_LETTER_CODE = 65;
/** What people write where a number or a date is missing. */
const PLACEHOLDER = /^(unknown|missing|pending|open|ongoing|present|tb[acd]|not .*|no .*|\?+|x+)$/i;

/**
 * Returns the records above the first blank row or row of names. It returns none when most rows follow a blank one,
 * which then means nothing.
 */
export function firstRecordsOf(body: readonly { readonly cells: Cells; readonly isAfterBlankRow: boolean }[]): Cells[] {
  const gapCount = body.filter(({ isAfterBlankRow }) => isAfterBlankRow).length;
  if (gapCount > 2 && gapCount * 2 > body.length) {
    return [];
  }
  const records: Cells[] = [];
  for (const { cells, isAfterBlankRow } of body.slice(0, MAX_FIRST_RECORDS)) {
    const filled = cells.slice(0, filledLengthOf(cells));
    const isNames = records[0]?.some(isValue) && filled.length > 1 && mayBeHeader(filled);
    if (records.length > 0 && (isAfterBlankRow || isNames)) {
      break;
    }
    records.push(cells);
  }
  return records;
}

/**
 * Looks for the header of another table. Its signs are words where the first table has values, names that it shares
 * with the first, and letter case like that of the first header. A blank row or a title above it adds to them.
 */
export class AnotherTableDetector {
  /** The last row, if it had no sign of a header, but may yet prove to stand over values. */
  private candidate: HeaderRow | undefined;
  private readonly columnContents: ColumnContent[] = [];
  /** A column in which no first record begins with a letter, or -1. One look at it rules out most rows. */
  private readonly valueColumn: number;

  constructor(
    private readonly firstTableNames: ReadonlySet<string>,
    private readonly firstRecords: readonly Cells[],
    /** The columns in which a word gets its row rejected. */
    private readonly typedColumns: readonly number[],
    /** Only titles have come since a blank row. */
    public isUnderTitle: boolean,
  ) {
    this.valueColumn = firstRecords[0]!.findIndex(
      (cell, column) => isValue(cell) && !firstRecords.some((record) => startsWithLetter(record[column])),
    );
  }

  /** Tells quickly whether a row that follows no blank one must be inspected. */
  isWorthInspecting(cells: Cells): boolean {
    const { valueColumn } = this;
    return (
      this.isUnderTitle || this.candidate !== undefined || (valueColumn >= 0 && startsWithLetter(cells[valueColumn]))
    );
  }

  /** Forgets the rows before, because the first table's own header has come again. */
  reset(): void {
    this.candidate = undefined;
    this.isUnderTitle = false;
  }

  /** Takes the trimmed cells of a row. Returns the header if it finds one, which may be the row before. */
  inspect(row: Cells, line: number, isAfterBlankRow: boolean): HeaderRow | undefined {
    const { candidate, isUnderTitle } = this;
    const isAfterGap = isAfterBlankRow || isUnderTitle;
    this.reset();
    if (row.length < 2) {
      this.isUnderTitle = isAfterGap;
    } else if (mayBeHeader(row)) {
      const wordCount = this.countWordsInValueColumns(row);
      const sharedCount = row.filter((name) => isWord(name) && this.firstTableNames.has(name)).length;
      const signCount = wordCount + sharedCount + Number(this.hasCaseOfHeader(row));
      const weight = signCount + Number(isUnderTitle) - Number(!isAfterGap);
      const hasOneBadValue = !isAfterGap && sharedCount === 0 && wordCount === 1 && this.hasWordInTypedColumn(row);
      const isLikeRecord = hasOneBadValue || this.resemblesRecord(row);
      if (signCount > 0 && (isAfterGap || (!isLikeRecord && (weight > 0 || wordCount > 0)))) {
        return { names: row, line, isSure: weight > 1 && !isLikeRecord };
      }
      this.candidate = isAfterGap ? { names: row, line, isSure: false } : undefined;
    }
    const labelsNewValue = (name: string, column: number) =>
      isValue(row[column] ?? '') && isWord(name) && this.contentOf(column) === 'words';
    return candidate?.names.some(labelsNewValue) ? candidate : undefined;
  }

  /** Returns 0 unless the row has a word in each column of values. */
  private countWordsInValueColumns(row: Cells): number {
    const cells = row.filter((_, column) => this.contentOf(column) === 'values');
    return cells.every(isWord) ? cells.length : 0;
  }

  private hasWordInTypedColumn(row: Cells): boolean {
    return this.typedColumns.some((column) => this.contentOf(column) === 'values' && isWord(row[column] ?? ''));
  }

  /** Tells whether the row is all in lower or in upper case, as the first header is and a column of its records is not. */
  private hasCaseOfHeader(row: Cells): boolean {
    const letterCase = caseOf([...this.firstTableNames].join(''));
    const differsInRecords = (column: number) =>
      this.contentOf(column) === 'words' &&
      this.firstRecords.every((record) => caseOf(record[column] ?? '') === 'mixed');
    return (
      letterCase !== 'mixed' && caseOf(row.join('')) === letterCase && row.some((_, column) => differsInRecords(column))
    );
  }

  /** A record with bad values still has a placeholder, a cell like one above it, or an id with digits. */
  private resemblesRecord(row: Cells): boolean {
    const isLikeCellAbove = (cell: string, above = '') =>
      isWord(above) && (cell === above || (/\d/.test(cell) && /\d/.test(above)));
    return row.some(
      (cell, column) =>
        PLACEHOLDER.test(cell) || this.firstRecords.some((record) => isLikeCellAbove(cell, record[column])),
    );
  }

  /** Tells what the first table has in a column. */
  private contentOf(column: number): ColumnContent {
    this.columnContents[column] ??= classifyColumn(this.firstRecords, column);
    return this.columnContents[column];
  }
}

/** Tells whether the cells of a column that are not blank are all values, all words, or some of each. */
export function classifyColumn(records: readonly Cells[], column: number): ColumnContent {
  const cells = records.map((row) => row[column] ?? '').filter((cell) => !isBlank(cell));
  if (!cells.some(isValue)) {
    return 'words';
  }
  return cells.every(isValue) ? 'values' : 'mixed';
}

function caseOf(text: string): 'lower' | 'upper' | 'mixed' | 'none' {
  const hasLower = /\p{Ll}/u.test(text);
  if (/\p{Lu}/u.test(text)) {
    return hasLower ? 'mixed' : 'upper';
  }
  return hasLower ? 'lower' : 'none';
}

function startsWithLetter(cell: string | undefined): boolean {
  return cell !== undefined && cell !== '' && cell.charCodeAt(0) >= FIRST_LETTER_CODE;
}

function isWord(cell: string): boolean {
  return cell !== '' && !isValue(cell);
}

/** A header has names that all differ, and only the first of them may be empty. */
function mayBeHeader(row: Cells): boolean {
  const isNamed = row.every((cell, index) => (cell !== '' || index === 0) && !NO_VALUE.test(cell));
  return isNamed && looksLikeNames(row) && new Set(row).size === row.length;
}
