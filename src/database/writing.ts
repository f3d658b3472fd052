import type { KeyProbe } from './key-probe.js';
import type { Rows } from './rows.js';
import { doubleQuoted } from './sql-syntax.js';
import type { Sql } from './sql-text.js';
import type { Sequence } from './write-rules.js';

/** Writes many rows in one transaction. Its statements go straight to the driver, on the transaction's connection. */
export interface BulkWriter {
  /** The size of the slices that `upsert` and `keyProbe` are fastest with, where larger ones than usual pay. */
  readonly valuesPerStatement?: number;
  readonly keyProbe?: KeyProbe;
  /** Inserts slices of rows that all have the same table and columns. A slice is valid only until the next is taken. */
  insert(slices: Iterable<Rows>): Promise<void>;
  /**
   * Inserts each row, or changes the row that has the same key. No value may be `undefined`. Of two rows with one key,
   * the later wins.
   */
  upsert(rows: Rows, upsert: Upsert): Promise<void>;
  /** Runs a statement once for each item, in order. Resolves to the number of rows that each run matched. */
  runForEach<Item>(statement: Sql<(item: Item) => unknown>, items: readonly Item[]): Promise<number[]>;
  /** Moves a sequence past a range of values, and never back. Resolves to false if the user lacks the right. */
  advanceSequence?(sequence: Sequence, lowest: bigint, highest: bigint): Promise<boolean>;
}

/** What an upsert does to a row that is already there. */
export interface Upsert {
  readonly key: readonly string[];
  /** The columns that take the new row's value. */
  readonly columns: readonly string[];
  /** Further assignments, as SQL. */
  readonly extraAssignments: readonly string[];
}

/** Builds the ON CONFLICT clause of an upsert, for the databases that have one. */
export function onConflictClause({ key, columns, extraAssignments }: Upsert): string {
  const columnAssignments = columns.map(doubleQuoted).map((name) => `${name} = excluded.${name}`);
  const assignments = [...columnAssignments, ...extraAssignments];
  const action = assignments.length > 0 ? `UPDATE SET ${assignments.join(', ')}` : 'NOTHING';
  return ` ON CONFLICT (${key.map(doubleQuoted).join(', ')}) DO ${action}`;
}
