import { SPELLINGS } from '../../schema/values/spellings.js';
import type { Input, Reject } from '../api/types.js';

/** The indexes of the cells that a reject's errors are about. An error names a property, which a file may spell its own way. */
export function badCells({ row, errors }: Reject, mapping: Input['mapping'] = {}): Set<number> {
  if (!row) {
    return new Set();
  }
  // The error about a key names all its properties.
  const fieldErrors = errors.flatMap(({ field, message }) =>
    (field?.split(', ') ?? []).map((name) => ({ field: name, message })),
  );
  const found = fieldErrors.flatMap(({ field, message }) => {
    const byMapping = indexesOf(row.columns, (column) => mapping[column.trim()] === field);
    const byName = SPELLINGS.map((spell) => indexesOf(row.columns, (column) => spell(column) === spell(field)));
    // A column that @Expose renames is known only by the cell that the message quotes.
    const byValue = indexesOf(row.cells, (cell) => message.startsWith(JSON.stringify(cell.trim())));
    return [byMapping, ...byName, byValue].find((indexes) => indexes.length === 1) ?? [];
  });
  return new Set(found);
}

function indexesOf(texts: readonly string[], fits: (text: string) => boolean): number[] {
  return texts.flatMap((text, index) => (fits(text) ? index : []));
}
