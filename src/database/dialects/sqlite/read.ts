import type { Database as Connection, Statement } from 'better-sqlite3';
import { FatalError } from '../../../core/errors.js';
import { inTransaction, withQueryRunner } from '../../query-runners.js';
import { type Cursor, type DialectReader, type QueryResult, toWholeNumber } from '../../reading.js';
import { RowCollector } from '../../row-collector.js';
import { doubleQuoted } from '../../sql-syntax.js';
import { type Sql, withPositionalPlaceholders } from '../../sql-text.js';
import { readingConnectionOf } from './connection-guard.js';
import { openReadOnlyConnection, writingConnectionOf } from './connection.js';
import { prepareCached, toBindableValue } from './statements.js';

/** The steps of a query plan that join the rows of several SELECTs. */
const COMPOUND_STEP = /^(COMPOUND QUERY|MERGE )/;

/** Reads SQLite, on other connections than the one that writes. */
export const reader: DialectReader = {
  sortsNullsFirst: true,
  hasLooseTypes: true,

  async selectAll(dataSource, sql, _isIndexOrder, maxBytes) {
    const writer = writingConnectionOf(dataSource);
    const readingConnection = readingConnectionOf(writer);
    if (readingConnection) {
      return select(readingConnection, sql, maxBytes);
    }
    // A database in memory has one connection, so a read takes its turn with the writes.
    return withQueryRunner(dataSource, (runner) =>
      inTransaction(runner, () => Promise.resolve(select(writer, sql, maxBytes))),
    );
  },

  async describeKey(dataSource, query, column) {
    const { rows: plan } = await this.selectAll(dataSource, ['EXPLAIN QUERY PLAN ', ...query]);
    if (!plan.some((step) => COMPOUND_STEP.test(String(step.at(-1))))) {
      return column;
    }
    // Each part of a UNION converts a value to its own column's type before it compares, but the result is sorted as it is.
    const name = doubleQuoted(column.name);
    const list = `SUM(typeof(${name}) IN ('integer', 'real')) AND SUM(typeof(${name}) = 'text')`;
    const { rows } = await this.selectAll(dataSource, [`SELECT ${list} FROM (`, ...query, ')']);
    return rows[0]![0] ? { ...column, sortBy: (sql) => `+${sql}` } : column;
  },

  async openCursor(dataSource, sql) {
    const writer = writingConnectionOf(dataSource);
    if (writer.memory) {
      const { columns, rows } = await this.selectAll(dataSource, sql);
      return { fetch: (limit) => Promise.resolve({ columns, rows: rows.splice(0, limit) }), close: async () => {} };
    }
    const connection = openReadOnlyConnection(writer);
    try {
      return openCursorOn(connection, sql);
    } catch (error) {
      connection.close();
      throw error;
    }
  },
};

function select(connection: Connection, sql: Sql, maxBytes?: number): QueryResult {
  const { statement, values } = prepareQuery(connection, sql);
  const collector = new RowCollector(maxBytes);
  for (const row of statement.iterate(values)) {
    collector.offer(row as unknown[]);
    if (collector.isTruncated) {
      break;
    }
  }
  return { ...toQueryResult(statement, collector.rows), isTruncated: collector.isTruncated };
}

/** The cursor closes the connection when it is closed itself. */
function openCursorOn(connection: Connection, sql: Sql): Cursor {
  const { statement, values } = prepareQuery(connection, sql);
  const iterator = statement.iterate(values) as Iterator<unknown[], undefined>;
  return {
    fetch(limit, maxBytes) {
      const collector = new RowCollector(maxBytes);
      while (collector.rows.length < limit && !collector.isFull) {
        const row = iterator.next().value;
        if (!row) {
          break;
        }
        collector.add(row);
      }
      return Promise.resolve(toQueryResult(statement, collector.rows));
    },
    close() {
      iterator.return?.();
      connection.close();
      return Promise.resolve();
    },
  };
}

function prepareQuery(connection: Connection, sql: Sql) {
  const { text, values } = withPositionalPlaceholders(sql);
  const statement = prepareCached(connection, text);
  if (!statement.reader || !statement.readonly) {
    throw new FatalError('Only a query can be read.');
  }
  return { statement: statement.raw().safeIntegers(), values: values.map(toBindableValue) };
}

function toQueryResult(statement: Statement, rows: unknown[][]): QueryResult {
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) {
      const value = row[index];
      if (typeof value === 'bigint') {
        row[index] = toWholeNumber(value);
      }
    }
  }
  return { columns: statement.columns().map(({ name }) => ({ name, toDriverValue })), rows };
}

function toDriverValue(value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value;
}
