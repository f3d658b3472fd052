import type { Origin } from '../reader.js';
import type { Transaction } from '../run.js';

/** Knows which records the corrections of a launch have loaded, so that none is loaded twice. */
export interface RecordLedger {
  /**
   * Tells for each entry of the next chunk whether it has been loaded before.
   * @param entries The origins of each entry's records. Only a group has several.
   */
  findLoaded(entries: readonly (readonly Origin[])[]): Promise<boolean[]>;
  /** Notes, in that chunk's transaction, the indexes of the entries that were written. */
  save(writtenIndexes: ReadonlySet<number>, transaction: Transaction): Promise<void>;
}
