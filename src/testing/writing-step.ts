import type { Json } from '../core/json.js';
import type { Transaction } from '../core/run.js';
import type { ItemWriter, WriteContext } from '../core/writer.js';
import { throughJson } from './contract.js';
import { UndoLog, type StandaloneRun } from './standalone-run.js';
import type { ContractTransaction, WriterContract } from './writer-contract.js';

/** How a chunk goes: `halves` rolls every write back and repeats it in halves; the others never commit. */
export type Fate = 'commit' | 'halves' | 'crash after write' | 'crash after flush' | 'rollback';

class Interruption extends Error {}

/** One owner of a step, driving a writer as the chunk loop does. */
export class WritingStep<Item> {
  /** The last committed checkpoint, and the count of items that it covers. */
  state: Json | undefined;
  done = 0;
  private writer: ItemWriter<Item> = {};
  private isOpen = false;
  private run: StandaloneRun;

  constructor(
    private readonly contract: WriterContract<Item>,
    run: StandaloneRun,
    former?: WritingStep<Item>,
  ) {
    this.state = former?.state;
    this.done = former?.done ?? 0;
    this.run = run.restart();
    this.count();
  }

  async start(): Promise<void> {
    this.writer = await this.contract.writer(this.run);
    await this.open();
  }

  /** What follows a rolled-back chunk. */
  async retry(): Promise<void> {
    if (!this.writer.checkpoint) return;
    await this.close();
    await this.open();
  }

  async chunks(size: number, count = Infinity, fate: Fate = 'commit'): Promise<void> {
    for (let n = 0; n < count && this.done < this.contract.items.length; n++) await this.chunk(size, fate);
  }

  async chunk(size: number, fate: Fate): Promise<void> {
    const { writer, done } = this;
    const items = this.contract.items.slice(done, done + size);
    if (items.length === 0) return;
    const inTransaction = this.contract.transaction ?? ((work) => withoutDatabase(work, fate));
    let state: Json | undefined;
    try {
      await inTransaction(async (scope) => {
        Object.assign(this.run, { transaction: scope.transaction });
        await this.write(items, done, scope, fate === 'halves');
        if (fate === 'crash after write') throw new Interruption();
        await writer.deliver?.(items, contextOf(scope.transaction, done));
        await writer.flush?.();
        state = throughJson(writer.checkpoint?.());
        if (fate !== 'commit' && fate !== 'halves') throw new Interruption();
      });
    } catch (error) {
      if (error instanceof Interruption) return;
      throw error;
    }
    this.run.commit();
    this.state = state;
    this.done += items.length;
    this.count();
  }

  /** Finishes, without the commit that would follow. The process dies as it lists file number `crashAt`, from 0. */
  async finishAndCrash(crashAt = Infinity): Promise<void> {
    let listed = 0;
    this.run.output.add = () => {
      if (listed++ >= crashAt) throw new Interruption();
    };
    try {
      await this.writer.finish?.();
    } catch (error) {
      if (listed <= crashAt) throw error;
    }
  }

  async finish(): Promise<void> {
    await this.writer.finish?.();
    this.run.commit();
    await this.close();
  }

  async close(): Promise<void> {
    if (!this.isOpen) return;
    this.isOpen = false;
    await this.writer.close?.();
  }

  private async open(): Promise<void> {
    this.isOpen = true;
    await this.writer.open?.(throughJson(this.state), this.run);
  }

  private count(): void {
    Object.assign(this.run, { totals: { records: this.done, written: this.done, filtered: 0, rejected: 0 } });
  }

  private async write(items: readonly Item[], first: number, scope: ContractTransaction, halves: boolean) {
    const write = async () => this.writer.write?.(items, contextOf(scope.transaction, first));
    if (!halves) return write();
    try {
      await scope.savepoint(async () => {
        await write();
        throw new Interruption();
      });
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
    }
    if (items.length === 1) return scope.savepoint(write);
    const middle = Math.ceil(items.length / 2);
    await this.write(items.slice(0, middle), first, scope, true);
    await this.write(items.slice(middle), first + middle, scope, true);
  }
}

function contextOf(transaction: Transaction, first: number): WriteContext {
  return { transaction, position: (index) => ({ record: first + index, part: 0 }) };
}

async function withoutDatabase(work: (scope: ContractTransaction) => Promise<void>, fate: Fate): Promise<void> {
  const log = new UndoLog();
  const scope = { transaction: log, savepoint: (part: () => Promise<void>) => log.savepoint(part) };
  // A process that dies runs no undo.
  await (fate.startsWith('crash') ? work(scope) : log.savepoint(() => work(scope)));
}
