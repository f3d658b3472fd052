import type { RowEncoding } from './encoded-row.js';

/*
 * Rows in the text format of PostgreSQL's COPY, as UTF-8 and without their line end: a tab between cells, `\N` for
 * null, and a backslash before a letter that stands for a control character.
 */

export const COPY_ROWS = 'postgres-copy-text';

/** What a cell's text stands for. A boolean is `t` or `f`. */
export type CopyCellType = 'text' | 'integer' | 'float' | 'boolean';

/** A row may have further cells after those of `columns`, such as the key that it was sorted by. */
export interface CopyEncoding<Item = unknown> extends RowEncoding<Item> {
  readonly name: typeof COPY_ROWS;
  readonly types: readonly CopyCellType[];
}

const NULL_CELL = '\\N';
const CONTROL_CHARACTERS: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function isCopyEncoding(encoding: RowEncoding): encoding is CopyEncoding {
  return encoding.name === COPY_ROWS;
}

/** Splits a row into the texts of its cells. */
export function copyCellsOf(row: Uint8Array): (string | null)[] {
  return decoder.decode(row).split('\t').map(unescapeCopyCell);
}

export function unescapeCopyCell(cell: string): string | null {
  if (!cell.includes('\\')) {
    return cell;
  }
  return cell === NULL_CELL ? null : unescape(cell);
}

/** A loop over the backslashes, since `replace` takes hundreds of megabytes on a cell that has millions. */
function unescape(cell: string): string {
  const pieces: string[] = [];
  let start = 0;
  for (let at = cell.indexOf('\\'); at >= 0; at = cell.indexOf('\\', start)) {
    const escaped = cell.charAt(at + 1);
    pieces.push(cell.slice(start, at), CONTROL_CHARACTERS[escaped] ?? escaped);
    start = at + 2;
  }
  pieces.push(cell.slice(start));
  return pieces.join('');
}
