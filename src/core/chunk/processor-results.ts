import type { ProcessorStage } from '../definition.js';
import { BadRecord } from '../reader.js';
import type { ChunkItems } from './chunk-items.js';

/** Called as soon as a processor has failed on an entry. It either skips the entry or throws. */
export type OnFailure = (entryIndex: number, error: unknown) => void;

/** Holds the error that a processor threw, so that it can be returned instead of a result. */
export class ProcessorFailure {
  constructor(readonly error: unknown) {}
}

/** Returns a processor's result if it is valid. Otherwise it calls `onFailure` and returns null. */
export function checkResult(stage: ProcessorStage, result: unknown, entryIndex: number, onFailure: OnFailure): unknown {
  if (result instanceof ProcessorFailure || result instanceof BadRecord) {
    onFailure(entryIndex, result.error);
    return null;
  }
  if (result === undefined) {
    onFailure(entryIndex, new TypeError('a processor returned nothing. Null filters an item.'));
    return null;
  }
  if (stage.kind === 'many' && result !== null && !Array.isArray(result)) {
    onFailure(entryIndex, new TypeError('flatMap must return an array.'));
    return null;
  }
  return result;
}

/** Turns a stage's checked results, one for each input, into its outputs: it drops nulls and flattens `flatMap`'s arrays. */
export function collectOutputs(stage: ProcessorStage, inputs: ChunkItems, results: readonly unknown[]): ChunkItems {
  if (stage.kind !== 'many' && !results.includes(null)) {
    return { items: results, entryIndexes: inputs.entryIndexes };
  }
  const items: unknown[] = [];
  const entryIndexes: number[] = [];
  const addOutput = (item: unknown, inputIndex: number) => {
    items.push(item);
    entryIndexes.push(inputs.entryIndexes[inputIndex]!);
  };
  for (let index = 0; index < results.length; index++) {
    const result = results[index];
    if (result === null) {
      continue;
    }
    if (stage.kind === 'many') {
      for (const item of result as unknown[]) {
        addOutput(item, index);
      }
    } else {
      addOutput(result, index);
    }
  }
  return { items, entryIndexes };
}
