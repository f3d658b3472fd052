import { isComment } from './find-header.js';
import { LaterHeaderDetector, type LaterHeaderState, type TableSource, type TableStart } from './later-headers.js';

type Cells = readonly string[];

/** What `LineAccount.check` returns for a row that is neither a record nor a reject. */
export const LEFT_OUT = Symbol('left out');

/** The lines above a table's header, or above its first record if it has no header. */
export interface LinesAbove {
  readonly titles: number;
  readonly comments: number;
  readonly blank: number;
}

/** What has been seen below the header. Checkpoints and ranges hold it, so the counts go on exactly where they were. */
export type AccountState = LaterHeaderState & { readonly blank: number; readonly repeatedHeaders: number };

export const NO_LINES_ABOVE: LinesAbove = { titles: 0, comments: 0, blank: 0 };
export const NEW_ACCOUNT: AccountState = { blank: 0, repeatedHeaders: 0, otherTableLine: 0, isUnderTitle: false };

/** Sorts the lines before `firstLine`. `rows` are those that are not blank, apart from the `skippedCount` at the top. */
export function countLinesAbove(
  firstLine: number,
  skippedCount: number,
  rows: readonly { readonly cells: Cells; readonly lineCount?: number }[],
): LinesAbove {
  const lineCount = rows.reduce((sum, row) => sum + (row.lineCount ?? 1), skippedCount);
  const comments = rows.filter(({ cells }) => isComment(cells)).length;
  return { titles: lineCount - comments, comments, blank: firstLine - 1 - lineCount };
}

/** Decides for each row of a table whether it may be a record, and counts the lines that are left out. */
export class LineAccount {
  private readonly headers: LaterHeaderDetector;
  private blank: number;
  private repeatedHeaders: number;

  /** Without `saved`, the run began under a version that counted nothing. It then goes on as it began. */
  constructor(
    private readonly table: TableStart & { readonly linesAbove: LinesAbove },
    private readonly source: TableSource,
    private readonly saved: AccountState | undefined,
  ) {
    const onlyWarns = source.onlyWarns || saved === undefined;
    this.headers = new LaterHeaderDetector(table, { ...source, onlyWarns }, saved ?? NEW_ACCOUNT);
    this.blank = saved?.blank ?? 0;
    this.repeatedHeaders = saved?.repeatedHeaders ?? 0;
  }

  /** Takes every row in turn, with the number of blank lines above it. Returns `LEFT_OUT`, or a reason to reject it. */
  check(cells: Cells, line: number, blankCount: number): string | typeof LEFT_OUT | undefined {
    this.blank += blankCount;
    const verdict = this.headers.check(cells, line, blankCount > 0);
    if (verdict !== false) {
      return verdict;
    }
    this.repeatedHeaders++;
    return LEFT_OUT;
  }

  state(): AccountState | undefined {
    const { blank, repeatedHeaders } = this;
    return this.saved && { ...this.headers.state(), blank, repeatedHeaders };
  }

  /** Reports the counts at the end of the file. The text is the same whenever that is reached, so it is shown once. */
  finish(blankCount: number): void {
    this.blank += blankCount;
    const { titles, comments, blank } = this.table.linesAbove;
    const { name, unit, warn } = this.source;
    const counts = [
      [titles, `title ${unit}`],
      [comments, 'comment'],
      [blank + this.blank, `blank ${unit}`],
      [this.repeatedHeaders, 'repeated header'],
    ] as const;
    const parts = counts
      .filter(([count]) => count > 0)
      .map(([count, noun]) => `${count} ${noun}${count > 1 ? 's' : ''}`);
    if (this.saved && parts.length > 0) {
      warn(`${name}: left out ${parts.join(', ')}`);
    }
  }
}
