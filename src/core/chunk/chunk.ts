import type { InputRecord } from '../definition.js';
import type { Json } from '../json.js';
import { BadRecord, type Origin, type ReadBatch } from '../reader.js';
import type { Phase } from '../store.js';
import type { ItemPosition } from '../writer.js';

/** Items on their way through a chunk. `owners[i]` is the index of the entry that `items[i]` came from; it never falls. */
export interface Items {
  readonly items: readonly unknown[];
  readonly owners: readonly number[];
}

export interface Skip {
  readonly phase: Phase;
  readonly error: unknown;
  /** For a write: the items that the entry had become. */
  readonly outputs?: readonly unknown[];
}

/** What was read for one commit, and which of it is skipped. */
export class Chunk {
  /** Items, and a `BadRecord` for each failed read. */
  readonly entries: unknown[] = [];
  readonly skips = new Map<number, Skip>();
  readerState: Json | undefined;
  progress: number | undefined;
  /** The reader has nothing after this chunk. */
  isLast = false;
  private readonly batches: { start: number; batch: ReadBatch<unknown> }[] = [];

  /** @param position How many entries the step had read before this chunk. */
  constructor(readonly position: number) {}

  add(batch: ReadBatch<unknown>): void {
    this.batches.push({ start: this.entries.length, batch });
    const { items } = batch;
    for (let index = 0; index < items.length; index++) this.entries.push(items[index]);
  }

  get hasGroups(): boolean {
    return this.batches.some(({ batch }) => batch.members !== undefined);
  }

  origin(index: number): Origin {
    const entry = this.entries[index];
    if (entry instanceof BadRecord && entry.origin) return entry.origin;
    const { start, batch } = this.batchOf(index);
    return batch.origin?.(index - start) ?? {};
  }

  /** The input records that an entry stands for. */
  members(index: number): readonly Origin[] {
    const { start, batch } = this.batchOf(index);
    return batch.members?.(index - start) ?? [this.origin(index)];
  }

  positionOf(index: number, part: number): ItemPosition {
    const { start, batch } = this.batchOf(index);
    const record = this.position + index;
    return batch.key ? { record, part, key: batch.key(index - start) } : { record, part };
  }

  /** Names an entry in a message. */
  locate(index: number): string {
    const { file, line } = this.origin(index);
    const place = line === undefined ? `record ${this.position + index + 1}` : `line ${line}`;
    return file === undefined ? place : `${file} ${place}`;
  }

  withoutSkipped(list: Items): Items {
    if (this.skips.size === 0) return list;
    const kept = (_: unknown, index: number) => !this.skips.has(list.owners[index]!);
    return { items: list.items.filter(kept), owners: list.owners.filter(kept) };
  }

  private batchOf(index: number) {
    return this.batches.findLast(({ start }) => start <= index)!;
  }
}

/** An entry as a processor sees it. Its origin is worked out only when asked for. */
export class EntryRecord implements InputRecord {
  constructor(
    private readonly chunk: Chunk,
    private readonly index: number,
  ) {}

  get position(): number {
    return this.chunk.position + this.index;
  }

  get origin(): Origin {
    return this.chunk.origin(this.index);
  }
}

/** Cuts near the middle, never between the items of one entry. Undefined when all are of one entry. */
export function halve({ items, owners }: Items): [Items, Items] | undefined {
  const middle = owners[owners.length >> 1]!;
  const cut = middle === owners[0] ? owners.lastIndexOf(middle) + 1 : owners.indexOf(middle);
  if (cut === owners.length) return undefined;
  return [
    { items: items.slice(0, cut), owners: owners.slice(0, cut) },
    { items: items.slice(cut), owners: owners.slice(cut) },
  ];
}

/** The items of the entries before this one, and the others. */
export function splitAt(list: Items, entry: number): [Items, Items] {
  const { items, owners } = list;
  const cut = entry > owners.at(-1)! ? -1 : owners.findIndex((owner) => owner >= entry);
  if (cut < 0) return [list, { items: [], owners: [] }];
  return [
    { items: items.slice(0, cut), owners: owners.slice(0, cut) },
    { items: items.slice(cut), owners: owners.slice(cut) },
  ];
}

export function join(lists: readonly Items[]): Items {
  if (lists.length === 1) return lists[0]!;
  return { items: lists.flatMap(({ items }) => items), owners: lists.flatMap(({ owners }) => owners) };
}
