import fc from 'fast-check';
import type { ColumnType } from './harness.js';

const quoted = (...texts: string[]) => texts.map((text) => `'${text}'`);
const hex = (bytes) => `x'${Buffer.from(bytes).toString('hex')}'`;
const text = (value: string) => `CONVERT(${hex(value)} USING utf8mb4)`;
const geometry = (...shapes: string[]) => shapes.map((shape) => `ST_GeomFromText('${shape}')`);
/** The text of a float does not show all of it. */
const sameNumber = (a: string, b: string) => `${a} + 0e0 <=> ${b} + 0e0`;

const TEXTS = [
  ...['', ' a ', 'NULL', '\\N', "it's", '"a",b', '\\', '007', '1e3', '=1+1', '+49 30', '2020-01-01', 'true'],
  ...['a\nb', 'a\r\nb', '\t', '<&>', 'é🙂'],
].map(text);
const CONTROL_CHARACTERS = { sql: text('a\0\x1ab'), notIn: ['xml'] } as const;
const BYTES = [`x''`, `x'00'`, `x'275c00ff'`, `x'd76df8'`];
const drawnText = fc.string({ unit: 'grapheme', maxLength: 8 }).map(text);
const drawnBytes = fc.uint8Array({ maxLength: 8 }).map(hex);
const drawnMoment = (min: string, max: string) =>
  fc
    .tuple(fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true }), fc.nat(999))
    .map(([date, micro]) => `'${date.toISOString().slice(0, -1)}${String(micro).padStart(3, '0')}'`);

function integers(name: string, bits: bigint): ColumnType[] {
  const between = (type: string, min: bigint, max: bigint) => ({
    type,
    values: [min, 0n, max].map(String),
    drawn: fc.bigInt({ min, max }).map(String),
  });
  const half = 2n ** (bits - 1n);
  return [between(name, -half, half - 1n), between(`${name} unsigned`, 0n, 2n * half - 1n)];
}

/** The types that MariaDB and MySQL share. */
const SHARED_TYPES: ColumnType[] = [
  ...Object.entries({ tinyint: 8n, smallint: 16n, mediumint: 24n, int: 32n, bigint: 64n }).flatMap(([name, bits]) =>
    integers(name, bits),
  ),
  { type: 'int(6) zerofill', values: ['0', '42', '1234'] },
  { type: 'boolean', values: ['0', '1', '2', '127', '-128'] },
  { type: 'decimal(6,3)', values: ['0', '1.234', '-999.999', '0.001', '12.5'] },
  { type: 'decimal(6,3) zerofill', values: ['0', '1.234'] },
  { type: 'decimal(65,0)', values: ['9'.repeat(65), `-${'9'.repeat(65)}`] },
  { type: 'decimal(65,30)', values: [`${'9'.repeat(35)}.${'9'.repeat(30)}`, `-0.${'0'.repeat(29)}1`] },
  {
    type: 'float',
    values: ['0.1', '1234567', '16777215', '3.402823466e38', '-3.402823466e38', '1.175494351e-38', '1e-45'],
    drawn: fc.float({ noNaN: true, noDefaultInfinity: true }).map((value) => value.toExponential()),
    same: sameNumber,
  },
  { type: 'float(10,2)', values: ['0.1', '1234567.89', '-99999.99'], same: sameNumber },
  {
    type: 'double',
    values: ['0.1', '0.30000000000000004e0', '1.7976931348623157e308', '5e-324', '9007199254740994e0', '1e21'],
    drawn: fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value.toExponential()),
    same: sameNumber,
  },
  { type: 'double(20,4)', values: ['0.1', '1234567890123.4567'], same: sameNumber },
  { type: 'bit(1)', values: ['0', '1'] },
  { type: 'bit(2)', values: ['0', '1', '2', '3'] },
  { type: 'bit(24)', values: ['0', '101', '14118392', '16777215'] },
  { type: 'bit(64)', values: ['18446744073709551615'], drawn: fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }).map(String) },
  {
    type: 'date',
    values: quoted(
      '0000-00-00',
      '2020-00-00',
      '2020-02-00',
      '0000-01-01',
      '0001-01-01',
      '1900-02-28',
      '2024-02-29',
      '9999-12-31',
    ),
  },
  {
    type: 'datetime',
    values: quoted('0000-00-00 00:00:00', '1000-01-01 00:00:00', '2021-03-28 02:30:00', '9999-12-31 23:59:59'),
  },
  {
    type: 'datetime(6)',
    values: quoted('0000-00-00 00:00:00', '2020-01-01 00:00:00.5', '9999-12-31 23:59:59.999999'),
    drawn: drawnMoment('1000-01-01', '9999-12-31'),
  },
  { type: 'timestamp', values: quoted('0000-00-00 00:00:00', '1970-01-01 00:00:01', '2038-01-19 03:14:07') },
  {
    type: 'timestamp(6)',
    // In Berlin these two are both 02:30.
    values: quoted('2021-10-31 00:30:00.000001', '2021-10-31 01:30:00.000001'),
    drawn: drawnMoment('1970-01-02', '2038-01-18'),
  },
  { type: 'time', values: quoted('00:00:00', '23:59:59', '24:00:00', '-00:00:01', '838:59:59', '-838:59:59') },
  { type: 'time(6)', values: quoted('10:00:00.5', '10:00:00.000001', '-00:00:00.999999') },
  { type: 'year', values: ['0', '1901', '2155'] },
  { type: 'char(10)', values: quoted('', 'a', ' a', '0123456789') },
  { type: 'varchar(100)', values: [...TEXTS, CONTROL_CHARACTERS], drawn: drawnText },
  ...['latin1', 'utf16', 'sjis'].map((charset) => ({
    type: `varchar(10) CHARACTER SET ${charset}`,
    values: [text(charset === 'latin1' ? 'é€ÿ' : '表ソ'), text("a'b ")],
  })),
  ...['tinytext', 'text', 'mediumtext'].map((type) => ({ type, values: [text(''), text(' é\n')] })),
  { type: 'longtext', values: [{ sql: `REPEAT('é', 70000)`, notIn: ['xlsx'] }] },
  { type: 'binary(3)', values: [`x'000000'`, `x'ff2000'`] },
  { type: 'varbinary(10)', values: BYTES, drawn: drawnBytes },
  ...['tinyblob', 'blob', 'mediumblob', 'longblob'].map((type) => ({ type, values: BYTES })),
  { type: `enum('2','1','','it''s','true')`, values: ['1', '2', '3', '4', '5'] },
  { type: `set('4','1','a b')`, values: ['0', '1', '2', '7'] },
  {
    type: 'json',
    values: quoted('null', '"text"', '""', '12', 'true', '[]', '{"a": {"b": [1.5, 18446744073709551615, "é"]}}'),
  },
  {
    type: 'geometry',
    values: [...geometry('POINT(1 2)', 'LINESTRING(0 0,1 1)'), `ST_GeomFromText('POINT(52.5 13.4)', 4326)`],
  },
  { type: 'point', values: geometry('POINT(0.30000000000000004 -1e300)') },
  { type: 'linestring', values: geometry('LINESTRING(0 0,1 1)') },
  { type: 'polygon', values: geometry('POLYGON((0 0,9 0,9 9,0 0),(5 1,6 1,6 2,5 1))') },
  { type: 'multipoint', values: geometry('MULTIPOINT(0 0,1 1)') },
  { type: 'multilinestring', values: geometry('MULTILINESTRING((0 0,1 1),(2 2,3 3))') },
  { type: 'multipolygon', values: geometry('MULTIPOLYGON(((0 0,9 0,9 9,0 0)))') },
  { type: 'geometrycollection', values: geometry('GEOMETRYCOLLECTION(POINT(1 2),LINESTRING(0 0,1 1))') },
];

export const MYSQL_TYPES = SHARED_TYPES;

export const MARIADB_TYPES: ColumnType[] = [
  ...SHARED_TYPES,
  { type: 'uuid', values: quoted('00000000-0000-0000-0000-000000000000', '123e4567-e89b-12d3-a456-426655440000') },
  { type: 'inet4', values: quoted('0.0.0.0', '192.0.2.255') },
  { type: 'inet6', values: quoted('::', '2001:db8::1', '::ffff:192.0.2.1') },
];
