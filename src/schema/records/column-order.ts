import { setterOf } from './accessors.js';

/**
 * The key under which a record keeps the order of its columns. The property is enumerable, so that object spread
 * copies it, while JSON and `Object.keys` ignore it because it is a symbol.
 */
const COLUMN_ORDER = Symbol.for('chunkwise.columnOrder');

type WithColumnOrder = { [COLUMN_ORDER]?: readonly string[] };

/**
 * The names of an item's columns, in the order of the file it was read from, also after `{ ...item }`. Properties added
 * since come last. `Object.keys` is not enough, because it moves names like "2004" to the front.
 */
export function columnsOf(item: object): readonly string[] {
  const keys = Object.keys(item);
  const order = (item as WithColumnOrder)[COLUMN_ORDER];
  if (order === undefined) {
    return keys;
  }
  const remaining = order.filter((name) => Object.hasOwn(item, name));
  return remaining.length === keys.length ? remaining : [...new Set([...remaining, ...keys])];
}

/** Makes a plain object of cells whose order `columnsOf` knows. Any unique names will do, `__proto__` too. */
export function recordOf<Cell>(columns: readonly string[], cellAt: (index: number) => Cell): Record<string, Cell> {
  const record: Record<string, Cell> & WithColumnOrder = Object.fromEntries(
    columns.map((name, index) => [name, cellAt(index)]),
  );
  const isReordered = Object.keys(record).some((key, index) => key !== columns[index]);
  if (isReordered) {
    record[COLUMN_ORDER] = columns;
  }
  return record;
}

/** Works like `recordOf` for many records with the same columns. It compiles code, so it is far slower for one. */
export function recordMaker<Cell>(columns: readonly string[]): (cells: readonly Cell[]) => Record<string, Cell> {
  const template = recordOf(columns, () => '' as Cell);
  const setters = columns.map((name, index) => setterOf(name, index));
  return (cells) => {
    // The copy has `__proto__` as an own property, so assigning to it is harmless.
    const record = { ...template };
    const count = Math.min(columns.length, cells.length);
    for (let index = 0; index < count; index++) {
      setters[index]!(record, cells[index]);
    }
    return record;
  };
}
