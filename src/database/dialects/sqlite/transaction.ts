import type { QueryRunner } from 'typeorm';
import { ImmediateTransaction } from '../../dialect-transaction.js';
import { SqliteWriter } from './write.js';

/** A transaction on SQLite. It needs no tag, since no other process can end it. */
export class SqliteTransaction extends ImmediateTransaction {
  constructor(runner: QueryRunner) {
    super(runner, new SqliteWriter(runner));
  }

  begin(): Promise<void> {
    return this.runner.startTransaction();
  }

  /** There is one writing connection, which must stay open. Its runner rolls back when it is released. */
  discardConnection(): Promise<void> {
    return Promise.resolve();
  }
}
