import { randomUUID } from 'node:crypto';
import { ConstraintError, TransientError } from '../../../core/errors.js';
import type { StepRun, Transaction } from '../../../core/run.js';
import {
  createCommitTable,
  hasCommitTable,
  insertCommitRow,
  readCommitState,
  updateCommitOwner,
  updateCommitState,
} from '../../../database/commit-table.js';
import type { Database } from '../../../database/database.js';
import { Databases } from '../../../database/databases.js';
import { asSqlTransaction } from '../../../database/sql-transaction.js';
import { hashToKey } from '../../http/message.js';
import type { KafkaPartition } from './types.js';

/**
 * How far the launches of one group have read a partition. It is a row in the repository's database, and moves in each
 * chunk's transaction. Kafka's own group offsets could not commit with the rows, and they expire.
 */
export class GroupOffset {
  private readonly stream: string;
  private readonly database: Database;
  private offset = 0;

  constructor(
    private readonly group: string,
    private readonly partition: KafkaPartition,
    private readonly run: StepRun,
  ) {
    // Retention deletes the rows that start with a step's stream key, which this cannot be.
    this.stream = `kafka ${hashToKey([group, partition.topicId, partition.partition])}`;
    this.database = run.resolve(Databases).repository;
  }

  /** The offset as this reader has last read or written it. */
  get current(): number {
    return this.offset;
  }

  /** Reads the offset. A new group starts at the partition's first message. */
  async load(): Promise<number> {
    const { database, stream } = this;
    const { startOffset } = this.partition;
    if (!this.run.check) {
      await createCommitTable(database);
    }
    const stored = (await hasCommitTable(database)) ? await readCommitState(database, stream) : undefined;
    this.offset = stored === undefined ? startOffset : (JSON.parse(stored) as { offset: number }).offset;
    if (stored === undefined && !this.run.check) {
      const row = this.rowAt(startOffset);
      await database
        .use(() => database.transaction((transaction) => insertCommitRow(transaction, row)))
        .catch((error: unknown) => {
          throw error instanceof ConstraintError ? this.overtakenError() : error;
        });
    }
    return this.offset;
  }

  /** Moves the offset, unless another launch has moved it since it was read. The step then goes on from there. */
  async advance(offset: number, transaction: Transaction): Promise<void> {
    if (!(await this.tryToAdvance(offset, transaction))) {
      throw this.overtakenError();
    }
  }

  /** Moves the offset over a stretch without messages, in a transaction of its own, unless another launch has moved it. */
  async skipTo(offset: number): Promise<void> {
    const { database } = this;
    if (offset > this.offset) {
      await database.use(() => database.transaction((transaction) => this.tryToAdvance(offset, transaction)));
    }
  }

  /** Returns false if another launch has moved the offset since it was read. */
  private async tryToAdvance(offset: number, transaction: Transaction): Promise<boolean> {
    const previous = this.offset;
    if (offset <= previous) {
      return true;
    }
    const sqlTransaction = asSqlTransaction(transaction);
    const row = this.rowAt(offset);
    const matchedRows = await updateCommitOwner(sqlTransaction, { ...row, serial: previous });
    if (matchedRows !== 1) {
      return false;
    }
    await updateCommitState(sqlTransaction, row);
    this.offset = offset;
    transaction.onRollback(() => {
      this.offset = previous;
    });
    return true;
  }

  private rowAt(offset: number) {
    const { topic, partition } = this.partition;
    const state = JSON.stringify({ group: this.group, topic, partition, offset });
    return { stream: this.stream, owner: randomUUID(), serial: offset, state };
  }

  private overtakenError(): TransientError {
    const { topic, partition } = this.partition;
    return new TransientError(
      `Another launch is reading ${topic} partition ${partition} as the group "${this.group}".`,
    );
  }
}
