import type { Database } from '../../../database/database.js';
import type { Dialect } from '../../../database/dialect.js';
import type { Table, TableColumn } from '../../../database/table.js';
import type { Journal } from '../../../database/undo-journals.js';
import { requireTable } from '../source.js';

/** A journal and its table as they are now, with the fragments of SQL that join them. */
export class JournalTables {
  readonly key: readonly string[];
  readonly before: string;
  readonly after: string;
  /** The recorded columns, for SQL. */
  readonly columnList: string;

  private constructor(
    readonly dialect: Dialect,
    journal: Journal,
    readonly table: Table,
    /** The table's columns that the journal has. */
    readonly columns: readonly TableColumn[],
  ) {
    this.key = journal.key;
    this.before = journal.before;
    this.after = journal.after;
    this.columnList = columns.map(({ name }) => dialect.syntax.quote(name)).join(', ');
  }

  static async open(database: Database, journal: Journal, table: Table): Promise<JournalTables> {
    const recorded = await requireTable(database, { name: journal.after });
    const columns = table.columns.filter(({ name }) => recorded.columns.some((column) => column.name === name));
    return new JournalTables(database.dialect, journal, table, columns);
  }

  /** The key's columns of the table that has this alias. */
  keyOf(alias: string): string {
    return this.key.map((name) => `${alias}.${this.dialect.syntax.quote(name)}`).join(', ');
  }

  /** Holds for two rows with one key. SQLite compares by the collation on the left, so `sought` is the one to look up. */
  sameKey(sought: string, known: string): string {
    const names = this.key.map(this.dialect.syntax.quote);
    return names.map((name) => `${sought}.${name} = ${known}.${name}`).join(' AND ');
  }

  fingerprint(alias: string): string {
    return this.dialect.undoSql.fingerprint(alias, this.columns);
  }

  /** Holds if one of the journal's tables has the key of the row with this alias. */
  isIn(journalTable: string, alias: string): string {
    return `EXISTS (SELECT 1 FROM ${journalTable} j WHERE ${this.sameKey('j', alias)})`;
  }
}
