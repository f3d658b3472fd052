import type { Database as Connection } from 'better-sqlite3';
import type { Rows } from '../../rows.js';
import { doubleQuoted } from '../../sql-syntax.js';
import type { ForeignKey } from '../../write-rules.js';
import { prepareCached } from './statements.js';

/** Finds the foreign key that a row breaks by asking each parent, since SQLite's error does not say. */
export function findBrokenReference(
  connection: Connection,
  rows: Rows,
  values: readonly unknown[],
): ForeignKey | undefined {
  const valueOf = (name: string) => values[rows.columns.findIndex((column) => column.name === name)] ?? null;
  return rows.table.foreignKeys?.find(({ columns, parentColumns, parentSql }) => {
    const key = columns.map(valueOf);
    if (key.includes(null)) {
      return false;
    }
    const condition = parentColumns.map((name) => `${doubleQuoted(name)} = ?`).join(' AND ');
    return prepareCached(connection, `SELECT 1 FROM ${parentSql} WHERE ${condition}`).get(key) === undefined;
  });
}
