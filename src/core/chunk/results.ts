import type { Stage } from '../definition.js';
import { BadRecord } from '../reader.js';
import type { Items } from './chunk.js';

/** Told at once of an entry that a processor failed on. It throws, or the entry is skipped. */
export type OnFailure = (owner: number, error: unknown) => void;

/** What a processor threw, in the place of its result. */
export class Failure {
  constructor(readonly error: unknown) {}
}

/** Returns a result that can be used. Any other is reported, and becomes null. */
export function judge(stage: Stage, result: unknown, owner: number, onFailure: OnFailure): unknown {
  if (result instanceof Failure || result instanceof BadRecord) {
    onFailure(owner, result.error);
  } else if (result === undefined) {
    onFailure(owner, new TypeError('a processor returned nothing. Null filters an item.'));
  } else if (stage.kind === 'many' && result !== null && !Array.isArray(result)) {
    onFailure(owner, new TypeError('flatMap must return an array.'));
  } else return result;
  return null;
}

/** The items that a stage has made of `list`, from its judged result for each. */
export function collect(stage: Stage, list: Items, results: readonly unknown[]): Items {
  if (stage.kind !== 'many' && !results.includes(null)) return { items: results, owners: list.owners };
  const items: unknown[] = [];
  const owners: number[] = [];
  const add = (item: unknown, index: number) => {
    items.push(item);
    owners.push(list.owners[index]!);
  };
  for (let index = 0; index < results.length; index++) {
    const result = results[index];
    if (result === null) continue;
    if (stage.kind === 'many') for (const item of result as unknown[]) add(item, index);
    else add(result, index);
  }
  return { items, owners };
}
