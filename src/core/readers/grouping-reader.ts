import { BYTES_PER_CELL, estimateCells } from '../cell-count.js';
import { FatalError } from '../errors.js';
import type { Wrapper } from '../listeners.js';
import { BadRecord, type ItemReader, type Origin, type ReadBatch, type ReadBudget } from '../reader.js';
import type { StepRun } from '../run.js';
import { type GroupKey, KeyOrderChecker, type KeyOrderState } from './key-order.js';
import { type CursorState, RecordCursor } from './record-cursor.js';

/** How `groupBy`, `batch` and `collect` form their groups. */
export interface Grouping<Item> {
  /** Without a key, all records are of one group. */
  readonly key?: (item: Item) => GroupKey;
  readonly checkOrder?: boolean;
  /** A group closes at this many items. */
  readonly closeAt?: number;
  /** A group with more records fails the step. */
  readonly max: number;
  /** A group that takes more memory fails the step, if the reader reports its bytes. */
  readonly maxMebibytes?: number;
}

/** Counting cells costs time, so a group's cells are counted only after each run of this many records. */
const RECORDS_PER_CELL_COUNT = 64;

type State = { cursor: CursorState; order?: KeyOrderState };

/** The batch that one `read` is building. The three arrays have an element for each group or bad record. */
interface GroupBatch<Item> {
  readonly items: (Item[] | BadRecord)[];
  readonly members: (readonly Origin[])[];
  readonly keys: (string | undefined)[];
  bytes: number;
}

/**
 * Makes groups of the records of another reader. It returns only whole groups, so a checkpoint never falls inside one.
 * A bad record in the middle of a group is returned in the same batch as that group.
 */
export class GroupingReader<Item> implements ItemReader<Item[], State>, Wrapper {
  readonly wrapped: readonly object[];
  private readonly cursor: RecordCursor<Item>;
  private order?: KeyOrderChecker;

  constructor(
    private readonly reader: ItemReader<Item>,
    private readonly grouping: Grouping<Item>,
  ) {
    this.wrapped = [reader];
    this.cursor = new RecordCursor(reader);
  }

  async open(state: State | undefined, run: StepRun): Promise<void> {
    this.order = this.grouping.checkOrder ? new KeyOrderChecker(state?.order) : undefined;
    await this.cursor.open(state?.cursor, run);
  }

  async read(limit: number, budget: ReadBudget): Promise<ReadBatch<Item[]>> {
    const batch: GroupBatch<Item> = { items: [], members: [], keys: [], bytes: 0 };
    while (batch.items.length < limit && batch.bytes < budget.bytes) {
      const hasRead = await this.readNextGroup(batch, budget.deadline);
      if (!hasRead || performance.now() >= budget.deadline) {
        break;
      }
    }
    const { items, members, keys, bytes } = batch;
    const hasAllKeys = !keys.includes(undefined);
    return {
      items,
      key: hasAllKeys ? (index) => keys[index]! : undefined,
      bytes: bytes || undefined,
      members: (index) => members[index]!,
      origin: (index) => members[index]![0]!,
    };
  }

  /** Adds the next group to the batch, or a bad record that lies before it. Returns false at the end of the input. */
  private async readNextGroup(batch: GroupBatch<Item>, deadline: number): Promise<boolean> {
    const { cursor, grouping } = this;
    const group: Item[] = [];
    const members: Origin[] = [];
    let groupKey: GroupKey | undefined;
    const bytesBefore = batch.bytes;
    let cells = 0;
    for (let recordCount = 0; group.length !== grouping.closeAt; recordCount++) {
      if (!cursor.hasEntry) {
        const hasMore = await cursor.readNextBatch(deadline);
        if (!hasMore) {
          break;
        }
      }
      const { entry } = cursor;
      if (entry instanceof BadRecord) {
        this.addToBatch(batch, entry, cursor.origins);
      } else {
        const key = grouping.key?.(entry);
        if (group.length === 0) {
          groupKey = key;
          this.checkKeyOrder(key);
          // The group is added while it is empty, so that it comes before the bad records inside it.
          this.addToBatch(batch, group, members);
        } else if (key !== groupKey) {
          break;
        }
        group.push(entry);
        for (const origin of cursor.origins) {
          members.push(origin);
        }
      }
      if (recordCount >= grouping.max) {
        this.failAtCursor(`more than ${grouping.max} records would be held as one item. Raise "max"`);
      }
      batch.bytes += cursor.bytes ?? 0;
      if (recordCount % RECORDS_PER_CELL_COUNT === RECORDS_PER_CELL_COUNT - 1) {
        cells += estimateCells(entry) * RECORDS_PER_CELL_COUNT;
      }
      if (recordCount > 0) {
        this.checkGroupMemory(batch.bytes - bytesBefore, cells);
      }
      cursor.advance();
      if (group.length === 0) {
        return true;
      }
    }
    return group.length > 0;
  }

  private addToBatch(batch: GroupBatch<Item>, item: Item[] | BadRecord, members: readonly Origin[]): void {
    batch.items.push(item);
    batch.members.push(members);
    batch.keys.push(this.cursor.key);
  }

  private checkGroupMemory(bytes: number, cells: number): void {
    const { maxMebibytes = Infinity } = this.grouping;
    if (bytes > 0 && bytes + cells * BYTES_PER_CELL > maxMebibytes * 1024 * 1024) {
      this.failAtCursor(
        `more than ${maxMebibytes} MiB of records would be held as one item. Make the group smaller, or give groupBy a "max"`,
      );
    }
  }

  private checkKeyOrder(key: GroupKey | undefined): void {
    if (key === undefined) {
      return;
    }
    const problem = this.order?.checkNextKey(key);
    if (problem) {
      this.failAtCursor(`${problem}. Sort the input by the key that it is grouped by`);
    }
  }

  private failAtCursor(problem: string): never {
    const { file, line } = this.cursor.origins[0] ?? {};
    const lineText = line === undefined ? undefined : `line ${line}`;
    const location = [file, lineText].filter(Boolean).join(' ') || 'The input';
    throw new FatalError(`${location}: ${problem}.`);
  }

  checkpoint(): State {
    return { cursor: this.cursor.checkpoint(), order: this.order?.checkpoint() };
  }

  progress(): number | undefined {
    return this.reader.progress?.();
  }

  async close(): Promise<void> {
    await this.reader.close?.();
  }
}
