import { FatalError } from '../../../core/errors.js';
import { AnotherTableDetector, type HeaderRow } from './another-table.js';
import { quoteForMessage } from '../../../schema/records/column-names.js';
import { filledLengthOf, isValue, looksLikeNames } from './find-header.js';
import { trimSpaces } from '../../../schema/values/trim.js';

type Cells = readonly string[];

const BYTE_ORDER_MARK = '\ufeff';

/** The header and the first records of a table, with which later rows are compared. */
export interface TableStart {
  /** The header as it stands in the file, if there is one. */
  readonly header?: Cells;
  /** Its first records, from `firstRecordsOf`. */
  readonly firstRecords: readonly Cells[];
}

/** The file that a table is in, and how it is read. */
export interface TableSource {
  readonly name: string;
  readonly unit: 'line' | 'row';
  readonly hasSchema: boolean;
  /** The columns in which the schema takes no words. */
  readonly typedColumns: readonly number[];
  /** A row that looks like a header is only pointed out, and is not left out or rejected for that. */
  readonly onlyWarns: boolean;
  readonly warn: (message: string) => void;
}

/** What the verdict on the next row depends on. `otherTableLine` is that of another table's header, or 0 in the first. */
export type LaterHeaderState = { readonly otherTableLine: number; readonly isUnderTitle: boolean };

/** Watches a table's rows for a header further down: its own again, as in joined files, or another table's. */
export class LaterHeaderDetector {
  private readonly names: Cells;
  /** Marks the characters that the names begin with, so that most rows are ruled out by one look-up. */
  private readonly initials = new Uint8Array(256);
  private readonly nameSet: ReadonlySet<string>;
  private readonly anotherTable: AnotherTableDetector | undefined;
  private otherTableLine: number;
  private readonly warnedTopics = new Set<string>();

  constructor(
    { header = [], firstRecords }: TableStart,
    private readonly source: TableSource,
    saved: LaterHeaderState,
  ) {
    this.otherTableLine = source.onlyWarns ? 0 : saved.otherTableLine;
    this.names = trimmedNamesOf(header);
    this.nameSet = new Set(this.names);
    const records = firstRecords.filter((cells) => !this.isOwnHeader(cells));
    // In one column, a header cannot be told from a title or a record.
    if (records.some((cells) => cells.length > 1)) {
      this.anotherTable = new AnotherTableDetector(this.nameSet, records, source.typedColumns, saved.isUnderTitle);
    }
    if (header.length === 0) {
      return;
    }
    for (const name of [...header, ...this.names, BYTE_ORDER_MARK]) {
      this.initials[initialOf(name)] = 1;
    }
  }

  /** Takes every row in turn. Returns the reason if it is to be rejected, and false if it is to be left out. */
  check(cells: Cells, line: number, isAfterBlankRow: boolean): string | false | undefined {
    const { anotherTable } = this;
    const first = cells[0] ?? '';
    const startsWithName = this.initials[initialOf(first)] === 1 && this.nameSet.has(trimmedNameOf(first));
    if (startsWithName && this.isOwnHeader(cells)) {
      return this.handleOwnHeader(cells, line);
    }
    if (
      this.otherTableLine === 0 &&
      anotherTable &&
      (isAfterBlankRow || startsWithName || anotherTable.isWorthInspecting(cells))
    ) {
      const header = anotherTable.inspect(trimmedNamesOf(cells), line, isAfterBlankRow);
      if (header) {
        this.handleAnotherHeader(header);
      }
    }
    return this.otherTableProblem();
  }

  state(): LaterHeaderState {
    return { otherTableLine: this.otherTableLine, isUnderTitle: this.anotherTable?.isUnderTitle ?? false };
  }

  private otherTableProblem(): string | undefined {
    const line = this.otherTableLine;
    return line === 0 ? undefined : `belongs to another table, which begins on ${this.source.unit} ${line}`;
  }

  private isOwnHeader(cells: Cells): boolean {
    const { names } = this;
    const row = trimmedNamesOf(cells);
    return row.length === names.length && names.every((name) => row.includes(name));
  }

  /** Returns what `check` does. */
  private handleOwnHeader(cells: Cells, line: number): string | false | undefined {
    const { name, unit, hasSchema, onlyWarns } = this.source;
    this.anotherTable?.reset();
    if (trimmedNamesOf(cells).every((cell, index) => cell === this.names[index])) {
      this.otherTableLine = 0;
      if (hasSchema) {
        return 'repeats the header';
      }
      // A record may well equal a header of one word, or of values.
      if (!onlyWarns && this.names.length > 1 && looksLikeNames(this.names)) {
        this.warnOnce('repeated', line, 'repeats the header, and was left out. Set header to true if it is a record');
        return false;
      }
      this.warnOnce('repeated', line, 'repeats the header, and was read as a record');
    } else if (!this.names.every(isValue)) {
      const problem = 'is a header with the columns in another order. Split the file there';
      // The records under it would pass, with their values in each other's properties.
      if (hasSchema) {
        throw new FatalError(`${name} ${unit} ${line} ${problem}.`);
      }
      this.warnOnce('reordered', line, problem);
      this.otherTableLine = onlyWarns || !looksLikeNames(this.names) ? 0 : line;
    }
    return this.otherTableProblem();
  }

  private handleAnotherHeader({ names, line, isSure }: HeaderRow): void {
    const problem = `(${quoteForMessage(names.join(', '))}) looks like the header of another table`;
    if (isSure && !this.source.onlyWarns) {
      this.otherTableLine = line;
      const advice = 'Split the file there, or set header to true if it is all one table';
      this.warnOnce('rejected table', line, `${problem}, whose rows were rejected. ${advice}`);
    } else {
      this.warnOnce('table', line, `${problem}, but was read as part of the first. If it is, split the file there`);
    }
  }

  private warnOnce(topic: string, line: number, message: string): void {
    const { name, unit, warn } = this.source;
    if (!this.warnedTopics.has(topic)) {
      warn(`${name}: ${unit} ${line} ${message}`);
    }
    this.warnedTopics.add(topic);
  }
}

function trimmedNamesOf(cells: Cells): string[] {
  return cells.slice(0, filledLengthOf(cells)).map(trimmedNameOf);
}

/** Where files were joined, a byte-order mark hides the quotes of the first cell from the tokenizer. */
function trimmedNameOf(cell: string): string {
  return trimSpaces(cell.startsWith(BYTE_ORDER_MARK) ? cell.replace(/^\ufeff"(.*)"$/, '$1') : cell);
}

/** Returns the low byte of a text's first character, as an index into `initials`. */
function initialOf(text: string): number {
  return text === '' ? 0 : text.charCodeAt(0) & 0xff;
}
