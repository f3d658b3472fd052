import { ConstraintError } from '../../../core/errors.js';
import type { Refuse } from '../../../core/refusing-write.js';
import type { StepRun } from '../../../core/run.js';
import { attemptOf } from '../../../core/step/step-attempt.js';
import type { WriteContext } from '../../../core/writer.js';
import type { Database } from '../../../database/database.js';
import { translateConnectionError } from '../../../database/driver-errors.js';
import { asSqlTransaction, type SqlTransaction } from '../../../database/sql-transaction.js';
import { ReadJournal } from '../read-journal.js';
import { CommitRecord, type RecordEntry } from './commit-record.js';
import type { WriteItems } from './write-items.js';

/** What the writer has done in the target's transaction for the current chunk. */
interface OpenChunk {
  readonly target: SqlTransaction;
  readonly written: RecordEntry[];
  readonly refused: RecordEntry[];
}

/**
 * Writes to a database other than the repository's, and leaves out the records that the commit record shows to be there
 * already. All writers of a chunk share one transaction in that database, which the first `flush` commits.
 */
export class OtherDatabaseWriter {
  private chunk?: OpenChunk;
  private readonly tag: string;
  private readonly journal: ReadJournal | undefined;

  constructor(
    private readonly database: Database,
    readonly commitRecord: CommitRecord,
    private readonly run: StepRun,
    private readonly writeItems: WriteItems,
  ) {
    this.tag = CommitRecord.tagOf(run.streamKey);
    attemptOf(run)?.targets.add(database);
    this.journal = ReadJournal.of(run, database);
    if (this.journal) {
      this.journal.hasWriter = true;
    }
  }

  async write(items: readonly object[], context: WriteContext, refuse?: Refuse): Promise<void> {
    const { target, written, refused } = await this.joinChunk(context);
    const countBefore = written.length;
    context.transaction.onRollback(() => {
      written.length = countBefore;
    });
    const newItems: object[] = [];
    let earlierErrors: RecordEntry[1];
    for (let index = 0; index < items.length; index++) {
      const { record, key = record } = context.position(index);
      const earlierEntry = this.commitRecord.aheadOfCheckpoint.get(key);
      // A record may have become several items, and needs one entry for all of them.
      if (index === 0 || key !== written.at(-1)![0]) {
        written.push([key]);
      }
      if (earlierEntry) {
        earlierErrors ??= earlierEntry[1];
      } else {
        newItems.push(items[index]!);
      }
    }
    const refusedIndexes = new Set<number>();
    const refuseAndRecord: Refuse = (index, error) => {
      refusedIndexes.add(index);
      refused.push([written[countBefore + index]![0], (error as ConstraintError).errors]);
      refuse?.(index, error);
    };
    // Each item must have an entry of its own, so that a refusal takes no other item's entry away.
    const mayRefuse = refuse && newItems.length === items.length && written.length === countBefore + items.length;
    try {
      if (earlierErrors) {
        throw new ConstraintError(earlierErrors);
      }
      if (newItems.length > 0) {
        const position = (index: number) => context.position(items.indexOf(newItems[index]!));
        await this.writeItems(await target.bulkWriter(), newItems, position, mayRefuse ? refuseAndRecord : undefined);
      }
    } catch (error) {
      const isSingleRecord = written.length === countBefore + 1;
      if (error instanceof ConstraintError && isSingleRecord) {
        refused.push([written[countBefore]![0], error.errors]);
      }
      throw error;
    }
    if (refusedIndexes.size > 0) {
      for (const entry of written.splice(countBefore).filter((_, index) => !refusedIndexes.has(index))) {
        written.push(entry);
      }
    }
  }

  async flush(): Promise<void> {
    const { chunk } = this;
    this.chunk = undefined;
    await chunk?.target.commit();
  }

  /** Empties the list of records and the journal, which the last checkpoint has made needless. */
  async finish(): Promise<void> {
    const { aheadOfCheckpoint } = this.commitRecord;
    const unaccounted = [...aheadOfCheckpoint.values()].filter(([, errors]) => !errors);
    if (unaccounted.length > 0) {
      this.run.warn(
        `${this.run.stepName}: ${unaccounted.length} records that were written to another database before a crash did not come again. They are missing from the totals and from any other target.`,
      );
    }
    aheadOfCheckpoint.clear();
    const clear = async (target: SqlTransaction) => {
      await this.commitRecord.save(target, []);
      await this.journal?.clear(target);
    };
    await this.database.use(() => this.database.transaction(clear, this.tag, false));
  }

  /** Gives the open chunk. At a chunk's first write, it checks the owner and arranges for the commit record to be saved. */
  private async joinChunk({ transaction }: WriteContext): Promise<OpenChunk> {
    const target = asSqlTransaction(transaction).companion(this.database, this.tag);
    if (this.chunk?.target === target) {
      return this.chunk;
    }
    // The transaction begins outside the `catch` below, because its errors are already translated.
    await target.runner();
    await this.commitRecord.assertOwner(target).catch((error: unknown) => {
      throw translateConnectionError(error);
    });
    const chunk: OpenChunk = { target, written: [], refused: [] };
    // Refusals come first, so that a record that was refused and then written after all counts as written.
    target.beforeCommit(() => this.commitRecord.save(target, [...chunk.refused, ...chunk.written]));
    target.beforeCommit(async () => this.journal?.save(target));
    this.chunk = chunk;
    return chunk;
  }
}
