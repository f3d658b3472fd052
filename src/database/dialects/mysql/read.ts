import type { FieldPacket, PoolConnection, Query, QueryOptions, TypeCast } from 'mysql2';
import type { DataSource } from 'typeorm';
import { FatalError, TransientError } from '../../../core/errors.js';
import { withQueryRunner } from '../../query-runners.js';
import type { Cursor, DialectReader, PageOptions, QueryResult } from '../../reading.js';
import { RowCollector } from '../../row-collector.js';
import type { Sql } from '../../sql-text.js';
import { bitDecoderOf } from './encoders.js';
import { readStyleOf, SORTED_CHARACTERS } from './read-style.js';
import { columnOf, type ResultZones, toQueryResult } from './result-columns.js';
import { BASE_PINS, connectionOf, pinSession, withPinnedSession } from './session.js';
import { aliasOf, quote } from './syntax.js';
import { withInlineValues } from './values.js';

/** The driver's options for a query whose values must not be rounded or moved to another zone. */
const EXACT_VALUE_OPTIONS = {
  rowsAsArray: true,
  nestTables: false,
  namedPlaceholders: false,
  typeCast: true,
  dateStrings: true,
  jsonStrings: true,
  decimalNumbers: false,
  supportBigNumbers: true,
  bigNumberStrings: true,
};
/** The coercibility of a literal. Two literals of different collations cannot be compared. */
const LITERAL_COERCIBILITY = 4;
/** A stream counts its buffer in rows, however large they are. */
const BUFFERED_ROWS = 8;
const REFUSED_NAME_MESSAGE = /^The field name .* private property/;

/** The driver would turn a geometry into points, without its type and its reference system. */
const keepGeometryBytes: TypeCast = (field, next) => (field.type === 'GEOMETRY' ? field.buffer() : next());

/** Reads MySQL and MariaDB. */
export const reader: DialectReader = {
  sortsNullsFirst: true,
  hasServerStyles: true,
  sortedCharacters: SORTED_CHARACTERS,
  bitDecoderOf,

  selectAll: (dataSource, sql, _isIndexOrder, maxBytes, page) => select(dataSource, sql, maxBytes, page),

  async describeKey(dataSource, query, column) {
    if (column.sortLength === undefined || column.sortBy) {
      return column;
    }
    const value = `MAX(q.${quote(aliasOf(column.name))})`;
    const list = ['COERCIBILITY', 'CHARSET', 'COLLATION'].map((name) => `${name}(${value})`).join(', ');
    const { rows } = await select(dataSource, [`SELECT ${list} FROM (SELECT * FROM (`, ...query, ') whole LIMIT 0) q']);
    const [coercibility, charset, collation] = rows[0] as [number, string, string];
    if (coercibility < LITERAL_COERCIBILITY || charset === 'binary') {
      return column;
    }
    // A literal in a view keeps the collation of the session that made the view.
    return { ...column, bind: (value) => ['CONVERT(', { value }, ` USING ${charset}) COLLATE ${collation}`] };
  },

  async openCursor(dataSource, sql, keepsServerStyles) {
    const runner = dataSource.createQueryRunner();
    const connection = await connectionOf(runner);
    // Only closing the connection stops a result that is under way. So its session need not be restored either.
    const close = async () => {
      connection.destroy();
      await runner.release();
    };
    try {
      await pinSession(runner, BASE_PINS);
      const text = withInlineValues(connection, sql);
      const columns = (await predictFields(connection, text))?.map(columnOf);
      const { pins, isBinary, zones } = readStyleOf(dataSource, sql, { keepsServerStyles, columns });
      await pinSession(runner, undefined, pins);
      // The server waits while a chunk is processed, and by default gives up after a minute.
      await connection.promise().query('SET SESSION net_write_timeout = 86400');
      return streamRows(connection, startQuery(connection, text, isBinary), zones, close);
    } catch (error) {
      await close();
      throw error;
    }
  },
};

function select(dataSource: DataSource, sql: Sql, maxBytes?: number, page: PageOptions = {}): Promise<QueryResult> {
  const { pins, isBinary, zones } = readStyleOf(dataSource, sql, page);
  return withQueryRunner(dataSource, (runner) =>
    withPinnedSession(runner, BASE_PINS, pins, async () => {
      const connection = await connectionOf(runner);
      const text = withInlineValues(connection, sql);
      const collector = new RowCollector(maxBytes);
      try {
        const fields = await collectRows(connection, startQuery(connection, text, isBinary), collector);
        return { ...toQueryResult(fields, collector.rows, zones), isTruncated: collector.isTruncated };
      } finally {
        if (isBinary) {
          // The types know only the form that takes text, but the driver finds a statement by its options too.
          connection.unprepare(optionsOf(text, true) as unknown as string);
        }
      }
    }),
  );
}

function optionsOf(sql: string, isBinary: boolean): QueryOptions {
  return { ...EXACT_VALUE_OPTIONS, sql, typeCast: isBinary ? keepGeometryBytes : true };
}

/** The binary protocol takes a round trip more, but the text protocol prints only six digits of a FLOAT. */
function startQuery(connection: PoolConnection, sql: string, isBinary: boolean): Query {
  const options = optionsOf(sql, isBinary);
  return isBinary ? connection.execute(options) : connection.query(options);
}

/** Asks for a query's columns without running it. Of a statement that cannot be prepared, none are known. */
function predictFields(connection: PoolConnection, sql: string): Promise<readonly FieldPacket[] | undefined> {
  return new Promise((resolve) => {
    connection.prepare(sql, (error, statement) => {
      resolve(error ? undefined : (statement as unknown as { columns: FieldPacket[] }).columns);
    });
  });
}

/** Hands the rows to the collector as they arrive, and resolves to their columns. */
function collectRows(connection: PoolConnection, query: Query, collector: RowCollector): Promise<FieldPacket[]> {
  return new Promise((resolve, reject) => {
    let fields: FieldPacket[] = [];
    // The driver tells a query without a callback nothing of a lost connection.
    const onLost = (cause: Error) => reject(lostConnectionError(cause));
    connection.once('error', onLost);
    query.on('fields', (received: FieldPacket[] | undefined) => {
      fields = received ?? fields;
    });
    query.on('result', (row) => collector.offer(row as unknown as unknown[]));
    query.on('error', reject);
    query.on('end', () => {
      connection.off('error', onLost);
      resolve(fields);
    });
  });
}

function streamRows(connection: PoolConnection, query: Query, zones: ResultZones, close: () => Promise<void>): Cursor {
  const stream = query.stream({ highWaterMark: BUFFERED_ROWS });
  let fields: FieldPacket[] = [];
  stream.on('fields', (received: FieldPacket[]) => {
    fields = received;
  });
  // An error reaches the caller through the iterator.
  stream.on('error', () => {});
  connection.on('error', (cause: Error) => stream.destroy(lostConnectionError(cause)));
  const iterator = stream[Symbol.asyncIterator]() as AsyncIterator<unknown[], undefined>;
  return {
    async fetch(limit, maxBytes) {
      const collector = new RowCollector(maxBytes);
      while (collector.rows.length < limit && !collector.isFull) {
        const bufferedRow = stream.read() as unknown[] | null;
        const row = bufferedRow ?? (await iterator.next()).value;
        if (!row) {
          break;
        }
        collector.add(row);
      }
      return toQueryResult(fields, collector.rows, zones);
    },
    async close() {
      await close();
      stream.destroy();
    },
  };
}

function lostConnectionError(cause: Error): Error {
  if (REFUSED_NAME_MESSAGE.test(cause.message)) {
    return new FatalError(`${cause.message} Give the column another name with AS.`, { cause });
  }
  return new TransientError('The database connection was lost.', { cause });
}
