import { FatalError } from '../../../core/errors.js';
import { yieldToEventLoop } from '../../../core/interruption.js';
import type { Cursor, Result } from '../../../database/reading.js';
import { selectOf } from '../source.js';
import type { Selection } from './selection.js';

export type CursorPosition = { readonly count: number; readonly sum: number };

const SKIP_ROWS = 1000;

/**
 * Streams rows that have no key. To resume, it passes over as many rows as were committed, and a checksum shows
 * whether they are the same ones.
 */
export class CursorRows {
  position: CursorPosition = { count: 0, sum: 0 };
  private cursor?: Cursor;
  private release?: () => void;

  constructor(private readonly selection: Selection<unknown>) {}

  async open(saved: CursorPosition | undefined, signal: AbortSignal): Promise<void> {
    const { database, query, label } = this.selection;
    this.release = await database.cursorConnections.acquire(signal);
    this.cursor = await database.use(() => selectOf(database).cursor(database, query));
    if (!saved) return;
    while (this.position.count < saved.count) {
      signal.throwIfAborted();
      if ((await this.fetch(Math.min(saved.count - this.position.count, SKIP_ROWS))).rows.length === 0) break;
      await yieldToEventLoop();
    }
    if (this.position.count === saved.count && this.position.sum === saved.sum) return;
    throw new FatalError(
      `${label} no longer begins with the ${saved.count} rows that were read before, so the step cannot go on without losing or repeating rows. Launch the job anew, and give the reader orderBy if the rows may change.`,
    );
  }

  async fetch(limit: number): Promise<Result> {
    const result = await this.selection.database.use(() => this.cursor!.fetch(limit));
    let { sum } = this.position;
    for (const row of result.rows) sum = (sum + hashOf(row)) >>> 0;
    this.position = { count: this.position.count + result.rows.length, sum };
    return result;
  }

  async close(): Promise<void> {
    await this.cursor?.close().finally(this.release);
    this.release?.();
  }
}

/** After FNV-1a. The hashes of rows are added up, since their order among themselves does not matter. */
function hashOf(row: readonly unknown[]): number {
  let hash = 0x811c9dc5;
  for (const value of row) {
    const text = Buffer.isBuffer(value) ? value.toString('latin1') : String(value);
    for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  }
  return (hash ^ (hash >>> 13)) >>> 0;
}
