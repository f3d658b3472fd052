import { FatalError } from '../../../core/errors.js';
import { type Rows, sliceRows } from '../../rows.js';
import { doubleQuoted } from '../../sql-syntax.js';
import type { Table, TableColumn } from '../../table.js';
import { deleteWhereIn, ENTRY_ID, OUTCOME, type UndoSql, updateWithFrom } from '../../undo-sql.js';
import type { BulkWriter } from '../../writing.js';

/** A column may have taken any of the names of the row id. */
const ROW_ID_NAMES = ['_rowid_', 'rowid', 'oid'];

/** SQLite's SQL for an undo. */
export const undoSql: UndoSql = {
  // A transaction that writes has the whole file to itself.
  lockClause: '',
  createJournal,
  fingerprint(alias, columns) {
    const texts = columns.map(({ name }) => {
      const value = `${alias}.${doubleQuoted(name)}`;
      return `(typeof(${value}) || iif(typeof(${value}) = 'real', quote(${value}), hex(${value})))`;
    });
    return joinInHalves(texts);
  },
  deleteByKeys: deleteWhereIn,
  deleteSome: (tableSql, condition, count) =>
    `DELETE FROM ${tableSql} WHERE _rowid_ IN (SELECT _rowid_ FROM ${tableSql} WHERE ${condition} LIMIT ${count})`,
  updateFrom: updateWithFrom,
  insertAndRecord,
};

function createJournal(name: string, _table: Table, columns: readonly TableColumn[], key: readonly string[]): string[] {
  // A column without a type converts no value. A key needs its type, or a join could not use the index.
  const definitions = columns.map((column) => {
    const isTyped = key.includes(column.name) && !/^(any)?$/i.test(column.type);
    return `${doubleQuoted(column.name)} ${isTyped ? doubleQuoted(column.type) : ''}`;
  });
  const index = `CREATE INDEX IF NOT EXISTS ${name}_key ON ${name} (${key.map(doubleQuoted).join(', ')})`;
  return [
    `CREATE TABLE IF NOT EXISTS ${name} (${ENTRY_ID} integer PRIMARY KEY, ${OUTCOME} text, ${definitions.join(', ')})`,
    ...(key.length > 0 ? [index] : []),
  ];
}

/** A plain chain of || would pass the limit on the depth of an expression in a wide table. */
function joinInHalves(texts: readonly string[]): string {
  if (texts.length === 1) {
    return texts[0]!;
  }
  const middle = Math.floor(texts.length / 2);
  return `(${joinInHalves(texts.slice(0, middle))} || ',' || ${joinInHalves(texts.slice(middle))})`;
}

async function insertAndRecord(writer: BulkWriter, rows: Rows, journal: string, columnList: string): Promise<void> {
  const { table, count } = rows;
  const rowId = ROW_ID_NAMES.find((each) => !table.columns.some(({ name }) => name.toLowerCase() === each));
  if (rowId === undefined) {
    throw new FatalError(`To be undone, a new row of ${table.name} must bring its key.`);
  }
  // ON CONFLICT IGNORE may have dropped the row, and the latest row id is then an earlier one.
  const latestRow = `SELECT ${columnList} FROM ${table.sql} WHERE ${rowId} = last_insert_rowid() AND changes() = 1`;
  const record = [`INSERT INTO ${journal} (${columnList}) ${latestRow}`];
  for (let row = 0; row < count; row++) {
    await writer.insert([sliceRows(rows, row, row + 1)]);
    await writer.runForEach(record, [null]);
  }
}
