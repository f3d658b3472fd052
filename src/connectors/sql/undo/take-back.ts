import { TransientError } from '../../../core/errors.js';
import type { Referrer } from '../../../database/dialect-catalog.js';
import type { Sql } from '../../../database/sql-text.js';
import type { SqlTransaction } from '../../../database/sql-transaction.js';
import { ENTRY_ID } from '../../../database/undo-sql.js';
import type { JournalTables } from './journal-tables.js';

/** Why a row is left alone, or `UNDONE`, by the id of its entry in the journal. */
export type Outcomes = Map<number, string>;

export const UNDONE = '';
const CHANGED = 'has changed since it was loaded';
const DELETED = 'has been deleted since it was loaded';
const CHANGED_OR_DELETED = 'has changed or been deleted since it was loaded';
export const REFERRED = 'is referred to by a row of ';

/** With more identical rows to keep than this, looking for the others costs less than writing these again. */
const MAX_REWRITTEN_COPIES = 20;

/** Takes back the rows of some entries of a journal, in one transaction. */
export class TakeBack {
  constructor(
    private readonly tables: JournalTables,
    private readonly referrers: readonly Referrer[],
    private readonly transaction: SqlTransaction,
  ) {}

  run(ids: readonly number[]): Promise<Outcomes> {
    return this.tables.key.length > 0 ? this.byKey(ids) : this.byValues(ids);
  }

  private async byKey(ids: readonly number[]): Promise<Outcomes> {
    const { tables } = this;
    const { table, before, after, key, dialect } = tables;
    const rows = `FROM ${after} a JOIN ${table.sql} t ON ${tables.sameKey('t', 'a')} WHERE ${hasId('a', ids)}`;
    // Once the rows are locked, nobody can change them or begin to refer to them.
    await this.query(`SELECT 1 ${rows}${dialect.undoSql.lockClause}`);
    const found = await this.query<{ id: unknown; same: unknown; existed: unknown; referrer: unknown }>(
      `SELECT a.${ENTRY_ID} AS id, ${asNumber(`${tables.fingerprint('t')} = ${tables.fingerprint('a')}`)} AS same, ` +
        `${asNumber(tables.isIn(before, 'a'))} AS existed, ${this.referrerIndex()} AS referrer ${rows}`,
    );
    const outcomes: Outcomes = new Map(ids.map((id) => [id, DELETED]));
    const idsToRestore: number[] = [];
    const idsToDelete: number[] = [];
    for (const row of found) {
      const existed = Number(row.existed) === 1;
      const obstacle = existed ? UNDONE : this.describeReferrer(row.referrer);
      const outcome = Number(row.same) === 1 ? obstacle : CHANGED;
      outcomes.set(Number(row.id), outcome);
      if (outcome === UNDONE) {
        (existed ? idsToRestore : idsToDelete).push(Number(row.id));
      }
    }
    await this.restore(idsToRestore);
    if (idsToDelete.length > 0) {
      const keys = `SELECT ${tables.keyOf('a')} FROM ${after} a WHERE ${hasId('a', idsToDelete)}`;
      await this.execute(...dialect.undoSql.deleteByKeys<never>(table.sql, key, [keys]));
    }
    return outcomes;
  }

  private async restore(ids: readonly number[]): Promise<void> {
    const { tables } = this;
    const { table, before, after, key, dialect } = tables;
    const columns = tables.columns
      .map(({ name }) => name)
      .filter((name) => !key.includes(name) && !table.fixedColumns?.includes(name));
    if (ids.length === 0 || columns.length === 0) {
      return;
    }
    const source = `(SELECT old.* FROM ${after} a JOIN ${before} old ON ${tables.sameKey('old', 'a')} WHERE ${hasId('a', ids)})`;
    await this.execute(dialect.undoSql.updateFrom(table.sql, source, columns, tables.sameKey('t', 'b')));
  }

  /** In a table without a key, each entry takes one row that has all its values. The table is read twice for this. */
  private async byValues(ids: readonly number[]): Promise<Outcomes> {
    const { tables } = this;
    const { table, after, dialect } = tables;
    const entries = await this.query<{ id: unknown; print: string }>(
      `SELECT a.${ENTRY_ID} AS id, ${tables.fingerprint('a')} AS print FROM ${after} a WHERE ${hasId('a', ids)}`,
    );
    const idsByPrint = new Map<string, number[]>(entries.map(({ print }) => [print, []]));
    for (const { id, print } of entries) {
      idsByPrint.get(print)!.push(Number(id));
    }
    const groups = await this.query<{ print: string; copies: unknown; referrer: unknown }>(
      `SELECT print, COUNT(*) AS copies, MAX(referrer) AS referrer FROM (` +
        `SELECT ${tables.fingerprint('t')} AS print, ${this.referrerIndex()} AS referrer FROM ${table.sql} t ` +
        `WHERE ${this.hasPrint('t', [...idsByPrint.keys()])}) found GROUP BY print`,
    );
    const outcomes: Outcomes = new Map(ids.map((id) => [id, CHANGED_OR_DELETED]));
    const deleted: DeletedCopies[] = [];
    for (const { print, copies, referrer } of groups) {
      const foundIds = idsByPrint.get(print)!.slice(0, Number(copies));
      const outcome = this.describeReferrer(referrer);
      for (const id of foundIds) {
        outcomes.set(id, outcome);
      }
      const keptCount = Number(copies) - foundIds.length;
      if (outcome === UNDONE && keptCount > MAX_REWRITTEN_COPIES) {
        await this.execute(dialect.undoSql.deleteSome(table.sql, this.hasPrint(table.sql, [print]), foundIds.length));
      } else if (outcome === UNDONE) {
        deleted.push({ print, copies: Number(copies), keptCount, id: foundIds[0]! });
      }
    }
    await this.deleteCopies(deleted);
    return outcomes;
  }

  /** One statement cannot tell identical rows apart. So it deletes all, and those that are to stay are written again. */
  private async deleteCopies(groups: readonly DeletedCopies[]): Promise<void> {
    const { table, after, columnList } = this.tables;
    if (groups.length === 0) {
      return;
    }
    const prints = groups.map(({ print }) => print);
    const count = await this.execute(`DELETE FROM ${table.sql} WHERE ${this.hasPrint(table.sql, prints)}`);
    if (count !== groups.reduce((sum, { copies }) => sum + copies, 0)) {
      throw new TransientError(`Someone else changed ${table.name} during the undo.`);
    }
    for (let copy = 0; groups.some(({ keptCount }) => keptCount > copy); copy++) {
      const ids = groups.filter(({ keptCount }) => keptCount > copy).map(({ id }) => id);
      const rows = `SELECT ${columnList} FROM ${after} a WHERE ${hasId('a', ids)}`;
      await this.execute(`INSERT INTO ${table.sql} (${columnList}) ${rows}`);
    }
  }

  private hasPrint(alias: string, prints: readonly string[]): string {
    return `${this.tables.fingerprint(alias)} IN (${prints.map((print) => `'${print}'`).join(', ')})`;
  }

  /**
   * An expression for the index of a foreign key by which a row refers to the row `t`, or -1. It is not left to the
   * database, which for ON DELETE CASCADE would delete that row too.
   */
  private referrerIndex(): string {
    const { table, key, dialect } = this.tables;
    const { quote } = dialect.syntax;
    const cases = this.referrers.map(({ tableSql, columns, parentColumns }, index) => {
      const conditions = columns.map((name, part) => `t.${quote(parentColumns[part]!)} = r.${quote(name)}`);
      if (tableSql === table.sql && key.length > 0) {
        conditions.push(`NOT (${this.tables.sameKey('r', 't')})`);
      }
      return `WHEN EXISTS (SELECT 1 FROM ${tableSql} r WHERE ${conditions.join(' AND ')}) THEN ${index}`;
    });
    return cases.length === 0 ? '-1' : `CASE ${cases.join(' ')} ELSE -1 END`;
  }

  private describeReferrer(index: unknown): string {
    const referrer = this.referrers[Number(index)];
    return referrer ? REFERRED + referrer.tableName : UNDONE;
  }

  private async query<Row>(sql: string): Promise<Row[]> {
    const { manager } = await this.transaction.runner();
    return manager.query<Row[]>(sql);
  }

  private async execute(...sql: Sql<never>): Promise<number> {
    const writer = await this.transaction.bulkWriter();
    const [count = 0] = await writer.runForEach(sql, [null]);
    return count;
  }
}

/** Identical rows that are all deleted. `id` is that of an entry with their values. */
interface DeletedCopies {
  readonly print: string;
  readonly copies: number;
  readonly keptCount: number;
  readonly id: number;
}

/** Holds for the entries with these ids. */
export function hasId(alias: string, ids: readonly number[]): string {
  return `${alias}.${ENTRY_ID} IN (${ids.join(', ')})`;
}

function asNumber(condition: string): string {
  return `CASE WHEN ${condition} THEN 1 ELSE 0 END`;
}
