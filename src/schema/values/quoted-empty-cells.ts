/** How CSV spells empty text. Under `lossless`, a cell with nothing in it is null. */
export const QUOTED_EMPTY = '""';

/** The indexes of a row's cells that are written `""` in its raw text. The dashboard bundles this file. */
export function findQuotedEmptyCells(
  raw: string,
  { cells, delimiter }: { readonly cells: readonly string[]; readonly delimiter: string },
): Set<number> {
  const outline = raw.replace(/"[^"]*"/g, (quoted) => (quoted === QUOTED_EMPTY ? quoted : '?')).split(delimiter);
  return new Set([...cells.keys()].filter((index) => cells[index] === '' && outline[index] === QUOTED_EMPTY));
}
