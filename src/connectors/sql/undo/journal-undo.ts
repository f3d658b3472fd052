import { ConstraintError, FatalError } from '../../../core/errors.js';
import { escapeBeyondAscii, stringifyWithBigInts } from '../../../core/json.js';
import { BadRecord, type ItemReader } from '../../../core/reader.js';
import type { StepRun } from '../../../core/run.js';
import type { Database } from '../../../database/database.js';
import type { Referrer } from '../../../database/dialect-catalog.js';
import { translateDriverError } from '../../../database/driver-errors.js';
import type { SqlTransaction } from '../../../database/sql-transaction.js';
import type { Journal } from '../../../database/undo-journals.js';
import { ENTRY_ID, OUTCOME } from '../../../database/undo-sql.js';
import { requireTable } from '../source.js';
import { CommitRecord } from '../write/commit-record.js';
import { JournalTables } from './journal-tables.js';
import { hasId, type Outcomes, REFERRED, TakeBack, UNDONE } from './take-back.js';

const MAX_PAGE_BYTES = 8 * 1024 * 1024;
const ENTRIES_PER_TRANSACTION = 1000;
/** Each transaction reads the whole of a table without a key, so it takes more entries. */
const ENTRIES_PER_TRANSACTION_WITHOUT_KEY = 20_000;

/**
 * Takes back what one journal has recorded, newest first, and reads out what became of each row: its entry's id, or a
 * `BadRecord` if it was left alone. The outcome is noted in the journal in the transaction that changes the row. So a
 * read that is repeated after a crash changes nothing again and reports the same, whichever database the table is in.
 */
export class JournalUndo implements ItemReader<number, number> {
  /** The entries below this id have not been read yet. */
  private nextBelow = Number.MAX_SAFE_INTEGER;
  private highestId = 0;

  private constructor(
    private readonly database: Database,
    private readonly tables: JournalTables,
    private readonly referrers: readonly Referrer[],
    private readonly run: StepRun,
  ) {}

  static async create(database: Database, journal: Journal, run: StepRun): Promise<JournalUndo> {
    const table = await requireTable(database, journal.table);
    const tables = await JournalTables.open(database, journal, table);
    const lostKey = journal.key.find((name) => !tables.columns.some((column) => column.name === name));
    if (lostKey !== undefined || tables.columns.length === 0) {
      throw new FatalError(`${table.name} no longer has the columns by which the loaded rows are found.`);
    }
    const referrers = await database.use((manager) => database.dialect.catalog.listReferrers(manager, table));
    return new JournalUndo(database, tables, referrers, run);
  }

  async open(state: number | undefined): Promise<void> {
    const { database, tables } = this;
    this.nextBelow = state ?? this.nextBelow;
    await database.use(() => database.dialect.evict(database.dataSource, this.tag));
    const { rows } = await database.selectAll([`SELECT MAX(${ENTRY_ID}) FROM ${tables.after}`]);
    this.highestId = Number(rows[0]?.[0] ?? 0);
    if (state === undefined && this.referrers.some(({ tableSql }) => tableSql === tables.table.sql)) {
      await this.undoLeavesFirst();
    }
  }

  async read(limit: number): Promise<(number | BadRecord)[]> {
    const { key, columns, after, dialect } = this.tables;
    const names = key.length > 0 ? key : columns.map(({ name }) => name);
    const list = [ENTRY_ID, OUTCOME, ...names.map(dialect.syntax.quote)].join(', ');
    const query = `SELECT ${list} FROM ${after} WHERE ${ENTRY_ID} < ${this.nextBelow} ORDER BY ${ENTRY_ID} DESC LIMIT ${limit}`;
    const selectPage = async () => (await this.database.selectAll([query], true, MAX_PAGE_BYTES)).rows;
    let rows = await selectPage();
    while (rows.some(([, outcome]) => outcome === null)) {
      const count = key.length > 0 ? limit : ENTRIES_PER_TRANSACTION_WITHOUT_KEY;
      await this.undo(await this.findOpenEntries(this.nextBelow, count), true);
      rows = await selectPage();
    }
    this.nextBelow = Number(rows.at(-1)?.[0] ?? 0);
    return rows.map(([id, outcome, ...values]) => {
      const reason = JSON.parse(outcome as string) as string;
      return reason === UNDONE ? Number(id) : this.toBadRecord(reason, names, values);
    });
  }

  checkpoint(): number {
    return this.nextBelow;
  }

  progress(): number {
    return 1 - Math.min(1, Math.max(0, this.nextBelow - 1) / Math.max(1, this.highestId));
  }

  private get tag(): string {
    return CommitRecord.tagOf(this.run.streamKey);
  }

  /** Rows that refer to each other go in passes. A row that is still referred to stays open for the next. */
  private async undoLeavesFirst(): Promise<void> {
    let settledCount: number;
    do {
      settledCount = 0;
      let ids = await this.findOpenEntries(Number.MAX_SAFE_INTEGER, ENTRIES_PER_TRANSACTION);
      while (ids.length > 0) {
        this.run.signal.throwIfAborted();
        settledCount += await this.undo(ids, false);
        ids = await this.findOpenEntries(ids.at(-1)!, ENTRIES_PER_TRANSACTION);
      }
    } while (settledCount > 0);
  }

  private async findOpenEntries(below: number, count: number): Promise<number[]> {
    const open = `FROM ${this.tables.after} WHERE ${ENTRY_ID} < ${below} AND ${OUTCOME} IS NULL`;
    const query = `SELECT ${ENTRY_ID} ${open} ORDER BY ${ENTRY_ID} DESC LIMIT ${count}`;
    const { rows } = await this.database.selectAll([query], true);
    return rows.map(([id]) => Number(id));
  }

  /**
   * Takes rows back in one transaction, or in halves if the database refuses. Returns how many entries got an outcome.
   * @param isLastPass Whether a row that is referred to is left alone for good.
   */
  private async undo(ids: readonly number[], isLastPass: boolean): Promise<number> {
    try {
      return await this.settle(ids, async (openIds, transaction) => {
        const outcomes = await new TakeBack(this.tables, this.referrers, transaction).run(openIds);
        return isLastPass ? outcomes : new Map([...outcomes].filter(([, reason]) => !reason.startsWith(REFERRED)));
      });
    } catch (caught) {
      const error = translateDriverError(caught);
      if (!(error instanceof ConstraintError)) {
        throw error;
      }
      if (ids.length === 1) {
        const refusal: Outcomes = new Map([[ids[0]!, `cannot be taken back (${error.message})`]]);
        return isLastPass ? this.settle(ids, () => Promise.resolve(refusal)) : 0;
      }
      const middle = Math.floor(ids.length / 2);
      const firstCount = await this.undo(ids.slice(0, middle), isLastPass);
      return firstCount + (await this.undo(ids.slice(middle), isLastPass));
    }
  }

  /** Locks those of the entries that have no outcome yet, and commits the outcomes that `work` gives for them. */
  private async settle(
    ids: readonly number[],
    work: (openIds: number[], transaction: SqlTransaction) => Promise<Outcomes>,
  ): Promise<number> {
    const { database } = this;
    const { after, dialect } = this.tables;
    if (ids.length === 0) {
      return 0;
    }
    const settleIn = async (transaction: SqlTransaction) => {
      transaction.permits.signal = this.run.signal;
      const { manager } = await transaction.runner();
      const open = await manager.query<{ id: unknown }[]>(
        `SELECT ${ENTRY_ID} AS id FROM ${after} a WHERE ${hasId('a', ids)} AND ${OUTCOME} IS NULL${dialect.undoSql.lockClause}`,
      );
      const openIds = open.map(({ id }) => Number(id));
      const outcomes = openIds.length > 0 ? [...(await work(openIds, transaction))] : [];
      for (const reason of new Set(outcomes.map(([, each]) => each))) {
        const idsOfReason = outcomes.filter(([, each]) => each === reason).map(([id]) => id);
        const outcome = escapeBeyondAscii(JSON.stringify(reason));
        await transaction.execute(`UPDATE ${after} SET ${OUTCOME} = :outcome WHERE ${hasId(after, idsOfReason)}`, {
          outcome,
        });
      }
      return outcomes.length;
    };
    return database.use(() => database.transaction(settleIn, this.tag));
  }

  private toBadRecord(reason: string, names: readonly string[], values: readonly unknown[]): BadRecord {
    const shown = values.map((value) => (Buffer.isBuffer(value) ? value.toString('base64') : value));
    const raw = stringifyWithBigInts(Object.fromEntries(names.map((name, index) => [name, shown[index]])));
    const error = new ConstraintError(`this row of ${this.tables.table.name} ${reason}, and was left alone`);
    return new BadRecord(error, { raw });
  }
}
