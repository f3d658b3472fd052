import { beforeAll, describe, expect, test } from 'vitest';
import { keyRanges, tableReader } from '../../src/sql.js';
import { describeEachMysql, sqliteDatabases } from '../support/databases.js';
import { withSessionDefaults } from '../support/mysql.js';
import { connect, range } from './support.js';

let tableCount = 0;

/** Makes a table with a row for each value of `k`, numbered in `n`. */
async function tableOf(db, definition: string, values: readonly string[]) {
  const name = `keyed${tableCount++}`;
  const rows = values.map((value, index) => `(${index + 1}, ${value})`);
  await db.database.dataSource.query(`CREATE TABLE ${name} (n integer, k ${definition})`);
  await db.database.dataSource.query(`INSERT INTO ${name} (n, k) VALUES ${rows.join(', ')}`);
  return name;
}

/** Reads with every row at the end of a page, and with some in the middle, in both directions. */
async function expectEveryRowOnce(db, name: string, count: number) {
  for (const [size, direction] of [
    [1, 'asc'],
    [2, 'desc'],
    [3, 'asc'],
  ]) {
    const rows = await db.read(tableReader(name, { orderBy: [['k', direction]] }), size);
    expect(rows.map(({ n }) => n).sort((a, b) => a - b)).toEqual(range(count));
  }
}

const quoted = (...texts: string[]) => texts.map((text) => `'${text}'`);
const withLongStart = (length: number) => [...'ebdac'].map((end) => `CONCAT(REPEAT('x', ${length}), '${end}')`);

describeEachMysql('Paging', ({ create }) => {
  let db;
  beforeAll(async () => {
    db = await connect(withSessionDefaults(await create(), 'max_sort_length = 64'));
  });

  const members = range(64).map((number) => `'m${65 - number}'`);
  test.each([
    ['an ENUM of digits', `enum('3','1','2','') PRIMARY KEY`, ['1', '2', '3', '4']],
    ['a SET of 64', `set(${members}) PRIMARY KEY`, quoted('', 'm1', 'm1,m64', 'm1,m63', 'm64', 'm2')],
    ['a FLOAT', 'float PRIMARY KEY', ['0.1', '1234567', '1234568', '1234569', '-1e-30']],
    ['a FLOAT with a scale', 'float(10,2) PRIMARY KEY', ['0.1', '0.2', '1234567.1', '1234567.4']],
    ['a DOUBLE with a scale', 'double(10,2) PRIMARY KEY', ['0.1', '0.2', '-0.7', '1234567.11']],
    ['a BIT', 'bit(64) PRIMARY KEY', ['18446744073709551615', '18446744073709551614', '0', '48', '49']],
    ['a YEAR', 'year PRIMARY KEY', ['0', '1901', '2000', '2155']],
    ['a TIME', 'time(6) PRIMARY KEY', quoted('-100:00:00', '-00:00:00.000001', '00:00:00', '20:00:00', '100:00:00')],
    ['zero dates', 'date NOT NULL', quoted('0000-00-00', '0000-00-00', '2020-00-00', '2020-01-01')],
    ['a prefix index', 'text NOT NULL, PRIMARY KEY (k(2))', quoted('bbz', 'aaz', 'ab', 'a', 'baa')],
    ['text that pads', 'varchar(9)', quoted('a', 'a ', 'A', 'a\t', 'á', 'b', '')],
    ['latin1', 'varchar(9) CHARACTER SET latin1 PRIMARY KEY', quoted('z', 'å', 'ä', 'ö', '€', 'a')],
    ['a long VARCHAR', 'varchar(3000) CHARACTER SET utf8mb4', withLongStart(2900)],
    ['a long TEXT', 'text CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci', withLongStart(5000)],
    ['a long BLOB', 'blob', withLongStart(5000)],
    ['JSON', 'json', quoted('10', '9', '"a"', '[1]', '{}', 'null')],
    ['a geometry', 'point', ['POINT(2, 1)', 'POINT(1, 2)', 'POINT(1, 2)', 'POINT(0, 0)']],
  ])('by %s gives every row once', async (_, definition, values) => {
    const name = await tableOf(db, definition, values);
    await expectEveryRowOnce(db, name, values.length);
  });

  test('by a key that is too long to sort by is refused', async () => {
    const name = await tableOf(db, 'text', withLongStart(20_000));
    await expect(db.rows(name, { orderBy: 'k' })).rejects.toThrow('cannot be sorted by "k"');
  });

  test("by a view's literals works whatever collation they have", async () => {
    const name = await tableOf(db, 'integer', ['1', '2', '3', '4']);
    await db.sql(`CREATE VIEW labels AS SELECT n, IF(k > 2, _utf8mb4'high', _utf8mb4'low') AS k FROM ${name}`);
    await expectEveryRowOnce(db, 'labels', 4);
    expect(await db.rows('labels', { where: 'k = :k', parameters: { k: 'low' } })).toHaveLength(2);
    await expectEveryRowOnce(await connect(`${db.url}&charset=utf8mb4_unicode_ci`), 'labels', 4);
  });

  test('in ranges gives a zero date once', async () => {
    const name = await tableOf(db, 'date NOT NULL', quoted(...Array(4).fill('0000-00-00'), '2020-01-01', '2020-01-02'));
    const rows = [];
    for (const part of await keyRanges(db.run, name, { column: 'k', count: 3 })) {
      rows.push(...(await db.rows(name, { range: part })));
    }
    expect(rows.map(({ n }) => n).sort()).toEqual(range(6));
  });
});

describe('Paging on SQLite', () => {
  let db;
  beforeAll(async () => {
    db = await connect(await sqliteDatabases.create());
  });

  const MIXED = [
    '1',
    '1.5',
    `'1'`,
    `'a'`,
    `x'31'`,
    `x''`,
    `''`,
    '9007199254740993',
    '9007199254740992.0',
    '9e999',
    '-9e999',
  ];
  test.each([
    ['NOCASE', 'text COLLATE NOCASE PRIMARY KEY', quoted('b', 'A', 'C', '_', 'É', 'é')],
    [
      'NOCASE with a binary index',
      'text NOT NULL COLLATE NOCASE, PRIMARY KEY (k COLLATE BINARY)',
      quoted('a', 'A', 'b', 'B'),
    ],
    [
      'RTRIM with a binary index',
      'text NOT NULL COLLATE RTRIM, UNIQUE (k COLLATE BINARY)',
      quoted('a', 'a ', 'a  ', 'b'),
    ],
    [
      'a binary column with a NOCASE index',
      'text NOT NULL, PRIMARY KEY (k COLLATE NOCASE)',
      quoted('b', 'A', 'C', '_'),
    ],
    ['mixed types', 'NOT NULL PRIMARY KEY', MIXED],
    ['mixed types in a column of integers', 'int NOT NULL PRIMARY KEY', MIXED.slice(1)],
    ['nulls in a primary key', 'text PRIMARY KEY', ['NULL', `'a'`, 'NULL', 'NULL', `''`]],
    [
      'text with NUL and U+FFFD',
      'text NOT NULL PRIMARY KEY',
      [`'a' || char(0)`, `'a'`, `'a' || char(0, 1)`, 'char(65533)'],
    ],
  ])('by %s gives every row once', async (_, definition, values) => {
    await expectEveryRowOnce(db, await tableOf(db, definition, values), values.length);
  });

  test('by a union of numbers and text gives every row once', async () => {
    const numbers = await tableOf(db, 'integer', ['5', '30', '7']);
    const texts = await tableOf(db, 'text', quoted('1', '40', '6'));
    await db.sql(`CREATE VIEW both_kinds AS SELECT n, k FROM ${numbers} UNION ALL SELECT n + 3, k FROM ${texts}`);
    await expectEveryRowOnce(db, 'both_kinds', 6);
  });

  test('by bytes that are not valid text is refused', async () => {
    const name = await tableOf(db, 'text NOT NULL PRIMARY KEY', [`CAST(x'e9' AS text)`, `CAST(x'ea' AS text)`]);
    await expect(db.read(tableReader(name), 1)).rejects.toThrow(/cannot be sorted by "k".*not valid text/);
  });
});
