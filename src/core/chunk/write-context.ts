import type { Transaction } from '../run.js';
import type { WriteContext } from '../writer.js';
import type { ChunkItems } from './chunk-items.js';
import type { Chunk } from './chunk.js';

/** Makes what a writer gets beside some items of a chunk. */
export function createWriteContext(chunk: Chunk, { entryIndexes }: ChunkItems, transaction: Transaction): WriteContext {
  // Most writers never ask for a position, so the part numbers are computed on first use.
  let partNumbers: Int32Array | undefined;
  return {
    transaction,
    position: (index) => {
      partNumbers ??= computePartNumbers(entryIndexes);
      return chunk.positionOf(entryIndexes[index]!, partNumbers[index]!);
    },
  };
}

/** Numbers the items of each entry from 0. For example, the entry indexes 4, 4, 4, 7 give 0, 1, 2, 0. */
function computePartNumbers(entryIndexes: readonly number[]): Int32Array {
  const partNumbers = new Int32Array(entryIndexes.length);
  for (let index = 1; index < entryIndexes.length; index++) {
    if (entryIndexes[index] === entryIndexes[index - 1]) {
      partNumbers[index] = partNumbers[index - 1]! + 1;
    }
  }
  return partNumbers;
}
