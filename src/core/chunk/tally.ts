import type { Totals } from '../run.js';
import type { Phase, StepCounters } from '../store.js';
import type { Chunk, Items } from './chunk.js';

/** What became of each entry of a chunk: skipped, written, or else filtered. */
export function tally(chunk: Chunk, written: Items): { counters: Partial<StepCounters>; totals: Totals } {
  const skips: Record<Phase, number> = { read: 0, process: 0, write: 0 };
  const totals = { records: 0, written: 0, filtered: 0, rejected: 0 };
  const { hasGroups } = chunk;
  let filterCount = 0;
  for (let index = 0, output = 0; index < chunk.entries.length; index++) {
    const records = hasGroups ? chunk.members(index).length : 1;
    totals.records += records;
    if (written.owners[output] === index) {
      while (written.owners[output] === index) output++;
      totals.written += records;
    } else if (chunk.skips.has(index)) {
      skips[chunk.skips.get(index)!.phase]++;
      totals.rejected += records;
    } else {
      filterCount++;
      totals.filtered += records;
    }
  }
  const counters = {
    readCount: chunk.entries.length - skips.read,
    writeCount: written.items.length,
    filterCount,
    readSkipCount: skips.read,
    processSkipCount: skips.process,
    writeSkipCount: skips.write,
    commitCount: 1,
  };
  return { counters, totals };
}
