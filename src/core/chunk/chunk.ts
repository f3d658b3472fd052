import type { InputRecord } from '../definition.js';
import type { Json } from '../json.js';
import { BadRecord, type Origin, type ReadBatch } from '../reader.js';
import type { Phase } from '../store.js';
import type { ItemPosition } from '../writer.js';
import type { ChunkItems } from './chunk-items.js';

/** Why an entry is skipped. */
export interface Skip {
  readonly phase: Phase;
  readonly error: unknown;
  /** For a skip in the write phase, the items that the processors had made from the entry. */
  readonly outputs?: readonly unknown[];
}

/**
 * Everything that was read for one commit, and which of it is skipped. An entry is one thing that the reader returned:
 * a record, a group of records, or a `BadRecord` for a failed read.
 */
export class Chunk {
  readonly entries: unknown[] = [];
  /** The skipped entries, by their index. */
  readonly skips = new Map<number, Skip>();
  /** The reader's checkpoint after the last entry. */
  readerState: Json | undefined;
  progress: number | undefined;
  /** Whether the reader has nothing after this chunk. */
  isLast = false;
  private readonly batches: { start: number; batch: ReadBatch<unknown> }[] = [];

  /** @param position How many entries the step had read before this chunk. */
  constructor(readonly position: number) {}

  addBatch(batch: ReadBatch<unknown>): void {
    this.batches.push({ start: this.entries.length, batch });
    const { items } = batch;
    for (let index = 0; index < items.length; index++) {
      this.entries.push(items[index]);
    }
  }

  get hasGroups(): boolean {
    return this.batches.some(({ batch }) => batch.members !== undefined);
  }

  originOf(entryIndex: number): Origin {
    const entry = this.entries[entryIndex];
    if (entry instanceof BadRecord && entry.origin) {
      return entry.origin;
    }
    const { start, batch } = this.batchOf(entryIndex);
    return batch.origin?.(entryIndex - start) ?? {};
  }

  /** Returns the origin of each input record in an entry. Only a group has more than one. */
  membersOf(entryIndex: number): readonly Origin[] {
    const { start, batch } = this.batchOf(entryIndex);
    return batch.members?.(entryIndex - start) ?? [this.originOf(entryIndex)];
  }

  positionOf(entryIndex: number, part: number): ItemPosition {
    const { start, batch } = this.batchOf(entryIndex);
    const record = this.position + entryIndex;
    return batch.key ? { record, part, key: batch.key(entryIndex - start) } : { record, part };
  }

  /** Says where an entry is in the input, for a message: "orders.csv line 7" or "record 7". */
  describeLocation(entryIndex: number): string {
    const { file, line } = this.originOf(entryIndex);
    const location = line === undefined ? `record ${this.position + entryIndex + 1}` : `line ${line}`;
    return file === undefined ? location : `${file} ${location}`;
  }

  withoutSkipped(list: ChunkItems): ChunkItems {
    if (this.skips.size === 0) {
      return list;
    }
    const isKept = (_: unknown, index: number) => !this.skips.has(list.entryIndexes[index]!);
    return { items: list.items.filter(isKept), entryIndexes: list.entryIndexes.filter(isKept) };
  }

  private batchOf(entryIndex: number) {
    return this.batches.findLast(({ start }) => start <= entryIndex)!;
  }
}

/** An entry as a processor sees it. Its origin is computed only when the processor asks for it. */
export class EntryRecord implements InputRecord {
  constructor(
    private readonly chunk: Chunk,
    private readonly entryIndex: number,
  ) {}

  get position(): number {
    return this.chunk.position + this.entryIndex;
  }

  get origin(): Origin {
    return this.chunk.originOf(this.entryIndex);
  }
}
