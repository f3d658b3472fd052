import type { FieldPacket, PoolConnection } from 'mysql2';
import type { DataSource } from 'typeorm';
import { TransientError } from '../../../core/errors.js';
import { withQueryRunner } from '../../query-runners.js';
import { type DialectReader, parseColumn, type QueryResult, type ResultColumn, toWholeNumber } from '../../reading.js';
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

/** Caches whether each server's time zone may put its clocks back. */
const shiftingZones = new WeakMap<DataSource, boolean>();

/** Reads MySQL and MariaDB. */
export const reader: DialectReader = {
  sortsNullsFirst: true,

  async selectAll(dataSource, sql) {
    if (!shiftingZones.has(dataSource)) {
      shiftingZones.set(dataSource, await hasShiftingZone(dataSource));
    }
    return withQueryRunner(dataSource, async (runner) => {
      const connection = (await runner.connect()) as PoolConnection;
      const [rows, fields] = await connection
        .promise()
        .query({ ...EXACT_VALUE_OPTIONS, sql: withInlineValues(connection, sql) });
      return toQueryResult(dataSource, fields, rows as unknown[][]);
    });
  },

  async openCursor(dataSource, sql) {
    const runner = dataSource.createQueryRunner();
    const connection = (await runner.connect()) as PoolConnection;
    // The server waits while a chunk is processed, and by default gives up after a minute.
    connection.query('SET SESSION net_write_timeout = 86400', () => {});
    const stream = connection
      .query({ ...EXACT_VALUE_OPTIONS, sql: withInlineValues(connection, sql) })
      .stream({ highWaterMark: 100 });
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
      async fetch(limit) {
        const rows: unknown[][] = [];
        while (rows.length < limit) {
          const bufferedRow = stream.read() as unknown[] | null;
          const row = bufferedRow ?? (await iterator.next()).value;
          if (!row) {
            break;
          }
          rows.push(row);
        }
        return toQueryResult(dataSource, fields, rows);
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
