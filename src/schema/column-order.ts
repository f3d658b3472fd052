import { setterOf } from './accessors.js';

/** Enumerable, so that object spread copies it; JSON and `Object.keys` pass over symbols. */
const COLUMN_ORDER = Symbol.for('chunkwise.columnOrder');

type Ordered = { [COLUMN_ORDER]?: readonly string[] };

/**
 * The names of an item's columns, in the order of the file it was read from, also after `{ ...item }`. Properties added
 * since come last. `Object.keys` is not enough, because it moves names like "2004" to the front.
 */
export function columnsOf(item: object): readonly string[] {
  const keys = Object.keys(item);
  const order = (item as Ordered)[COLUMN_ORDER];
  if (order === undefined) return keys;
  const kept = order.filter((name) => Object.hasOwn(item, name));
  return kept.length === keys.length ? kept : [...new Set([...kept, ...keys])];
}

/** A plain object of cells, under any unique names (`__proto__` too), whose order `columnsOf` knows. */
export function recordOf<Cell>(columns: readonly string[], cellAt: (index: number) => Cell): Record<string, Cell> {
  const record: Record<string, Cell> & Ordered = Object.fromEntries(columns.map((name, at) => [name, cellAt(at)]));
  if (Object.keys(record).some((key, index) => key !== columns[index])) record[COLUMN_ORDER] = columns;
  return record;
}

/** Like `recordOf`, for many records with the same columns. It compiles code, which for one record costs far more. */
export function recordMaker<Cell>(columns: readonly string[]): (cells: readonly Cell[]) => Record<string, Cell> {
  const template = recordOf(columns, () => '' as Cell);
  const setters = columns.map(setterOf);
  return (cells) => {
    // The copy has `__proto__` as an own property, so assigning to it is harmless.
    const record = { ...template };
    const count = Math.min(columns.length, cells.length);
    for (let index = 0; index < count; index++) setters[index]!(record, cells[index]);
    return record;
  };
}
