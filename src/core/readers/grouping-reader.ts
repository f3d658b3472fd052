import { FatalError } from '../errors.js';
import type { Wrapper } from '../listeners.js';
import { BadRecord, type ItemReader, type Origin, type ReadBatch, type ReadBudget } from '../reader.js';
import type { StepRun } from '../run.js';
import { type GroupKey, KeyOrderChecker, type KeyOrderState } from './key-order.js';
import { type CursorState, RecordCursor } from './record-cursor.js';

export interface Grouping<Item> {
  /** Without a key, all records are of one group. */
  readonly key?: (item: Item) => GroupKey;
  readonly checkOrder?: boolean;
  /** A group closes at this many items. */
  readonly closeAt?: number;
  /** A group with more records fails the step. */
  readonly max: number;
}

type State = { cursor: CursorState; order?: KeyOrderState };

interface Gathered<Item> {
  readonly items: (Item[] | BadRecord)[];
  readonly members: (readonly Origin[])[];
  readonly keys: (string | undefined)[];
  bytes: number;
}

/** Hands over whole groups only, so a checkpoint never falls inside one. Bad records go out with the group around them. */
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
    const out: Gathered<Item> = { items: [], members: [], keys: [], bytes: 0 };
    while (out.items.length < limit && out.bytes < budget.bytes && (await this.gather(out, budget.deadline))) {
      if (performance.now() >= budget.deadline) break;
    }
    const { items, members, keys, bytes } = out;
    const key = keys.includes(undefined) ? undefined : (at: number) => keys[at]!;
    return { items, key, bytes: bytes || undefined, members: (at) => members[at]!, origin: (at) => members[at]![0]! };
  }

  /** Adds the next group, or a bad record that lies before it. Returns false at the end of the input. */
  private async gather(out: Gathered<Item>, deadline: number): Promise<boolean> {
    const { cursor, grouping } = this;
    const group: Item[] = [];
    const members: Origin[] = [];
    let groupKey: GroupKey | undefined;
    for (
      let count = 0;
      group.length !== grouping.closeAt && (cursor.hasEntry || (await cursor.refill(deadline)));
      count++
    ) {
      const { entry } = cursor;
      if (entry instanceof BadRecord) {
        out.items.push(entry);
        out.members.push(cursor.origins);
        out.keys.push(cursor.key);
      } else {
        const key = grouping.key?.(entry);
        if (group.length > 0 && key !== groupKey) break;
        if (group.length === 0) this.begin((groupKey = key), out, group, members);
        group.push(entry);
        for (const origin of cursor.origins) members.push(origin);
      }
      if (count >= grouping.max) this.fail(`more than ${grouping.max} records would be held as one item. Raise "max"`);
      out.bytes += cursor.bytes ?? 0;
      cursor.advance();
      if (group.length === 0) return true;
    }
    return group.length > 0;
  }

  private begin(key: GroupKey | undefined, out: Gathered<Item>, group: Item[], members: Origin[]): void {
    const problem = key === undefined ? undefined : this.order?.checkNextKey(key);
    if (problem) this.fail(`${problem}. Sort the input by the key that it is grouped by`);
    out.items.push(group);
    out.members.push(members);
    out.keys.push(this.cursor.key);
  }

  private fail(problem: string): never {
    const { file, line } = this.cursor.origins[0] ?? {};
    const place = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(' ') || 'The input';
    throw new FatalError(`${place}: ${problem}.`);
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
