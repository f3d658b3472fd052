/**
 * The items of a chunk at some point between the reader and the writer. Processors filter items and make several from
 * one, so each item keeps the index of the chunk entry that it came from.
 */
export interface ChunkItems {
  readonly items: readonly unknown[];
  /** `items[i]` came from `chunk.entries[entryIndexes[i]]`. The indexes never decrease. */
  readonly entryIndexes: readonly number[];
}

export const NO_ITEMS: ChunkItems = { items: [], entryIndexes: [] };

/** Whether all items of a list came from the same entry. */
export function isSingleEntry({ entryIndexes }: ChunkItems): boolean {
  return entryIndexes[0] === entryIndexes.at(-1);
}

export function hasOneItemPerEntry({ entryIndexes }: ChunkItems): boolean {
  return entryIndexes.every((entryIndex, index) => index === 0 || entryIndex !== entryIndexes[index - 1]);
}

/** Leaves out the items at these indexes of a list. */
export function withoutItemsAt({ items, entryIndexes }: ChunkItems, indexes: ReadonlySet<number>): ChunkItems {
  const isKept = (_: unknown, index: number) => !indexes.has(index);
  return { items: items.filter(isKept), entryIndexes: entryIndexes.filter(isKept) };
}

/** Splits a list of two or more entries near its middle. The items of one entry stay together. */
export function splitInHalf(list: ChunkItems): [ChunkItems, ChunkItems] {
  const { entryIndexes } = list;
  const middleEntry = entryIndexes[Math.floor(entryIndexes.length / 2)]!;
  if (middleEntry === entryIndexes[0]) {
    return splitAtItem(list, entryIndexes.lastIndexOf(middleEntry) + 1);
  }
  return splitAtItem(list, entryIndexes.indexOf(middleEntry));
}

/** Splits a list into the items of the entries before `entryIndex`, and all the others. */
export function splitBeforeEntry(list: ChunkItems, entryIndex: number): [ChunkItems, ChunkItems] {
  const { entryIndexes } = list;
  const lastEntry = entryIndexes.at(-1);
  if (lastEntry === undefined || lastEntry < entryIndex) {
    return [list, NO_ITEMS];
  }
  const itemIndex = entryIndexes.findIndex((index) => index >= entryIndex);
  return splitAtItem(list, itemIndex);
}

/** Splits a list by a number for each entry, into lists in the order of those numbers. */
export function splitByStage(
  { items, entryIndexes }: ChunkItems,
  stageOf: (entryIndex: number) => number,
): ChunkItems[] {
  const listsByStage = new Map<number, { items: unknown[]; entryIndexes: number[] }>();
  for (const [index, entryIndex] of entryIndexes.entries()) {
    const stage = stageOf(entryIndex);
    const list = listsByStage.get(stage) ?? { items: [], entryIndexes: [] };
    list.items.push(items[index]);
    list.entryIndexes.push(entryIndex);
    listsByStage.set(stage, list);
  }
  return [...listsByStage].sort(([a], [b]) => a - b).map(([, list]) => list);
}

/** Joins lists that have no entry in common, into the order of their entries. */
export function mergeItems(lists: readonly ChunkItems[]): ChunkItems {
  const { items, entryIndexes } = concatItems(lists);
  const order = [...items.keys()].sort((a, b) => entryIndexes[a]! - entryIndexes[b]!);
  return { items: order.map((index) => items[index]), entryIndexes: order.map((index) => entryIndexes[index]!) };
}

function splitAtItem({ items, entryIndexes }: ChunkItems, itemIndex: number): [ChunkItems, ChunkItems] {
  return [
    { items: items.slice(0, itemIndex), entryIndexes: entryIndexes.slice(0, itemIndex) },
    { items: items.slice(itemIndex), entryIndexes: entryIndexes.slice(itemIndex) },
  ];
}

/** Joins lists that are in the order of their entries. A single list is returned without a copy. */
export function concatItems(lists: readonly ChunkItems[]): ChunkItems {
  if (lists.length === 1) {
    return lists[0]!;
  }
  return {
    items: lists.flatMap(({ items }) => items),
    entryIndexes: lists.flatMap(({ entryIndexes }) => entryIndexes),
  };
}
