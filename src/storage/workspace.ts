import type { StoredFile } from '../core/run.js';

/**
 * An instance's folders on this machine, for a store that keeps its files elsewhere. Jobs read and write the folders as
 * if they were shared, and the run keeps them in step with the store.
 */
export interface Workspace {
  /**
   * Fetches the listed outputs, and whatever else the job's own code has left in the folders on other machines. Runs that
   * give the same `occasion` share one restore.
   */
  restore(outputs: AsyncIterable<StoredFile>, options: { occasion?: string; signal: AbortSignal }): Promise<void>;
  /** Makes a listed output readable at its path, unless it is gone from the store. */
  fetchOutput(file: StoredFile): Promise<void>;
  /** Stores the outputs that a commit is about to list, and the other changes to the folders. */
  save(addedOutputs: readonly StoredFile[]): Promise<void>;
  /** Gives the local copies up. With `expectMore`, they stay a while for the next partition. */
  release(options: { expectMore: boolean }): void;
}
