import type { Json } from '../json.js';
import { BadRecord, type ItemReader, type Origin, type ReadBatch, toBatch } from '../reader.js';
import type { StepRun } from '../run.js';

const ENTRIES_PER_READ = 1000;
const BYTES_PER_READ = 512 * 1024;

/**
 * The checkpoint of a cursor: the reader's state before the current batch, how many entries of that batch have been
 * consumed, and their keys if the reader gives keys.
 */
export type CursorState = { reader?: Json; taken: number; keys?: string[] };

/** Steps through a reader one entry at a time, and can save a checkpoint in the middle of a batch. */
export class RecordCursor<Item> {
  private batch: ReadBatch<Item> = { items: [] };
  private indexInBatch = 0;
  private stateBeforeBatch: Json | undefined;
  private stateAfterBatch: Json | undefined;
  private hasEnded = false;

  constructor(private readonly reader: ItemReader<Item>) {}

  async open(state: CursorState | undefined, run: StepRun): Promise<void> {
    this.batch = { items: [] };
    this.indexInBatch = 0;
    this.hasEnded = false;
    this.stateBeforeBatch = state?.reader;
    this.stateAfterBatch = state?.reader;
    await this.reader.open?.(state?.reader, run);
    if (state?.keys) {
      await this.skipByKey(new Set(state.keys));
    } else {
      await this.skipByCount(state?.taken ?? 0);
    }
  }

  private async skipByCount(count: number): Promise<void> {
    for (let skipped = 0; skipped < count; skipped++) {
      if (!this.hasEntry) {
        const hasMore = await this.readNextBatch();
        if (!hasMore) {
          return;
        }
      }
      this.advance();
    }
  }

  /** Skips the consumed entries by key. Writes may have removed some from the input, so counting would skip others. */
  private async skipByKey(consumedKeys: ReadonlySet<string>): Promise<void> {
    while (!this.hasEntry) {
      const hasMore = await this.readNextBatch();
      if (!hasMore) {
        return;
      }
      const { batch } = this;
      const lastConsumedIndex = batch.items.findLastIndex((_, index) => consumedKeys.has(batch.key?.(index) ?? ''));
      this.indexInBatch = lastConsumedIndex + 1;
    }
  }

  /** Whether the current batch has an entry left. If it has none, call `readNextBatch`. */
  get hasEntry(): boolean {
    return this.indexInBatch < this.batch.items.length;
  }

  /** Replaces the current batch with the next one. Returns false at the end of the input. */
  async readNextBatch(deadline = Infinity): Promise<boolean> {
    if (this.hasEnded) {
      return false;
    }
    this.batch = toBatch(await this.reader.read(ENTRIES_PER_READ, { bytes: BYTES_PER_READ, deadline }));
    this.indexInBatch = 0;
    this.stateBeforeBatch = this.stateAfterBatch;
    this.hasEnded = !this.hasEntry;
    if (this.hasEnded) {
      return false;
    }
    this.stateAfterBatch = structuredClone(this.reader.checkpoint?.());
    return true;
  }

  get entry(): Item | BadRecord {
    return this.batch.items[this.indexInBatch] as Item | BadRecord;
  }

  get key(): string | undefined {
    return this.batch.key?.(this.indexInBatch);
  }

  /** The size of the current entry, estimated as the average of its batch. */
  get bytes(): number | undefined {
    return this.batch.bytes === undefined ? undefined : this.batch.bytes / this.batch.items.length;
  }

  /** The origin of each input record in the current entry. */
  get origins(): readonly Origin[] {
    const { entry, batch, indexInBatch } = this;
    if (entry instanceof BadRecord && entry.origin) {
      return [entry.origin];
    }
    return batch.members?.(indexInBatch) ?? [batch.origin?.(indexInBatch) ?? {}];
  }

  advance(): void {
    this.indexInBatch++;
  }

  checkpoint(): CursorState {
    const { batch, indexInBatch } = this;
    if (!this.hasEntry) {
      return { reader: this.stateAfterBatch, taken: 0 };
    }
    const keys = batch.key ? Array.from({ length: indexInBatch }, (_, index) => batch.key!(index)) : undefined;
    return { reader: this.stateBeforeBatch, taken: indexInBatch, keys };
  }
}
