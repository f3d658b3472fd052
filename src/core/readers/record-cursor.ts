import type { Json } from '../json.js';
import { BadRecord, type ItemReader, type Origin, type ReadBatch, toBatch } from '../reader.js';
import type { StepRun } from '../run.js';

export type CursorState = { reader?: Json; taken: number; keys?: string[] };

/** Walks a reader entry by entry. Its state is the reader's before the batch in hand, and how much of that is taken. */
export class RecordCursor<Item> {
  private batch: ReadBatch<Item> = { items: [] };
  private taken = 0;
  private before: Json | undefined;
  private after: Json | undefined;
  private ended = false;

  constructor(private readonly reader: ItemReader<Item>) {}

  async open(state: CursorState | undefined, run: StepRun): Promise<void> {
    this.batch = { items: [] };
    this.taken = 0;
    this.ended = false;
    this.before = this.after = state?.reader;
    await this.reader.open?.(state?.reader, run);
    if (state?.keys) return this.passOver(new Set(state.keys));
    for (let left = state?.taken ?? 0; left > 0 && (this.hasEntry || (await this.refill())); left--) this.advance();
  }

  /** Where writes change the input, entries that were taken may be gone, so counting them would pass over others. */
  private async passOver(keys: ReadonlySet<string>): Promise<void> {
    while (!this.hasEntry && (await this.refill())) {
      this.taken = this.batch.items.findLastIndex((_, index) => keys.has(this.batch.key?.(index) ?? '')) + 1;
    }
  }

  get key(): string | undefined {
    return this.batch.key?.(this.taken);
  }

  get hasEntry(): boolean {
    return this.taken < this.batch.items.length;
  }

  /** Call when there is no entry in hand. Returns false at the end of the input. */
  async refill(deadline = Infinity): Promise<boolean> {
    if (this.ended) return false;
    this.batch = toBatch(await this.reader.read(1000, { bytes: 4 * 1024 * 1024, deadline }));
    this.taken = 0;
    this.before = this.after;
    this.ended = !this.hasEntry;
    if (!this.ended) this.after = structuredClone(this.reader.checkpoint?.());
    return !this.ended;
  }

  get entry(): Item | BadRecord {
    return this.batch.items[this.taken] as Item | BadRecord;
  }

  get bytes(): number | undefined {
    return this.batch.bytes === undefined ? undefined : this.batch.bytes / this.batch.items.length;
  }

  /** The input records of the entry in hand. */
  get origins(): readonly Origin[] {
    const { entry, batch, taken } = this;
    if (entry instanceof BadRecord && entry.origin) return [entry.origin];
    return batch.members?.(taken) ?? [batch.origin?.(taken) ?? {}];
  }

  advance(): void {
    this.taken++;
  }

  checkpoint(): CursorState {
    const { batch, taken } = this;
    if (!this.hasEntry) return { reader: this.after, taken: 0 };
    const keys = batch.key && Array.from({ length: taken }, (_, index) => batch.key!(index));
    return { reader: this.before, taken, keys };
  }
}
