import { InvalidRecordError, RecordError } from '../../../../core/errors.js';
import type { ScanContext, ScannedRecord, Scanner } from '../../read/scanning-reader.js';
import { excerpt, recordTooLongError, type LineScanner, type LineState } from './line-scanner.js';
import type { SplitLine } from './line-types.js';

/** The types of line that begin and end a record, and those that are a record by themselves. */
export interface RecordBoundaries {
  readonly start?: string;
  readonly end?: string;
  readonly standalone?: readonly string[];
}

/** `inRejected` is true inside a record that is over the limit and has been rejected. */
export type GroupState = LineState & { readonly inRejected: boolean };

/** Gathers the lines of a record. A record is returned whole or not at all. */
export class GroupScanner implements Scanner<SplitLine[], GroupState> {
  constructor(
    private readonly context: ScanContext,
    private readonly lines: LineScanner<SplitLine>,
    private readonly boundaries: RecordBoundaries,
    private inRejected = false,
  ) {}

  state(): GroupState {
    return { ...this.lines.state(), inRejected: this.inRejected };
  }

  next(): ScannedRecord<SplitLine[]> | undefined {
    const { cursor, maxLength } = this.context;
    let scanned = this.firstLine();
    if (!scanned) {
      return undefined;
    }
    const { line } = scanned;
    const from = this.lines.lastLineStart;
    const group: SplitLine[] = [];
    let to = from;
    const rejectAsTooLong = (isWhole = false) => {
      this.inRejected = !isWhole;
      return {
        item: recordTooLongError(maxLength),
        line,
        raw: excerpt(cursor.text.slice(from, cursor.index), maxLength),
      };
    };
    for (; scanned; scanned = this.lines.next()) {
      const { item } = scanned;
      if (item instanceof RecordError) {
        return rejectAsTooLong();
      }
      const isStandalone = this.isStandalone(item);
      if (group.length > 0 && (isStandalone || hasType(item, this.boundaries.start))) {
        // This line belongs to the next record.
        this.rewind(this.lines.lastLineStart, scanned.line);
        break;
      }
      group.push(item);
      to = this.lines.lastLineStart + scanned.raw.length;
      if (to - from > maxLength) {
        return rejectAsTooLong(hasType(item, this.boundaries.end));
      }
      if (isStandalone || hasType(item, this.boundaries.end)) {
        break;
      }
    }
    if (!scanned && !cursor.ended) {
      // The window ends inside the record, which is scanned again from its start once there is more text.
      if (cursor.index - from > maxLength) {
        return rejectAsTooLong();
      }
      this.rewind(from, line);
      return undefined;
    }
    const problem = this.problemOf(group);
    return { item: problem ? new InvalidRecordError(problem) : group, line, raw: cursor.text.slice(from, to) };
  }

  /**
   * Takes the first line of a record. It skips the rest of a rejected record, which must not be taken for a whole one.
   */
  private firstLine(): ScannedRecord<SplitLine> | undefined {
    let scanned = this.lines.next();
    for (; scanned && this.inRejected; scanned = this.lines.next()) {
      const { item } = scanned;
      if (item instanceof RecordError) {
        continue;
      }
      const beginsRecord = this.isStandalone(item) || hasType(item, this.boundaries.start);
      this.inRejected = !beginsRecord && !hasType(item, this.boundaries.end);
      if (beginsRecord) {
        break;
      }
    }
    return scanned;
  }

  private problemOf(group: readonly SplitLine[]): string | undefined {
    const { start, end } = this.boundaries;
    if (this.isStandalone(group[0]!)) {
      return undefined;
    }
    if (start !== undefined && !hasType(group[0]!, start)) {
      return `does not begin with a line of the type ${start}`;
    }
    return end !== undefined && !hasType(group.at(-1)!, end)
      ? `does not end with a line of the type ${end}`
      : undefined;
  }

  private isStandalone({ type }: SplitLine): boolean {
    return type !== undefined && (this.boundaries.standalone?.includes(type) ?? false);
  }

  private rewind(index: number, line: number): void {
    const { cursor } = this.context;
    cursor.index = index;
    cursor.line = line;
  }
}

function hasType({ type }: SplitLine, wanted: string | undefined): boolean {
  return wanted !== undefined && type === wanted;
}
