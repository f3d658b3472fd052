import type { ChunkBody } from '../definition.js';
import type { Totals } from '../run.js';
import type { Phase, StepCounters } from '../store.js';
import type { ChunkItems } from './chunk-items.js';
import type { Chunk } from './chunk.js';

/**
 * Counts what became of a chunk's entries: an entry that was neither written nor skipped was filtered. The counters
 * count a group as one item, while the totals count each input record in it.
 */
export function countChunk(
  chunk: Chunk,
  written: ChunkItems,
  { omitsFiltered }: Pick<ChunkBody, 'omitsFiltered'>,
): { counters: Partial<StepCounters>; totals: Totals } {
  const skipCounts: Record<Phase, number> = { read: 0, process: 0, write: 0 };
  const totals = { records: 0, written: 0, filtered: 0, rejected: 0 };
  const { hasGroups } = chunk;
  let filterCount = 0;
  // The written items are in the order of their entries, so one index moves through them alongside the loop.
  let writtenIndex = 0;
  for (let entryIndex = 0; entryIndex < chunk.entries.length; entryIndex++) {
    const recordCount = hasGroups ? chunk.membersOf(entryIndex).length : 1;
    if (written.entryIndexes[writtenIndex] === entryIndex) {
      while (written.entryIndexes[writtenIndex] === entryIndex) {
        writtenIndex++;
      }
      totals.written += recordCount;
    } else if (chunk.skips.has(entryIndex)) {
      const { phase } = chunk.skips.get(entryIndex)!;
      skipCounts[phase]++;
      totals.rejected += recordCount;
    } else {
      filterCount++;
      totals.filtered += omitsFiltered ? 0 : recordCount;
    }
  }
  totals.records = totals.written + totals.filtered + totals.rejected;
  const counters = {
    readCount: chunk.entries.length - skipCounts.read,
    writeCount: written.items.length,
    filterCount,
    readSkipCount: skipCounts.read,
    processSkipCount: skipCounts.process,
    writeSkipCount: skipCounts.write,
    commitCount: 1,
  };
  return { counters, totals };
}
