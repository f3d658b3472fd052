import fc from 'fast-check';
import { describe } from 'vitest';
import { sqliteDatabases } from '../support/databases.js';
import { type ColumnType, testRoundTrips } from './harness.js';

const quoted = (...texts: string[]) => texts.map((text) => `'${text.replaceAll("'", "''")}'`);

const INTEGERS = ['0', '-9223372036854775808', '9223372036854775807', '9007199254740993'];
const FLOATS = ['0.1', '0.30000000000000004', '1.7976931348623157e308', '5e-324', '1e21', '9e999', '-9e999'];
const TEXTS = quoted('', ' a ', 'NULL', "it's", '"a",b', '007', '1e3', '=1+1', '2020-01-01', 'a\r\nb', '<&>', 'é🙂');
const MOMENTS = quoted(
  '2020-01-01 10:00:00',
  '2020-01-01 10:00:00.123456',
  '0000-01-01 00:00:00',
  '2000-02-29 23:59:59',
  '2020-01-01',
);
const OTHER_MOMENTS = [
  ...quoted('2020-01-01 10:00', '2020-01-01 10:00:00+02:00'),
  ...['1577872800', '1577872800123', '2458849.5'],
];

/** SQLite has five affinities and takes any name for a type. These names cover each affinity and each kind of column. */
const TYPES: ColumnType[] = [
  { type: 'integer', values: INTEGERS, drawn: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String) },
  { type: 'bigint', values: INTEGERS },
  { type: 'smallint', values: ['-32768', '100000'] },
  { type: 'real', values: FLOATS, drawn: fc.double({ noNaN: true, noDefaultInfinity: true }).map(String) },
  { type: 'numeric', values: [...INTEGERS, ...FLOATS] },
  { type: 'decimal(6,2)', values: ['1.234', '12.5', '1e-7'] },
  { type: 'boolean', values: ['0', '1', '-1', '5'] },
  {
    type: 'text',
    values: [...TEXTS, { sql: `'a' || char(0) || 'b'`, notIn: ['xml'] }],
    drawn: fc.string({ unit: 'grapheme', maxLength: 8 }).map((text) => quoted(text)[0]),
  },
  { type: 'varchar(3)', values: quoted('longer than three') },
  {
    type: 'blob',
    values: [`x''`, `x'00'`, `x'275c00ff'`, `x'd76df8'`],
    drawn: fc.uint8Array({ maxLength: 8 }).map((bytes) => `x'${Buffer.from(bytes).toString('hex')}'`),
  },
  { type: 'date', values: quoted('0001-01-01', '1900-02-28', '2024-02-29', '9999-12-31') },
  { type: 'datetime', values: [...MOMENTS, ...OTHER_MOMENTS, `'2020-01-01 00:00:00'`] },
  {
    type: 'datetime',
    values: quoted('2020-01-01T10:00:00', '2020-01-01T10:00:00.000Z'),
    // A workbook's date cell has no spelling.
    same: (a, b, format) => (format === 'xlsx' ? `julianday(${a}) IS julianday(${b})` : `${a} IS ${b}`),
  },
  { type: 'timestamp', values: MOMENTS },
  { type: 'time', values: quoted('00:00:00', '23:59:59.123', '10:00') },
  { type: 'json', values: [...quoted('null', '"text"', '{"a": [1.50, 12345678901234567890123]}'), '12', '1.5'] },
  { type: 'uuid', values: quoted('123e4567-e89b-12d3-a456-426655440000') },
  { type: '', values: TEXTS },
];

describe('a round trip on SQLite', () => {
  testRoundTrips({
    create: async () => ({ url: await sqliteDatabases.create() }),
    types: TYPES,
    allowedWarnings: /escapeFormulas/,
    same: (a, b) => `${a} IS ${b} AND typeof(${a}) = typeof(${b})`,
    show: (column) => `quote(${column})`,
  });
});
