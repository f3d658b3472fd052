import fc from 'fast-check';
import type { ColumnType } from './harness.js';

const literal = (text: unknown) => `'${String(text).replaceAll("'", "''")}'`;
const literals = (...texts: unknown[]) => texts.map(literal);
const column = (type: string, values: unknown[], drawn?: fc.Arbitrary<unknown>, catalogName?: string): ColumnType => ({
  type,
  catalogName,
  values: literals(...values),
  drawn: drawn?.map(literal),
});

/** Many types have no equality, and that of others overlooks a difference: 1.0 equals 1.00, and 1 day 24 hours. */
export const sameText = (a: string, b: string) => `CAST(ROW(${a}) AS text) = CAST(ROW(${b}) AS text)`;

/** What the types below need. */
export const DEFINITIONS = [
  ...['citext', 'hstore', 'ltree', 'cube'].map((name) => `CREATE EXTENSION ${name}`),
  `CREATE TYPE mood AS ENUM ('sad', '', 'NULL', ' a,"b" ', '=1+1', '1')`,
  `CREATE TYPE blob AS ENUM ('big', 'AAAA')`,
  'CREATE TYPE pair AS (at timestamptz, span interval, data bytea, ratio float8, note text)',
  'CREATE TYPE floatrange AS RANGE (subtype = float8)',
  'CREATE DOMAIN bytes AS bytea',
  'CREATE DOMAIN short_bytes AS bytes CHECK (length(VALUE) < 9)',
  'CREATE DOMAIN price AS numeric(8, 3)',
  'CREATE DOMAIN prices AS price[]',
];

/** Only the server can make their values. It refuses text for them, by the type's name. */
export const REFUSED_TYPES = [
  ...['pg_node_tree', 'pg_ndistinct', 'pg_dependencies', 'pg_mcv_list', 'gtsvector'],
  ...['pg_brin_bloom_summary', 'pg_brin_minmax_multi_summary'],
];

const TEXTS = [
  '',
  ' ',
  ' a ',
  'NULL',
  '\\N',
  'NaN',
  '007',
  '1,5',
  'true',
  '+49 30 1',
  '=1+1',
  "'=a",
  '="007"',
  '<a>&amp;',
];
const LINES = ['a\nb', 'a\r\nb', '\r', '\t', '"', '\\', 'Łódź 😀', '\ufeffa', '_x000D_', '\u00a0'];
const DAYS = ['2021-04-03', '0001-01-01', '0099-12-31', '1582-10-10', '1899-12-31', '1900-02-28', '9999-12-31'];
const FAR_DAYS = ['infinity', '-infinity', '0044-03-15 BC', '4713-01-01 BC', '10000-01-01'];
const INSTANTS = [
  '2021-04-03 04:05:06.789012',
  '1969-12-31 23:59:59.999999',
  '0044-03-15 12:00:00.5 BC',
  '294276-12-30 23:59:59',
];
const SPECIAL_NUMBERS = ['NaN', 'Infinity', '-Infinity'];

const text = fc.string({ unit: 'grapheme' });
const instant = fc
  .date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true })
  .map((date) => date.toISOString());
const whole = (bits: bigint) => fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);
const hex = fc.uint8Array().map((bytes) => `\\x${Buffer.from(bytes).toString('hex')}`);
const withoutNegativeZero = (number: number) => number + 0;
const double = fc.double().map(withoutNegativeZero);
const interval = fc
  .tuple(whole(16n), whole(16n), whole(48n))
  .map(([months, days, microseconds]) => `${months} months ${days} days ${microseconds} microseconds`);
const money = (amount: unknown) => `CAST(${amount} AS money)`;

export const TYPES: ColumnType[] = [
  column('bool', [true, false]),
  column('int2', [0, -32768, 32767], whole(16n)),
  column('int4', [-2147483648, 2147483647], whole(32n)),
  column('int8', [-(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n, 10n ** 15n + 1n], whole(64n)),
  column(
    'float4',
    [...SPECIAL_NUMBERS, 0.1, 3.4028235e38, 1e-45, 16777216, 1.0000001],
    fc.float().map(withoutNegativeZero),
  ),
  column(
    'float8',
    [...SPECIAL_NUMBERS, 0.1 + 0.2, Number.MAX_VALUE, Number.MIN_VALUE, 2 ** 53 + 2, -(2 ** 64), 1.234],
    double,
  ),
  {
    ...column(
      'numeric',
      [...SPECIAL_NUMBERS, 0, '1.234', '-0.10', '1e-40', '1e400', `${'9'.repeat(1200)}.5`],
      fc.tuple(whole(128n), fc.nat(40)).map(([digits, places]) => `${digits}e-${places}`),
    ),
    // A number in a workbook does not keep the zeros at its end.
    same: (a, b, format) => (format === 'xlsx' ? sameText(`trim_scale(${a})`, `trim_scale(${b})`) : sameText(a, b)),
  },
  column('numeric(6, 2)', ['NaN', '9999.99', '-0.01', 5]),
  {
    type: 'money',
    values: [0, 1, -1234.5, 0.05, '92233720368547758.07'].map(money),
    drawn: whole(40n).map((cents) => money(`${cents} / 100.0`)),
  },
  {
    type: 'text',
    values: [
      ...literals(...TEXTS, ...LINES),
      { sql: 'chr(1)', notIn: ['xml'] },
      { sql: "repeat('x', 40000)", notIn: ['xlsx'] },
    ],
    drawn: text.map(literal),
  },
  column('varchar(5)', ['', 'abc  ', '😀😀😀😀😀'], undefined, 'varchar'),
  column('char(4)', ['', 'a', ' a b'], undefined, 'bpchar'),
  column('"char"', ['', 'a', ' ', '\\', '\\351'], undefined, 'char'),
  column('name', ['', 'a b', 'n'.repeat(63)]),
  column('bytea', ['', '\\x00ff41', 'hello', '\\x5c78', '\\xfbefbe', '\\xd76df8'], hex),
  column('date', [...DAYS, ...FAR_DAYS, '5874897-12-31'], instant),
  column('timestamp', [...DAYS, ...FAR_DAYS, ...INSTANTS], instant),
  column('timestamptz', [...DAYS, ...FAR_DAYS, ...INSTANTS, '2021-10-31 00:30Z', '2021-10-31 01:30Z'], instant),
  column('timestamp(0)', ['2021-04-03 04:05:06']),
  column('time', ['00:00', '24:00', '23:59:59.999999', '04:05:06.5']),
  column('timetz', ['00:00+00', '24:00-15:59', '04:05:06.789+05:30:15']),
  column(
    'interval',
    ['0', '-1 day -02:03:04', '-1 day +02:03:04', '1 year -1 mon 3 days', '-178000000 years', '100:00:00.000001'],
    interval,
  ),
  column('interval year to month', ['1 year 2 months', '-3 months']),
  column('interval day to minute', ['1 day 02:03', '-00:01']),
  column('bit(3)', ['000', '101'], undefined, 'bit'),
  column('varbit', ['', '0', '0010', '1'.repeat(70)]),
  column('uuid', ['00000000-0000-0000-0000-000000000000'], fc.uuid()),
  column(
    'json',
    ['null', '""', '"a"', '1.0', ' {"b": 1, "a": 12345678901234567890, "b": 1e400} ', '[]', 'true'],
    fc.json(),
  ),
  column('jsonb', ['null', '"1"', '{"k": [12345678901234567890.10, {"": null}]}', '-1']),
  column('jsonpath', ['$.a[*] ? (@ > 1.50)']),
  column('xml', ['<a b="1">x &amp; y</a>']),
  column('inet', ['10.1.2.3', '10.1.2.3/8', '::ffff:1.2.3.4'], fc.ipV6()),
  column('cidr', ['10.0.0.0/8', '::/0']),
  column('macaddr', ['08:00:2b:01:02:03']),
  column('macaddr8', ['08:00:2b:01:02:03:04:05']),
  column('point', ['(0.30000000000000004,-1e300)', '(NaN,Infinity)'], fc.tuple(double, double)),
  column('line', ['{1,-1,0.30000000000000004}']),
  column('lseg', ['[(0,0),(1.5,0.1)]']),
  column('box', ['(1,1),(-0.1,0)']),
  column('path', ['[(0,0),(1,1)]', '((0,0),(1,1),(2,0))']),
  column('polygon', ['((0,0),(1,1),(2,0.1))']),
  column('circle', ['<(0,0),0.30000000000000004>']),
  column('tsvector', ['', "'a b':1A 'it''s':2"]),
  column('tsquery', ['', "!a & ('b c':* <-> d)"]),
  column('int4range', ['empty', '(,)', '[1,5)']),
  column('int8range', ['[9007199254740993,)']),
  column('numrange', ['(1.10,2.500]']),
  column('daterange', ['[2021-04-03,infinity)', '[0044-03-15 BC,2021-04-03)']),
  column('tsrange', ['[2021-04-03 04:05:06.789,)']),
  column('tstzrange', ['empty', '[2021-04-03 04:05:06.789Z,2021-11-05 00:00Z]', '[0044-03-15 BC,infinity]']),
  column('int4multirange', ['{}', '{[1,2),[5,9)}']),
  column('int8multirange', ['{[9007199254740993,)}']),
  column('nummultirange', ['{(1.10,2.5]}']),
  column('datemultirange', ['{[2021-04-03,2021-05-06)}']),
  column('tsmultirange', ['{[2021-04-03 04:05,)}']),
  column('tstzmultirange', ['{[2021-04-03 04:05Z,2021-05-06 00:00Z),[2022-01-02 00:00Z,)}']),
  column('oid', [0, 4294967295]),
  column('tid', ['(4294967295,65535)']),
  column('xid', [4294967295]),
  column('xid8', [2n ** 63n]),
  column('cid', [4294967295]),
  column('int2vector', ['', '1 2']),
  column('oidvector', ['', '1 2']),
  column('pg_lsn', ['FFFFFFFF/FFFFFFFF']),
  column('pg_snapshot', ['10:20:10,14']),
  column('txid_snapshot', ['10:20:']),
  column('refcursor', ['', 'a b']),
  column('aclitem', ['pg_monitor=r*w/pg_monitor', '=r/pg_monitor']),
  column('regclass', ['pg_class', '-']),
  column('regcollation', ['"C"']),
  column('regconfig', ['english']),
  column('regdictionary', ['simple']),
  column('regnamespace', ['public']),
  column('regoper', ['||/']),
  column('regoperator', ['+(integer,integer)']),
  column('regproc', ['now']),
  column('regprocedure', ['abs(integer)']),
  column('regrole', ['pg_monitor']),
  column('regtype', ['timestamptz']),

  column('int4[]', ['{}', '{1,NULL}', '{{1,2},{3,4}}', '[0:1]={5,6}']),
  column('text[]', ['{"",NULL,"NULL"," a ","b,c","\\"","\\\\","{}"}']),
  column('bytea[]', ['{"\\\\x00ff",""}']),
  column('float4[]', ['{0.1,NaN,1.0000001}']),
  column('float8[]', ['{0.30000000000000004,-Infinity}']),
  column('date[]', ['{2021-04-03,infinity,"0044-03-15 BC"}']),
  column('timestamptz[]', ['[2:3]={"2021-04-03 04:05:06.789Z",NULL}']),
  column('interval[]', ['{"-1 day -02:03:04"}']),
  column('jsonb[]', ['{"{\\"k\\": 12345678901234567890}","null",NULL}']),
  column('box[]', ['{(1,1),(0,0);(2,2),(1,1)}']),
  { type: 'money[]', values: [`ARRAY[${money(-1234.5)}, NULL, ${money(1)}]`] },

  column('mood', ['sad', '', 'NULL', ' a,"b" ', '=1+1', '1']),
  column('mood[]', ['{sad,"","NULL"}']),
  column('blob', ['big', 'AAAA']),
  column('pair', ['(,,,,)', '("2021-04-03 04:05Z","-1 day -02:00","\\\\x00ff",0.30000000000000004,"")']),
  column('floatrange', ['[0.1,0.30000000000000004)']),
  column('short_bytes', ['', '\\x00ff41']),
  column('price', ['NaN', '1.234', '12345.678']),
  column('prices', ['{1.234,NULL}']),
  column('citext', ['', 'MiXed']),
  column('hstore', ['', 'a=>NULL, "b c"=>"\\""']),
  column('ltree', ['', 'a.b']),
  column('cube', ['(1,0.30000000000000004),(2,3)']),
];
