import type { Json } from '../core/json.js';
import type { Transaction } from '../core/run.js';
import type { ItemWriter, WriteContext } from '../core/writer.js';
import { roundTripJson } from './contract.js';
import { UndoLog, type StandaloneRun } from './standalone-run.js';
import type { ContractTransaction, WriterContract } from './writer-contract-types.js';

/**
 * What happens to a chunk. `bisect` rolls every write back, repeats it in halves and then commits. The crashes and
 * `rollback` do not commit.
 */
type ChunkBehaviour = 'commit' | 'bisect' | 'crash after write' | 'crash after flush' | 'rollback';

/** Thrown on purpose, to cause a rollback or to simulate a crash. */
class SimulatedFailure extends Error {}

/** Calls a writer as the chunk loop does. Each driver stands for one owner of the step. */
export class WriterDriver<Item> {
  /** How many items have been committed, by this owner and earlier ones. */
  committedCount = 0;
  private committedState: Json | undefined;
  private writer: ItemWriter<Item> = {};
  private isOpen = false;
  private run: StandaloneRun;

  constructor(
    private readonly contract: WriterContract<Item>,
    run: StandaloneRun,
    previousOwner?: WriterDriver<Item>,
  ) {
    this.committedState = previousOwner?.committedState;
    this.committedCount = previousOwner?.committedCount ?? 0;
    this.run = run.restart();
    this.updateTotals();
  }

  async start(): Promise<void> {
    this.writer = await this.contract.writer(this.run);
    await this.open();
  }

  /** Closes and opens a writer that has a checkpoint, as the chunk loop does after a rollback. */
  async reopenForRetry(): Promise<void> {
    if (!this.writer.checkpoint) {
      return;
    }
    await this.close();
    await this.open();
  }

  /** Writes `count` chunks, or as many as there are items for. */
  async writeChunks(size: number, count = Infinity, behaviour: ChunkBehaviour = 'commit'): Promise<void> {
    for (let chunk = 0; chunk < count && this.committedCount < this.contract.items.length; chunk++) {
      await this.writeChunk(size, behaviour);
    }
  }

  async writeChunk(size: number, behaviour: ChunkBehaviour): Promise<void> {
    const { writer, committedCount } = this;
    const items = this.contract.items.slice(committedCount, committedCount + size);
    if (items.length === 0) {
      return;
    }
    const inTransaction = this.contract.transaction ?? ((work) => runWithUndoLog(work, behaviour));
    let state: Json | undefined;
    try {
      await inTransaction(async (scope) => {
        Object.assign(this.run, { transaction: scope.transaction });
        await this.write(items, committedCount, scope, behaviour === 'bisect');
        if (behaviour === 'crash after write') {
          throw new SimulatedFailure();
        }
        await writer.deliver?.(items, createWriteContext(scope.transaction, committedCount));
        await writer.flush?.();
        state = roundTripJson(writer.checkpoint?.());
        if (behaviour !== 'commit' && behaviour !== 'bisect') {
          throw new SimulatedFailure();
        }
      });
    } catch (error) {
      if (error instanceof SimulatedFailure) {
        return;
      }
      throw error;
    }
    this.run.commit();
    this.committedState = state;
    this.committedCount += items.length;
    this.updateTotals();
  }

  /** Calls `finish` without the commit that would follow. It crashes while listing file number `crashAtFile`, counted from 0. */
  async finishAndCrash(crashAtFile = Infinity): Promise<void> {
    let listedFiles = 0;
    this.run.output.add = () => {
      listedFiles++;
      if (listedFiles > crashAtFile) {
        throw new SimulatedFailure();
      }
    };
    try {
      await this.writer.finish?.();
    } catch (error) {
      const hasCrashed = listedFiles > crashAtFile;
      if (!hasCrashed) {
        throw error;
      }
    }
  }

  async finish(): Promise<void> {
    await this.writer.finish?.();
    this.run.commit();
    await this.close();
  }

  async close(): Promise<void> {
    if (!this.isOpen) {
      return;
    }
    this.isOpen = false;
    await this.writer.close?.();
  }

  private async open(): Promise<void> {
    this.isOpen = true;
    await this.writer.open?.(roundTripJson(this.committedState), this.run);
  }

  private updateTotals(): void {
    Object.assign(this.run, {
      totals: { records: this.committedCount, written: this.committedCount, filtered: 0, rejected: 0 },
    });
  }

  /** Calls `write`. To bisect, it rolls that call back and writes each half in the same way, down to single items. */
  private async write(items: readonly Item[], firstRecord: number, scope: ContractTransaction, shouldBisect: boolean) {
    const write = async () => this.writer.write?.(items, createWriteContext(scope.transaction, firstRecord));
    if (!shouldBisect) {
      return write();
    }
    try {
      await scope.savepoint(async () => {
        await write();
        throw new SimulatedFailure();
      });
    } catch (error) {
      if (!(error instanceof SimulatedFailure)) {
        throw error;
      }
    }
    if (items.length === 1) {
      return scope.savepoint(write);
    }
    const middle = Math.ceil(items.length / 2);
    await this.write(items.slice(0, middle), firstRecord, scope, true);
    await this.write(items.slice(middle), firstRecord + middle, scope, true);
  }
}

function createWriteContext(transaction: Transaction, firstRecord: number): WriteContext {
  return { transaction, position: (index) => ({ record: firstRecord + index, part: 0 }) };
}

/** Runs `work` in a transaction that consists only of the undo functions that the writer registers. */
async function runWithUndoLog(
  work: (scope: ContractTransaction) => Promise<void>,
  behaviour: ChunkBehaviour,
): Promise<void> {
  const log = new UndoLog();
  const scope = { transaction: log, savepoint: (part: () => Promise<void>) => log.savepoint(part) };
  if (behaviour.startsWith('crash')) {
    // A process that dies runs no undo functions.
    await work(scope);
  } else {
    await log.savepoint(() => work(scope));
  }
}
