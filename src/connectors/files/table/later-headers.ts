import { FatalError } from '../../../core/errors.js';
import { AnotherTableDetector } from './another-table.js';
import { quoteForMessage } from '../../../schema/records/column-names.js';
import { filledLengthOf, isValue } from './find-header.js';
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

/** Watches a table's rows for a header further down: its own again, as in joined files, or another table's. */
export class LaterHeaderDetector {
  private readonly names: Cells;
  /** Marks the characters that the names begin with, so that most rows are ruled out by one look-up. */
  private readonly initials = new Uint8Array(256);
  private readonly nameSet: ReadonlySet<string>;
  private anotherTable: AnotherTableDetector | undefined;
  private readonly warnedTopics = new Set<string>();

  constructor(
    { header = [], firstRecords }: TableStart,
    private readonly source: {
      readonly name: string;
      readonly unit: 'line' | 'row';
      readonly hasSchema: boolean;
      readonly warn: (message: string) => void;
    },
  ) {
    this.names = trimmedNamesOf(header);
    this.nameSet = new Set(this.names);
    const records = firstRecords.filter((cells) => !this.isOwnHeader(cells));
    // In one column, a header cannot be told from a title or a record.
    if (records.some((cells) => cells.length > 1)) {
      this.anotherTable = new AnotherTableDetector(this.nameSet, records);
    }
    if (header.length === 0) {
      return;
    }
    for (const name of [...header, ...this.names, BYTE_ORDER_MARK]) {
      this.initials[initialOf(name)] = 1;
    }
  }

  /** Takes every row in turn. Returns the reason if it is to be rejected. */
  check(cells: Cells, line: number, isAfterBlankRow: boolean): string | undefined {
    if (this.initials[initialOf(cells[0] ?? '')] === 1 && this.isOwnHeader(cells)) {
      return this.handleOwnHeader(cells, line);
    }
    if (isAfterBlankRow || this.anotherTable?.needsNextRow) {
      this.lookForAnotherTable(cells, line, isAfterBlankRow);
    }
    return undefined;
  }

  private isOwnHeader(cells: Cells): boolean {
    const { names } = this;
    if (!this.nameSet.has(trimmedNameOf(cells[0] ?? ''))) {
      return false;
    }
    const row = trimmedNamesOf(cells);
    return row.length === names.length && names.every((name) => row.includes(name));
  }

  /** Returns the reason to reject the row. Without a schema, every row is kept as it is. */
  private handleOwnHeader(cells: Cells, line: number): string | undefined {
    const { name, unit, hasSchema } = this.source;
    if (this.anotherTable) {
      this.anotherTable.needsNextRow = false;
    }
    if (trimmedNamesOf(cells).every((cell, index) => cell === this.names[index])) {
      if (hasSchema) {
        return 'repeats the header';
      }
      this.warnOnce('repeated', line, 'repeats the header, and was read as a record');
    } else if (!this.names.every(isValue)) {
      const problem = 'is a header with the columns in another order. Split the file there';
      // The records under it would pass, with their values in each other's properties.
      if (hasSchema) {
        throw new FatalError(`${name} ${unit} ${line} ${problem}.`);
      }
      this.warnOnce('reordered', line, problem);
    }
    return undefined;
  }

  private lookForAnotherTable(cells: Cells, line: number, isAfterBlankRow: boolean): void {
    const header = this.anotherTable?.inspect(trimmedNamesOf(cells), line, isAfterBlankRow);
    if (!header) {
      return;
    }
    this.anotherTable = undefined;
    const problem = `(${quoteForMessage(header.names.join(', '))}) looks like the header of another table`;
    this.warnOnce(
      'table',
      header.line,
      `${problem}, but was read as part of the first. If it is, split the file there`,
    );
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
