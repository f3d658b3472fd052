import type { FieldPacket, PoolConnection } from 'mysql2';
import type { DataSource } from 'typeorm';
import { TransientError } from '../../../core/errors.js';
import { withQueryRunner } from '../../query-runners.js';
import { type DialectReader, parseColumn, type QueryResult, type ResultColumn, toWholeNumber } from '../../reading.js';
import { RowCollector } from '../../row-collector.js';
import { withInlineValues } from './values.js';

/** The driver's options for a query whose values must not be rounded or moved to another zone. */
const EXACT_VALUE_OPTIONS = {
  rowsAsArray: true,
  dateStrings: true,
  jsonStrings: true,
  decimalNumbers: false,
  supportBigNumbers: true,
  bigNumberStrings: true,
};
/** The protocol's codes of column types. */
const TYPE = { float: 4, timestamp: 7, bigint: 8, datetime: 12, bit: 16, decimal: 246, text: 252 };
const ENUM_OR_SET_FLAGS = 256 | 2048;
/** The default `max_sort_length`, in characters of four bytes. */
const SORT_LENGTH = 255;
/** A stream counts its buffer in rows, however large they are. */
const BUFFERED_CURSOR_ROWS = 8;

/** Caches whether each server's time zone may put its clocks back. */
const shiftingZones = new WeakMap<DataSource, boolean>();

/** Reads MySQL and MariaDB. */
export const reader: DialectReader = {
  sortsNullsFirst: true,

  async selectAll(dataSource, sql, _isIndexOrder, maxBytes) {
    if (!shiftingZones.has(dataSource)) {
      shiftingZones.set(dataSource, await hasShiftingZone(dataSource));
    }
    return withQueryRunner(dataSource, async (runner) => {
      const connection = (await runner.connect()) as PoolConnection;
      const collector = new RowCollector(maxBytes);
      const fields = await collectRows(connection, withInlineValues(connection, sql), collector);
      return { ...toQueryResult(dataSource, fields, collector.rows), isTruncated: collector.isTruncated };
    });
  },

  async openCursor(dataSource, sql) {
    const runner = dataSource.createQueryRunner();
    const connection = (await runner.connect()) as PoolConnection;
    // The server waits while a chunk is processed, and by default gives up after a minute.
    connection.query('SET SESSION net_write_timeout = 86400', () => {});
    const stream = connection
      .query({ ...EXACT_VALUE_OPTIONS, sql: withInlineValues(connection, sql) })
      .stream({ highWaterMark: BUFFERED_CURSOR_ROWS });
    let fields: FieldPacket[] = [];
    stream.on('fields', (received: FieldPacket[]) => {
      fields = received;
    });
    // An error reaches the caller through the iterator.
    stream.on('error', () => {});
    // The driver tells a stream nothing of a lost connection.
    connection.on('error', (cause) =>
      stream.destroy(new TransientError('The database connection was lost.', { cause })),
    );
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
        return toQueryResult(dataSource, fields, collector.rows);
      },
      // Only closing the connection stops a result that is under way.
      async close() {
        connection.destroy();
        stream.destroy();
        await runner.release();
      },
    };
  },
};

/** Runs a query, offers each row to the collector as it arrives, and resolves to the columns. */
function collectRows(connection: PoolConnection, sql: string, collector: RowCollector): Promise<FieldPacket[]> {
  let fields: FieldPacket[] = [];
  return new Promise((resolve, reject) => {
    // The driver tells a query without a callback nothing of a lost connection.
    connection.once('error', reject);
    connection
      .query({ ...EXACT_VALUE_OPTIONS, sql })
      .on('fields', (received: FieldPacket[]) => {
        fields = received;
      })
      .on('result', (row: unknown) => collector.offer(row as unknown[]))
      .on('error', reject)
      .on('end', () => {
        connection.off('error', reject);
        resolve(fields);
      });
  });
}

/** Where clocks are put back, the text of a TIMESTAMP does not tell its order. */
async function hasShiftingZone(dataSource: DataSource): Promise<boolean> {
  const [row] = await dataSource.query<[{ zone: string }]>(
    `SELECT IF(@@time_zone = 'SYSTEM', @@system_time_zone, @@time_zone) AS zone`,
  );
  return !/^(UTC|[+-]\d\d:\d\d)$/.test(row.zone);
}

function toQueryResult(dataSource: DataSource, fields: readonly FieldPacket[], rows: unknown[][]): QueryResult {
  for (const [index, { columnType }] of fields.entries()) {
    if (columnType === TYPE.bigint) {
      parseColumn(rows, index, toWholeNumber);
    }
  }
  return { columns: fields.map((field) => ({ name: field.name, ...describeColumnType(dataSource, field) })), rows };
}

/** Says how a column of this type must be sorted, compared and handed to TypeORM. */
function describeColumnType(
  dataSource: DataSource,
  { columnType, flags, decimals }: FieldPacket,
): Omit<ResultColumn, 'name'> {
  if (Number(flags) & ENUM_OR_SET_FLAGS || columnType === TYPE.bit) {
    return { sortBy: (column) => `(${column} + 0)` };
  }
  if (columnType === TYPE.float) {
    return { sortBy: (column) => `(${column} + 0e0)` };
  }
  if (columnType === TYPE.bigint) {
    return { toDriverValue: String };
  }
  if (columnType === TYPE.text) {
    return { sortLength: SORT_LENGTH };
  }
  if (columnType === TYPE.decimal) {
    return { bind: (value) => ['CAST(', { value }, ` AS DECIMAL(65, ${decimals}))`] };
  }
  if (columnType !== TYPE.timestamp && columnType !== TYPE.datetime) {
    return {};
  }
  const { timezone = 'local' } = dataSource.options as { timezone?: string };
  const canRepeatTimes = columnType === TYPE.timestamp && shiftingZones.get(dataSource);
  return {
    toDriverValue: (value) => new Date(String(value).replace(' ', 'T') + (timezone === 'local' ? '' : timezone)),
    sortBy: canRepeatTimes ? (column) => `UNIX_TIMESTAMP(${column})` : undefined,
  };
}
