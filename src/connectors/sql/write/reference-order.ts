import { cellText } from '../../files/write/value-text.js';
import { hasValue } from './by-key.js';
import type { Field } from './fields.js';

/** A foreign key from a table to itself, as the fields of an item. */
export interface SelfReference {
  readonly from: readonly Field[];
  readonly to: readonly Field[];
}

/** An order in which items that refer to each other can be written. */
export interface ReferenceOrder {
  /** Each item's stage. An item refers only to those of lower stages, and to earlier ones of its own. */
  readonly stages: readonly number[];
  /** The indexes of the items that refer to a later one all the same, because the references form a circle. */
  readonly circular: readonly number[];
}

/** Returns undefined when no item refers to a later one. Items with the same `key` keep their order. */
export function findReferenceOrder(
  references: readonly SelfReference[],
  key: readonly Field[],
  items: readonly object[],
): ReferenceOrder | undefined {
  const parents = findParents(references, items);
  if (parents.every((indexes, index) => indexes.every((parent) => parent < index))) {
    return undefined;
  }
  const superseded = new Set<number>();
  const lastIndexByKey = new Map<string, number>();
  for (const [index, item] of items.entries()) {
    const text = keyText(key, item);
    if (text === undefined) {
      continue;
    }
    const earlier = lastIndexByKey.get(text);
    lastIndexByKey.set(text, index);
    if (earlier !== undefined) {
      parents[index]!.push(earlier);
      superseded.add(earlier);
    }
  }
  const stages = assignStages(parents);
  const refersAhead = (index: number) =>
    parents[index]!.some((parent) => parent > index && stages[parent] === stages[index]);
  // Setting the reference of an item afterwards would undo a later item with the same key.
  return { stages, circular: [...items.keys()].filter((index) => refersAhead(index) && !superseded.has(index)) };
}

/** Lists, for each item, the indexes of the other items that it refers to. */
function findParents(references: readonly SelfReference[], items: readonly object[]): number[][] {
  const parents = items.map((): number[] => []);
  for (const { from, to } of references) {
    // The second map is for columns that compare without regard to case.
    const indexesByKey = new Map<string, number>();
    const indexesByLowerCaseKey = new Map<string, number>();
    for (let index = items.length - 1; index >= 0; index--) {
      const text = keyText(to, items[index]!);
      if (text !== undefined) {
        indexesByKey.set(text, index);
        indexesByLowerCaseKey.set(text.toLowerCase(), index);
      }
    }
    for (const [index, item] of items.entries()) {
      const text = keyText(from, item);
      const parent =
        text === undefined ? undefined : (indexesByKey.get(text) ?? indexesByLowerCaseKey.get(text.toLowerCase()));
      if (parent !== undefined && parent !== index) {
        parents[index]!.push(parent);
      }
    }
  }
  return parents;
}

/** Sorts topologically. The items in a circle, and those that depend on one, share the last stage. */
function assignStages(parents: readonly (readonly number[])[]): number[] {
  const children = parents.map((): number[] => []);
  for (const [index, indexes] of parents.entries()) {
    for (const parent of indexes) {
      children[parent]!.push(index);
    }
  }
  const stages = parents.map(() => 0);
  const waitingCounts = parents.map((indexes) => indexes.length);
  const ready = [...parents.keys()].filter((index) => waitingCounts[index] === 0);
  // The loop also visits the items that it adds.
  for (const parent of ready) {
    for (const child of children[parent]!) {
      stages[child] = Math.max(stages[child]!, stages[parent]! + Number(parent > child));
      waitingCounts[child]!--;
      if (waitingCounts[child] === 0) {
        ready.push(child);
      }
    }
  }
  return stages.map((stage, index) => (waitingCounts[index] === 0 ? stage : parents.length));
}

function keyText(fields: readonly Field[], item: object): string | undefined {
  if (fields.length === 0 || !fields.every((field) => hasValue(field, item))) {
    return undefined;
  }
  return fields.map(({ get, name }) => cellText(get(item as Record<string, unknown>), name)).join('\0');
}
