import type { RecordLedger } from '../follow-ups/record-ledger.js';
import type { Transaction } from '../run.js';
import type { ChunkItems } from './chunk-items.js';
import type { ChunkWriter } from './chunk-writer.js';
import type { Chunk } from './chunk.js';

/**
 * Writes the chunk of a correction, and returns the items that were written. The entries that an earlier correction has
 * loaded are left out, and so count as filtered. Those that are written are noted in the ledger.
 */
export async function writeUnloadedEntries(
  writer: ChunkWriter,
  { items, entryIndexes }: ChunkItems,
  { ledger, chunk, transaction }: { ledger: RecordLedger; chunk: Chunk; transaction: Transaction },
): Promise<ChunkItems> {
  const isLoaded = await ledger.findLoaded(chunk.entries.map((_, entryIndex) => chunk.membersOf(entryIndex)));
  const written = await writer.writeChunk({
    items: items.filter((_, index) => !isLoaded[entryIndexes[index]!]),
    entryIndexes: entryIndexes.filter((entryIndex) => !isLoaded[entryIndex]),
  });
  await ledger.save(new Set(written.entryIndexes), transaction);
  return written;
}
