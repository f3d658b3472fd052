import type { Database as Connection, Statement } from 'better-sqlite3';
import type { BetterSqlite3Driver } from 'typeorm/driver/better-sqlite3/BetterSqlite3Driver.js';
import { FatalError } from '../../../core/errors.js';
import { prepared, sqliteValue } from './write.js';
import type { Database } from '../../database.js';
import { positional, type Sql } from '../../sql-text.js';
import { readingConnectionOf } from './connection-guard.js';
import { type Result, type Select, wholeNumber } from '../../reading.js';

const writerOf = ({ dataSource }: Database) =>
  (dataSource.driver as BetterSqlite3Driver).databaseConnection as Connection;
const toDriverValue = (value: unknown) => (typeof value === 'bigint' ? String(value) : value);

export const sqliteSelect: Select = {
  nullsFirst: true,

  async all(database, sql) {
    const select = (connection: Connection) => {
      const { statement, values } = compile(connection, sql);
      return Promise.resolve(resultOf(statement, statement.all(values) as unknown[][]));
    };
    const reader = readingConnectionOf(writerOf(database));
    // A database in memory has one connection, so a read takes its turn with the writes.
    return reader ? select(reader) : database.write(() => select(writerOf(database)));
  },

  async cursor(database, sql) {
    const writer = writerOf(database);
    if (writer.memory) {
      const { columns, rows } = await this.all(database, sql);
      return { fetch: (limit) => Promise.resolve({ columns, rows: rows.splice(0, limit) }), close: async () => {} };
    }
    const open = writer.constructor as new (name: string, options: object) => Connection;
    const connection = new open(writer.name, { readonly: true, timeout: 0 });
    try {
      const { statement, values } = compile(connection, sql);
      const iterator = statement.iterate(values) as Iterator<unknown[], undefined>;
      return {
        fetch(limit) {
          const rows = [];
          for (let row; rows.length < limit && (row = iterator.next().value);) rows.push(row);
          return Promise.resolve(resultOf(statement, rows));
        },
        close() {
          iterator.return?.();
          return Promise.resolve(void connection.close());
        },
      };
    } catch (error) {
      connection.close();
      throw error;
    }
  },
};

function compile(connection: Connection, sql: Sql) {
  const { text, values } = positional(sql);
  const statement = prepared(connection, text);
  if (!statement.reader || !statement.readonly) throw new FatalError('Only a query can be read.');
  return { statement: statement.raw().safeIntegers(), values: values.map(sqliteValue) };
}

function resultOf(statement: Statement, rows: unknown[][]): Result {
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) {
      const value = row[index];
      if (typeof value === 'bigint') row[index] = wholeNumber(value);
    }
  }
  return { columns: statement.columns().map(({ name }) => ({ name, toDriverValue })), rows };
}
