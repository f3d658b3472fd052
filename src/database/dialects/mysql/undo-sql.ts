import { FatalError } from '../../../core/errors.js';
import { type Rows, sliceRows } from '../../rows.js';
import type { Table, TableColumn } from '../../table.js';
import { ENTRY_ID, OUTCOME, type UndoSql } from '../../undo-sql.js';
import type { BulkWriter } from '../../writing.js';
import { quote } from './syntax.js';

/** An index takes only the start of a value of these types. */
const LONG_TYPE = /^(tiny|medium|long)?(text|blob)/;
const INDEXED_LENGTH = 60;

/** MySQL's SQL for an undo. */
export const undoSql: UndoSql = {
  lockClause: ' FOR UPDATE',
  createJournal,
  fingerprint(alias, columns) {
    const hashes = columns.map((column) => `COALESCE(SHA2(${exactText(alias, column)}, 256), '-')`);
    return `SHA2(CONCAT(${hashes.join(', ')}), 256)`;
  },
  // DISTINCT makes the server finish the query first, without which it may not read the table that it changes.
  deleteByKeys: (tableSql, key, query) => [
    `DELETE ${tableSql} FROM (SELECT DISTINCT * FROM (`,
    ...query,
    `) found) listed JOIN ${tableSql} USING (${key.map(quote).join(', ')})`,
  ],
  deleteSome: (tableSql, condition, count) => `DELETE FROM ${tableSql} WHERE ${condition} LIMIT ${count}`,
  updateFrom(tableSql, source, columns, condition) {
    const assignments = columns.map(quote).map((name) => `t.${name} = b.${name}`);
    return `UPDATE ${tableSql} t, ${source} b SET ${assignments.join(', ')} WHERE ${condition}`;
  },
  insertAndRecord,
};

function createJournal(name: string, table: Table, columns: readonly TableColumn[], key: readonly string[]): string[] {
  const keyParts = key.map((keyName) => {
    const isLong = columns.some((column) => column.name === keyName && LONG_TYPE.test(column.type));
    return isLong ? `${quote(keyName)}(${INDEXED_LENGTH})` : quote(keyName);
  });
  const definitions = [
    `${ENTRY_ID} bigint NOT NULL AUTO_INCREMENT PRIMARY KEY`,
    `${OUTCOME} text CHARACTER SET ascii`,
    ...(key.length > 0 ? [`INDEX (${keyParts.join(', ')})`] : []),
  ];
  const query = `SELECT ${columns.map((column) => quote(column.name)).join(', ')} FROM ${table.sql} WHERE FALSE`;
  return [`CREATE TABLE IF NOT EXISTS ${name} (${definitions.join(', ')}) ENGINE = InnoDB AS ${query}`];
}

/** The text of a FLOAT has only six digits. */
function exactText(alias: string, { name, kind }: TableColumn): string {
  const value = `${alias}.${quote(name)}`;
  return kind === 'float' ? `CONCAT(${value} + 0e0)` : `CONCAT(${value})`;
}

/** MySQL has no RETURNING. It only tells the AUTO_INCREMENT value of the latest row. */
async function insertAndRecord(writer: BulkWriter, rows: Rows, journal: string, columnList: string): Promise<void> {
  const { table, columns, count } = rows;
  const id = table.autoIncrementColumn;
  if (id !== undefined && !columns.some(({ name }) => name === id)) {
    const latestRow = `SELECT ${columnList} FROM ${table.sql} WHERE ${quote(id)} = LAST_INSERT_ID()`;
    for (let row = 0; row < count; row++) {
      await writer.insert([sliceRows(rows, row, row + 1)]);
      await writer.runForEach([`INSERT INTO ${journal} (${columnList}) ${latestRow}`], [null]);
    }
    return;
  }
  if (table.primaryKey.length > 0) {
    throw new FatalError(
      `To be undone, a new row of ${table.name} must bring its key, because the database does not tell the one that it makes.`,
    );
  }
  await writer.insert([rows]);
  // The journal has the table's types and defaults, so it stores the same values.
  await writer.insert([{ ...rows, table: { ...table, sql: journal, autoIncrementColumn: undefined } }]);
}
