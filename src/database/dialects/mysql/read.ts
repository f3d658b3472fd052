import type { FieldPacket, PoolConnection } from 'mysql2';
import type { DataSource } from 'typeorm';
import { TransientError } from '../../../core/errors.js';
import { mysqlText } from './write.js';
import { type Result, type ResultColumn, type Select, wholeNumber } from '../../reading.js';

const EXACT = {
  rowsAsArray: true,
  dateStrings: true,
  jsonStrings: true,
  decimalNumbers: false,
  supportBigNumbers: true,
  bigNumberStrings: true,
};
const TYPE = { float: 4, timestamp: 7, bigint: 8, datetime: 12, bit: 16, decimal: 246, text: 252 };
const ENUM_OR_SET = 256 | 2048;
/** The default `max_sort_length`, in characters of four bytes. */
const SORT_LENGTH = 255;

const shiftingZones = new WeakMap<DataSource, boolean>();

export const mysqlSelect: Select = {
  nullsFirst: true,

  async all({ dataSource }, sql) {
    if (!shiftingZones.has(dataSource)) shiftingZones.set(dataSource, await hasShiftingZone(dataSource));
    const runner = dataSource.createQueryRunner();
    try {
      const connection = (await runner.connect()) as PoolConnection;
      const [rows, fields] = await connection.promise().query({ ...EXACT, sql: mysqlText(connection, sql) });
      return resultOf(dataSource, fields, rows as unknown[][]);
    } finally {
      await runner.release();
    }
  },

  async cursor({ dataSource }, sql) {
    const runner = dataSource.createQueryRunner();
    const connection = (await runner.connect()) as PoolConnection;
    // The server waits while a chunk is processed, and by default gives up after a minute.
    connection.query('SET SESSION net_write_timeout = 86400', () => {});
    const stream = connection.query({ ...EXACT, sql: mysqlText(connection, sql) }).stream({ highWaterMark: 100 });
    let fields: FieldPacket[] = [];
    stream.on('fields', (given: FieldPacket[]) => (fields = given)).on('error', () => {});
    // The driver tells a stream nothing of a lost connection.
    connection.on('error', (cause) =>
      stream.destroy(new TransientError('The database connection was lost.', { cause })),
    );
    const iterator = stream[Symbol.asyncIterator]() as AsyncIterator<unknown[], undefined>;
    return {
      async fetch(limit) {
        const rows: unknown[][] = [];
        for (let row; rows.length < limit; rows.push(row)) {
          row = (stream.read() as unknown[] | null) ?? (await iterator.next()).value;
          if (!row) break;
        }
        return resultOf(dataSource, fields, rows);
      },
      // Nothing else stops a result that is under way.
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

function resultOf(dataSource: DataSource, fields: readonly FieldPacket[], rows: unknown[][]): Result {
  for (const [index, { columnType }] of fields.entries()) {
    if (columnType !== TYPE.bigint) continue;
    for (const row of rows) if (row[index] !== null) row[index] = wholeNumber(row[index] as string);
  }
  return { columns: fields.map((field) => ({ name: field.name, ...traitsOf(dataSource, field) })), rows };
}

function traitsOf(dataSource: DataSource, { columnType, flags, decimals }: FieldPacket): Omit<ResultColumn, 'name'> {
  if (Number(flags) & ENUM_OR_SET || columnType === TYPE.bit) return { sortBy: (column) => `(${column} + 0)` };
  if (columnType === TYPE.float) return { sortBy: (column) => `(${column} + 0e0)` };
  if (columnType === TYPE.bigint) return { toDriverValue: String };
  if (columnType === TYPE.text) return { sortLength: SORT_LENGTH };
  if (columnType === TYPE.decimal) return { bind: (value) => ['CAST(', { value }, ` AS DECIMAL(65, ${decimals}))`] };
  if (columnType !== TYPE.timestamp && columnType !== TYPE.datetime) return {};
  const { timezone = 'local' } = dataSource.options as { timezone?: string };
  const shifts = columnType === TYPE.timestamp && shiftingZones.get(dataSource);
  return {
    toDriverValue: (value) => new Date(String(value).replace(' ', 'T') + (timezone === 'local' ? '' : timezone)),
    sortBy: shifts ? (column) => `UNIX_TIMESTAMP(${column})` : undefined,
  };
}
