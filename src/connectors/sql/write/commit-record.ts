import { randomUUID } from 'node:crypto';
import { ConstraintError, type FieldError, TransientError } from '../../../core/errors.js';
import {
  createCommitTable,
  insertCommitRow,
  isCommitOwner,
  readCommitState,
  updateCommitOwner,
  updateCommitState,
} from '../../../database/commit-table.js';
import type { Database } from '../../../database/database.js';
import { translateDriverError } from '../../../database/driver-errors.js';
import type { SqlTransaction } from '../../../database/sql-transaction.js';

/** Names an input record by its key or its position. If the target refused the record, the entry also says why. */
export type RecordEntry = readonly [record: string | number, errors?: readonly FieldError[]];

/** What the row stores as JSON. */
interface CommitState {
  /** Counts the commits in the target. */
  readonly serial: number;
  /** The commit that the repository is known to have caught up with. */
  readonly checkpointed: number;
  /** The records of the latest commit. */
  readonly latest: readonly RecordEntry[];
  /** Records of earlier commits that no chunk has come back to yet. */
  readonly earlier: readonly RecordEntry[];
}

const INITIAL_STATE: CommitState = { serial: 0, checkpointed: 0, latest: [], earlier: [] };
/** A tag must fit in the names that databases allow for connections and locks. */
const STREAM_CHARACTERS_IN_TAG = 48;

/**
 * One writer's row in a database other than the repository's. It commits with the writer's rows, and lists the records
 * by which that database may be ahead of the checkpoint. The writer never deletes it, because it also keeps a previous
 * owner from committing.
 */
export class CommitRecord {
  private constructor(
    private readonly stream: string,
    private readonly owner: string,
    /** Goes into the writer's checkpoint. */
    public serial: number,
    private lastUsedSerial: number,
    /** The records that the step has yet to read, but that the target already has or has refused. */
    readonly aheadOfCheckpoint: Map<RecordEntry[0], RecordEntry>,
  ) {}

  /** The tag that marks the stream's transactions, so that its next owner can end them. */
  static tagOf(stream: string): string {
    return `chunkwise ${stream.slice(0, STREAM_CHARACTERS_IN_TAG)}`;
  }

  /**
   * Takes the stream from its previous owner, who can commit nothing from then on.
   * @param serial The serial in the writer's checkpoint.
   */
  static async claim(database: Database, stream: string, serial: number): Promise<CommitRecord> {
    await createCommitTable(database);
    const owner = randomUUID();
    const tag = CommitRecord.tagOf(stream);
    const evictPreviousOwner = () => database.use(() => database.dialect.evict(database.dataSource, tag));
    const storedState = await readCommitState(database, stream);
    const state = storedState === undefined ? INITIAL_STATE : (JSON.parse(storedState) as CommitState);
    if (serial < state.checkpointed) {
      throw takenOverError();
    }

    const takeOwnership = (transaction: SqlTransaction) => {
      const row = { stream, owner, serial: state.serial };
      if (storedState === undefined) {
        return expectOneRow(insertCommitRow(transaction, { ...row, state: JSON.stringify(state) }));
      }
      return expectOneRow(updateCommitOwner(transaction, row));
    };
    await evictPreviousOwner();
    await database.use(() => database.transaction(takeOwnership, tag, false));
    // The previous owner may have begun another transaction between the first eviction and the change of owner.
    await evictPreviousOwner();
    const entries = serial === state.serial ? state.earlier : [...state.earlier, ...state.latest];
    const entriesByRecord = new Map(entries.map((entry) => [entry[0], entry]));
    return new CommitRecord(stream, owner, serial, Math.max(serial, state.serial), entriesByRecord);
  }

  /** Call this first in a transaction, so that a previous owner takes no locks. */
  async assertOwner(transaction: SqlTransaction): Promise<void> {
    const isOwner = await isCommitOwner(transaction, this.stream, this.owner);
    if (!isOwner) {
      throw takenOverError();
    }
  }

  /** Call this last in a transaction. If that does not commit, this object is of no more use. */
  async save(transaction: SqlTransaction, latest: readonly RecordEntry[]): Promise<void> {
    if (this.aheadOfCheckpoint.size > 0) {
      for (const [record] of latest) {
        this.aheadOfCheckpoint.delete(record);
      }
    }
    this.lastUsedSerial++;
    const serial = this.lastUsedSerial;
    const earlier = [...this.aheadOfCheckpoint.values()];
    const state: CommitState = { serial, checkpointed: this.serial, latest, earlier };
    const row = { stream: this.stream, owner: this.owner, serial, state: JSON.stringify(state) };
    await expectOneRow(updateCommitState(transaction, row));
    this.serial = serial;
  }
}

function takenOverError(): TransientError {
  return new TransientError('Another process has written for this step to the target database.');
}

/** Waits for a change to the stream's row. If it was refused or matched no row, another process got there first. */
async function expectOneRow(change: Promise<number | undefined>): Promise<void> {
  const count = await change.catch((error: unknown) => {
    throw translateDriverError(error) instanceof ConstraintError ? takenOverError() : error;
  });
  if (count !== 1) {
    throw takenOverError();
  }
}
