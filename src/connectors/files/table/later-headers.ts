import { FatalError } from '../../../core/errors.js';
import { AnotherTable } from './another-table.js';
import { quote } from '../../../schema/column-names.js';
import { filledLengthOf, isValue } from './find-header.js';
import { trimSpaces } from '../../../schema/values/trim.js';

type Cells = readonly string[];

const BYTE_ORDER_MARK = '\ufeff';

/** What the top of a table shows. */
export interface TableStart {
  /** The header as it stands in the file, if there is one. */
  readonly header?: Cells;
  /** Its first records, from `firstRecordsOf`. */
  readonly firstRecords: readonly Cells[];
}

/** Watches a table's rows for a header further down: its own again, as in joined files, or another table's. */
export class LaterHeaderDetector {
  private readonly names: Cells;
  /** Marks the characters that the names begin with, so that most rows cost one look. */
  private readonly initials = new Uint8Array(256);
  private readonly known: ReadonlySet<string>;
  private another: AnotherTable | undefined;
  private readonly said = new Set<string>();

  constructor(
    { header = [], firstRecords }: TableStart,
    private readonly source: {
      readonly name: string;
      readonly unit: 'line' | 'row';
      readonly hasSchema: boolean;
      readonly warn: (message: string) => void;
    },
  ) {
    this.names = namesIn(header);
    this.known = new Set(this.names);
    const records = firstRecords.filter((cells) => !this.isOwnHeader(cells));
    // In one column, a header cannot be told from a title or a record.
    if (records.some((cells) => cells.length > 1)) this.another = new AnotherTable(this.known, records);
    if (header.length === 0) return;
    for (const name of [...header, ...this.names, BYTE_ORDER_MARK]) this.initials[initialOf(name)] = 1;
  }

  /** Takes every row in turn. Returns the reason if it is to be rejected. */
  check(cells: Cells, line: number, isAfterBlankRow: boolean): string | undefined {
    if (this.initials[initialOf(cells[0] ?? '')] === 1 && this.isOwnHeader(cells)) return this.onOwnHeader(cells, line);
    if (isAfterBlankRow || this.another?.isWatching) this.lookForTable(cells, line, isAfterBlankRow);
    return undefined;
  }

  private isOwnHeader(cells: Cells): boolean {
    const { names } = this;
    if (!this.known.has(nameIn(cells[0] ?? ''))) return false;
    const row = namesIn(cells);
    return row.length === names.length && names.every((name) => row.includes(name));
  }

  /** Without a row class, every row is kept as it is. */
  private onOwnHeader(cells: Cells, line: number): string | undefined {
    const { name, unit, hasSchema } = this.source;
    if (this.another) this.another.isWatching = false;
    if (namesIn(cells).every((cell, index) => cell === this.names[index])) {
      if (hasSchema) return 'repeats the header';
      this.warnOnce('repeated', line, 'repeats the header, and was read as a record');
    } else if (!this.names.every(isValue)) {
      const problem = 'is a header with the columns in another order. Split the file there';
      // The records under it would pass, with their values in each other's properties.
      if (hasSchema) throw new FatalError(`${name} ${unit} ${line} ${problem}.`);
      this.warnOnce('reordered', line, problem);
    }
    return undefined;
  }

  private lookForTable(cells: Cells, line: number, isAfterBlankRow: boolean): void {
    const header = this.another?.headerAt(namesIn(cells), line, isAfterBlankRow);
    if (!header) return;
    this.another = undefined;
    const problem = `(${quote(header.names.join(', '))}) looks like the header of another table`;
    this.warnOnce(
      'table',
      header.line,
      `${problem}, but was read as part of the first. If it is, split the file there`,
    );
  }

  private warnOnce(topic: string, line: number, message: string): void {
    const { name, unit, warn } = this.source;
    if (!this.said.has(topic)) warn(`${name}: ${unit} ${line} ${message}`);
    this.said.add(topic);
  }
}

function namesIn(cells: Cells): string[] {
  return cells.slice(0, filledLengthOf(cells)).map(nameIn);
}

/** The mark of a file that was joined on hides the quotes of its first cell. */
function nameIn(cell: string): string {
  return trimSpaces(cell.startsWith(BYTE_ORDER_MARK) ? cell.replace(/^\ufeff"(.*)"$/, '$1') : cell);
}

function initialOf(text: string): number {
  return text === '' ? 0 : text.charCodeAt(0) & 0xff;
}
