import { randomUUID } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { ConstraintError, type FieldError, TransientError } from '../../../core/errors.js';
import type { Database } from '../../../database/database.js';
import { translateDriverError } from '../../../database/driver-errors.js';
import { bindNamed } from '../../../database/sql-text.js';
import { bulkOf, execute, findTable, selectAll } from '../source.js';

const TABLE = 'chunkwise_commit';

/** An input record, by its key or its position, and for one that the target refused, why. */
export type Entry = readonly [record: string | number, errors?: readonly FieldError[]];

interface State {
  /** Counts the commits in the target. */
  readonly serial: number;
  /** The commit that the repository is known to have caught up with. */
  readonly checkpointed: number;
  /** The records of the latest commit. */
  readonly latest: readonly Entry[];
  /** Records of earlier commits that no chunk has come back to yet. */
  readonly earlier: readonly Entry[];
}

const NEW: State = { serial: 0, checkpointed: 0, latest: [], earlier: [] };

/**
 * One writer's row in a database other than the repository's. It commits with the writer's rows, and lists the records
 * by which that database may be ahead of the checkpoint. It is never deleted: it also keeps a former owner out.
 */
export class CommitRecord {
  private constructor(
    private readonly database: Database,
    private readonly stream: string,
    private readonly owner: string,
    /** Goes into the writer's checkpoint. */
    public serial: number,
    private lastSerial: number,
    /** What the target already has, or has refused, of what the step has yet to read. */
    readonly ahead: Map<Entry[0], Entry>,
  ) {}

  /** Marks the stream's transactions, so that its next owner can end them. */
  static tagOf(stream: string): string {
    return `chunkwise ${stream.slice(0, 48)}`;
  }

  /** Takes the stream from its former owner, who can commit nothing from then on. */
  static async claim(database: Database, stream: string, serial: number): Promise<CommitRecord> {
    await createTable(database);
    const owner = randomUUID();
    const tag = CommitRecord.tagOf(stream);
    const evict = () => database.use(() => database.dialect.evict(database.dataSource, tag));
    const query = bindNamed(`SELECT state FROM ${TABLE} WHERE stream = :stream`, { stream }, database.dialect);
    const stored = (await selectAll(database, query)).rows[0]?.[0] as string | undefined;
    const state = stored === undefined ? NEW : (JSON.parse(stored) as State);
    if (serial < state.checkpointed) throw takenOver();

    await evict();
    await database.use(() =>
      database.transaction(async (transaction) => {
        const { manager } = await transaction.runner();
        const insert = `INSERT INTO ${TABLE} (stream, owner, serial, state) VALUES (:stream, :owner, 0, :state)`;
        const update = `UPDATE ${TABLE} SET owner = :owner WHERE stream = :stream AND serial = :serial`;
        const values = { stream, owner, serial: state.serial, state: JSON.stringify(NEW) };
        await changeOneRow(database, manager, stored === undefined ? insert : update, values);
      }, tag),
    );
    // The former owner may have begun again between the two.
    await evict();
    const ahead = serial === state.serial ? state.earlier : [...state.earlier, ...state.latest];
    const entries = new Map(ahead.map((entry) => [entry[0], entry]));
    return new CommitRecord(database, stream, owner, serial, Math.max(serial, state.serial), entries);
  }

  /** Comes first in a transaction, so that a former owner takes no locks. */
  async assertOwner(manager: EntityManager): Promise<void> {
    const query = manager.createQueryBuilder().select('1').from(TABLE, 'c');
    if (
      !(await query
        .where('stream = :stream AND owner = :owner', { stream: this.stream, owner: this.owner })
        .getRawOne())
    )
      throw takenOver();
  }

  /** Comes last in a transaction. If that does not commit, this object is of no more use. */
  async save(manager: EntityManager, latest: readonly Entry[]): Promise<void> {
    if (this.ahead.size > 0) for (const [record] of latest) this.ahead.delete(record);
    const serial = ++this.lastSerial;
    const state = JSON.stringify({ serial, checkpointed: this.serial, latest, earlier: [...this.ahead.values()] });
    const update = `UPDATE ${TABLE} SET serial = :serial, state = :state WHERE stream = :stream AND owner = :owner`;
    await changeOneRow(this.database, manager, update, { stream: this.stream, owner: this.owner, serial, state });
    this.serial = serial;
  }
}

const takenOver = () => new TransientError('Another process has written for this step to the target database.');

async function changeOneRow(database: Database, manager: EntityManager, text: string, values: object): Promise<void> {
  const count = await execute(database, manager, text, values).catch((error: unknown) => {
    throw translateDriverError(error) instanceof ConstraintError ? takenOver() : error;
  });
  if (count !== 1) throw takenOver();
}

async function createTable(database: Database): Promise<void> {
  if (await findTable(database, { name: TABLE })) return;
  const columns = `stream varchar(100) PRIMARY KEY, owner varchar(36) NOT NULL, serial bigint NOT NULL, state ${bulkOf(database).textType('value')} NOT NULL`;
  await database.exclusively(TABLE, (manager) => manager.query(`CREATE TABLE IF NOT EXISTS ${TABLE} (${columns})`));
}
