import { FatalError } from '../../../core/errors.js';
import { yieldToEventLoop } from '../../../core/interruption.js';
import type { Cursor, QueryResult } from '../../../database/reading.js';
import { MAX_PAGE_BYTES } from './keyset.js';
import type { Selection } from './selection.js';

/** How many rows have been read, and the sum of their hashes. It is stored in checkpoints. */
export type CursorPosition = { readonly count: number; readonly sum: number };

const ROWS_SKIPPED_PER_FETCH = 1000;
const FNV_OFFSET_BASIS = 0x811c9dc5;
const FNV_PRIME = 0x01000193;
const MIXING_MULTIPLIER = 0x85ebca6b;

/**
 * Streams rows that have no key. To resume, it skips as many rows as were committed, and a checksum shows
 * whether they are the same ones.
 */
export class CursorRows {
  position: CursorPosition = { count: 0, sum: 0 };
  private cursor?: Cursor;
  private releasePermit?: () => void;

  constructor(private readonly selection: Selection<unknown>) {}

  async open(saved: CursorPosition | undefined, signal: AbortSignal): Promise<void> {
    const { database, label } = this.selection;
    this.releasePermit = await database.cursorConnections.acquire(signal);
    if (!saved) {
      return this.openAtStart(false);
    }
    if (await this.resume(saved, false, signal)) {
      return;
    }
    // The checksum of an older checkpoint is over values in the server's own styles, and such a run goes on in those.
    if (database.dialect.reader.hasServerStyles && (await this.resume(saved, true, signal))) {
      return;
    }
    throw new FatalError(
      `${label} no longer begins with the ${saved.count} rows that were read before, so the step cannot go on without losing or repeating rows. Launch the job anew, and give the reader orderBy if the rows may change.`,
    );
  }

  private async openAtStart(keepsServerStyles: boolean): Promise<void> {
    const { database, query } = this.selection;
    const earlierCursor = this.cursor;
    this.cursor = undefined;
    await earlierCursor?.close();
    this.position = { count: 0, sum: 0 };
    this.cursor = await database.use(() =>
      database.dialect.reader.openCursor(database.dataSource, query, keepsServerStyles),
    );
  }

  /** Opens the cursor, skips the rows that were committed, and tells whether they are still the same. */
  private async resume(saved: CursorPosition, keepsServerStyles: boolean, signal: AbortSignal): Promise<boolean> {
    await this.openAtStart(keepsServerStyles);
    while (this.position.count < saved.count) {
      signal.throwIfAborted();
      const { rows } = await this.fetch(Math.min(saved.count - this.position.count, ROWS_SKIPPED_PER_FETCH));
      if (rows.length === 0) {
        break;
      }
      await yieldToEventLoop();
    }
    return this.position.count === saved.count && this.position.sum === saved.sum;
  }

  async fetch(limit: number): Promise<QueryResult> {
    const result = await this.selection.database.use(() => this.cursor!.fetch(limit, MAX_PAGE_BYTES));
    let { sum } = this.position;
    for (const row of result.rows) {
      sum = (sum + hashRow(row)) >>> 0;
    }
    this.position = { count: this.position.count + result.rows.length, sum };
    return result;
  }

  async close(): Promise<void> {
    await this.cursor?.close().finally(this.releasePermit);
    this.releasePermit?.();
  }
}

/** Hashes a row with a variant of FNV-1a. The hashes of rows are added up, since their order among themselves does not matter. */
function hashRow(row: readonly unknown[]): number {
  let hash = FNV_OFFSET_BASIS;
  for (const value of row) {
    const text = Buffer.isBuffer(value) ? value.toString('latin1') : String(value);
    for (let index = 0; index < text.length; index++) {
      hash = Math.imul(hash ^ text.charCodeAt(index), FNV_PRIME);
    }
    hash = Math.imul(hash ^ (hash >>> 15), MIXING_MULTIPLIER);
  }
  return (hash ^ (hash >>> 13)) >>> 0;
}
