import type { Rows } from './rows.js';
import type { Table } from './table.js';

/** A unique or a foreign key. */
export interface Key {
  readonly rule: 'unique' | 'reference';
  /** The columns that an error about it names. */
  readonly columns: readonly string[];
  /** All columns that decide whether a row breaks it. A partial index has more than `columns`. */
  readonly inputs: readonly string[];
  /** It is made of whole columns, and holds for all rows. */
  readonly isPlain: boolean;
  /** Stands for the driver's error in each refusal by this key. */
  readonly cause: Error;
}

/** Asks a database which of many new rows its keys would refuse. It works in the transaction of a `BulkWriter`. */
export interface KeyProbe<DialectKey extends Key = Key> {
  /**
   * Lists a table's keys in the order in which the database checks them. The list is empty if the keys alone do not
   * decide, as when a trigger can change a row.
   */
  listKeys(table: Table): Promise<readonly DialectKey[]>;
  /**
   * Finds the first key that each row would break if the rows were inserted one at a time. The result is in the order of
   * the rows, by their index.
   * @param rows Have all inputs of the keys. An `undefined` value is taken for null.
   */
  findBrokenKeys(rows: Rows, keys: readonly DialectKey[]): Promise<Map<number, DialectKey>>;
  /** Tries rows, and tells whether they passed every rule before the foreign keys and then broke one. Writes nothing. */
  confirmBrokenReferences(slices: Iterable<Rows>): Promise<boolean>;
  /** Tries rows, and tells whether each of them broke a unique key. If not, the caller must roll back. */
  confirmRepeatedKeys(slices: Iterable<Rows>): Promise<boolean>;
}
