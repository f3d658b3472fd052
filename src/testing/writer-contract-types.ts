import type { Awaitable } from '../core/json.js';
import type { StepRun, Transaction } from '../core/run.js';
import type { ItemWriter } from '../core/writer.js';
import type { ContractOptions } from './contract.js';

/** An open transaction, as the writer's contract check uses it. */
export interface ContractTransaction {
  readonly transaction: Transaction;
  /** Runs `work`. If it throws, rolls back what it did and throws the same error. */
  savepoint(work: () => Promise<void>): Promise<void>;
}

/** The writer to check, and how to see what it wrote. */
export interface WriterContract<Item, Result = unknown> extends ContractOptions {
  /** Items that the writer accepts. */
  readonly items: readonly Item[];
  /** Makes a new writer, as a step's `write` factory does. */
  readonly writer: (run: StepRun) => Awaitable<ItemWriter<Item>>;
  /** What the target holds. Default: the bytes of each listed output file, by name. */
  readonly result?: (run: StepRun) => Awaitable<Result>;
  /** Empties the target before each scenario. Output files need none: each scenario has a new folder. */
  readonly reset?: (run: StepRun) => Awaitable<unknown>;
  /** For a writer that needs a database: runs `work` and commits, or rolls back and throws what `work` threw. */
  readonly transaction?: (work: (scope: ContractTransaction) => Promise<void>) => Promise<unknown>;
}
