import fc from 'fast-check';
import pg from 'pg';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Keyset } from '../../src/connectors/sql/read/keyset.js';
import { columnsOf } from '../../src/files.js';
import { dayRange, distinctDays, keyRanges, queryReader, tableReader, tableWriter } from '../../src/sql.js';
import { checkReaderContract } from '../../src/testing/reader-contract.js';
import { describeEachDatabase } from '../support/databases.js';
import { connect, range } from './support.js';

const idsOf = (rows) => rows.map(({ id }) => id);
const sorted = (ids) => ids.toSorted((a, b) => a - b);

/** Values that are neighbours in their type's order, and that a float or a Date would not tell apart. */
const KEYS = {
  sqlite: {
    integer: ['9007199254740992', '9007199254740993', '-9223372036854775808'],
    real: ['0.1', '0.30000000000000004', '0.3'],
    'text COLLATE NOCASE': ["'a'", "'A'", "'b'"],
    blob: ["x'00'", "x'00ff'", "'text'", '5', '5.5'],
  },
  postgres: {
    bigint: ['9007199254740992', '9007199254740993', '-9223372036854775807'],
    numeric: ['1.0', '1.00', '0.1000000000000000000001', '0.1000000000000000000002', "'NaN'"],
    real: ['1.1', '1.1000001', "'Infinity'", "'NaN'"],
    timestamptz: ["'2026-10-25 00:30:00.000001Z'", "'2026-10-25 02:30:00.000002+02'", "'infinity'"],
    bytea: ["'\\x00'", "'\\x00ff'", "''"],
    boolean: ['true', 'false'],
    uuid: ['gen_random_uuid()'],
  },
  mysql: {
    'bigint unsigned': ['9007199254740992', '9007199254740993', '18446744073709551615'],
    'decimal(40,22)': ['0.1000000000000000000001', '0.1000000000000000000002', '-1'],
    float: ['1.1', '1.1000001', '0.3'],
    double: ['0.1', '0.30000000000000004', '0.3', '1.7976931348623157e308'],
    'datetime(6)': ["'2026-10-25 00:30:00.000001'", "'2026-10-25 00:30:00.000002'"],
    "enum('z','a','m')": ["'z'", "'a'", "'m'"],
    'varchar(5)': ["'a'", "'A'", "'a '", "'b'"],
    'varbinary(5)': ["x'00'", "x'00ff'", "x'ff'"],
    'bit(3)': ['1', '4'],
  },
};

describeEachDatabase('SQL readers', ({ kind, create }) => {
  let db;
  beforeAll(async () => {
    db = await connect(await create());
    await db.sql(
      'CREATE TABLE thing (id integer PRIMARY KEY, a integer, b varchar(5), c integer NOT NULL)',
      'CREATE VIEW things AS SELECT * FROM thing',
    );
    const row = fc.record({
      a: fc.option(fc.nat(3), { freq: 3 }),
      b: fc.option(fc.constantFrom('x', 'y'), { freq: 3 }),
      c: fc.nat(2),
    });
    await db.write(
      tableWriter('thing'),
      fc.sample(row, { seed: 1, numRuns: 40 }).map((each, id) => ({ id, ...each })),
    );
  });

  test('any order of non-unique, nullable and descending keys gives every row once, in that order', async () => {
    const key = fc.uniqueArray(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.constantFrom('asc', 'desc')), {
      selector: ([name]) => name,
      minLength: 1,
    });
    const property = fc.asyncProperty(
      key,
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom('thing', 'things'),
      async (orderBy, size, name) => {
        const rows = await db.read(tableReader(name, { orderBy }), size);
        const expected = await db.sql(`SELECT * FROM thing ORDER BY ${orderBy.map((each) => each.join(' '))}`);
        const keysOf = (list) => list.map((row) => orderBy.map(([column]) => row[column]));
        expect(keysOf(rows)).toEqual(keysOf(expected));
        expect(sorted(idsOf(rows))).toEqual(range(40, 0));
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test.each(Object.entries(KEYS[kind]))('a key of type %s survives the checkpoint', async (type, values) => {
    const rows = [...values, 'NULL', ...values].map((value, id) => `(${id}, ${value})`);
    await db.sql(
      'DROP TABLE IF EXISTS keyed',
      `CREATE TABLE keyed (id integer PRIMARY KEY, k ${type})`,
      `INSERT INTO keyed VALUES ${rows}`,
    );
    for (const reader of [
      tableReader('keyed', { orderBy: 'k' }),
      queryReader('SELECT * FROM keyed', { orderBy: [['k', 'desc']] }),
    ]) {
      const ids = [];
      for (let state, items; items?.length !== 0 && ids.length <= rows.length; await reader.close()) {
        await reader.open(state, db.run);
        ids.push(...idsOf((items = (await reader.read(1)).items)));
        state = JSON.parse(JSON.stringify(reader.checkpoint()));
      }
      expect(sorted(ids)).toEqual(range(rows.length, 0));
    }
  });

  test.each([
    [
      'a table',
      () =>
        tableReader('thing', {
          where: 'id < :end',
          parameters: { end: 6 },
          orderBy: [['a', 'desc']],
          columns: ['b', 'id'],
        }),
    ],
    ['a view, through a cursor', () => tableReader('things', { where: 'id < 6' })],
    [
      'a query, by key',
      () =>
        queryReader('SELECT id FROM thing WHERE id IN (:...ids); ', {
          parameters: { ids: range(6, 0) },
          orderBy: 'id',
        }),
    ],
    ['a table that is read ahead', () => tableReader('thing', { where: 'id < 6', orderBy: 'a', readAhead: true })],
  ])('%s keeps the restart contract', async (_, reader) => {
    const items = await checkReaderContract({ reader, run: { resolve: db.resolve }, chunkSizes: [2, 5] });
    expect(sorted(idsOf(items))).toEqual(range(6, 0));
  });

  test('reading ahead gives the same rows, in batches that keep to the limit and the byte budget', async () => {
    const reader = tableReader('thing', { orderBy: [['b', 'desc']], readAhead: true });
    await reader.open(undefined, db.run);
    const sizes = [];
    for (const [limit, bytes] of [
      [3, Infinity],
      [20, 1],
      [20, 0],
      [7, Infinity],
    ]) {
      sizes.push((await reader.read(limit, { bytes, deadline: Infinity })).items.length);
    }
    await reader.close();
    expect(sizes).toEqual([3, 1, 1, 7]);
    expect(await db.read(reader, 7)).toEqual(await db.rows('thing', { orderBy: [['b', 'desc']] }));
  });

  test('nothing is fetched ahead before it is known how wide the rows are', async () => {
    const page = vi.spyOn(Keyset.prototype, 'page');
    onTestFinished(() => page.mockRestore());
    const reader = tableReader('thing', { readAhead: true });
    await reader.open(undefined, db.run);
    await reader.read(2);
    await reader.close();
    expect(page.mock.calls).toEqual([[undefined, 2]]);
  });

  test('a cursor refuses to resume on rows that have changed, and a key on another order', async () => {
    await db.sql('CREATE TABLE heap (n integer)', 'INSERT INTO heap VALUES (1), (2), (3), (4)');
    const reader = queryReader('SELECT n FROM heap ORDER BY n');
    await reader.open(undefined, db.run);
    await reader.read(2);
    const state = reader.checkpoint();
    await reader.close();
    await db.sql('DELETE FROM heap WHERE n = 1');
    await expect(reader.open(state, db.run)).rejects.toThrow('no longer begins with the 2 rows');
    await reader.close();
    await expect(tableReader('heap', { orderBy: 'n' }).open(state, db.run)).rejects.toThrow('in another order');
  });

  test('values pass through unchanged, columns keep their order, and the driver is left as it was', async () => {
    const [decimal, time, json] = {
      sqlite: ['text', 'datetime', 'json'],
      postgres: ['numeric(30,10)', 'timestamp', 'json'],
      mysql: ['decimal(30,10)', 'datetime(6)', 'json'],
    }[kind];
    const row = {
      big: 9223372036854775807n,
      small: 5,
      2004: '12345678901234567890.1234567890',
      day: '0999-01-02',
      at: '2026-03-29 02:30:00.123456',
      doc: '{"n": 12345678901234567890}',
    };
    const columns = `(big bigint, small bigint, "2004" ${decimal}, day date, at ${time}, doc ${json})`;
    await db.sql(`CREATE TABLE exact ${columns}`, `CREATE TABLE copy ${columns}`);
    await db.write(tableWriter('exact'), [row]);
    await db.write(tableWriter('copy'), await db.rows('exact'));
    const [copy] = await db.rows('copy', { orderBy: 'big' });
    expect(Object.entries(copy)).toEqual(Object.entries(row));
    expect(columnsOf(copy)).toEqual(['big', 'small', '2004', 'day', 'at', 'doc']);
    if (kind !== 'sqlite')
      expect(await db.sql('SELECT small, at FROM copy')).toEqual([{ small: '5', at: expect.any(Date) }]);
    expect(pg.types.getTypeParser(20)('5')).toBe('5');
  });

  test('key ranges hold every row once, also rows that come later', async () => {
    for (const column of [undefined, 'a', 'b']) {
      for (const count of [1, 3, 100]) {
        const ranges = JSON.parse(JSON.stringify(await keyRanges(db.run, 'thing', { column, count })));
        await db.sql(`INSERT INTO thing VALUES (-1, -1, '', 0), (40, 99, 'zz', 0)`);
        const parts = await Promise.all(ranges.map((range) => db.rows('thing', { range })));
        await db.sql('DELETE FROM thing WHERE id IN (-1, 40)');
        expect(sorted(idsOf(parts.flat()))).toEqual(range(42, -1));
        expect(ranges.length).toBeLessThanOrEqual(count);
        if (!column && count === 3) expect(parts.map(({ length }) => length)).toEqual([15, 14, 13]);
      }
    }
    expect(await keyRanges(db.run, 'thing', { count: 4, where: 'id < 0' })).toEqual([{ column: 'id' }]);
  });

  test.each(['date', kind === 'mysql' ? 'datetime(6)' : 'timestamp', 'varchar(30)'])(
    'days of a %s column hold every row once',
    async (type) => {
      const time = type === 'date' ? '' : ' 23:59:59.999999';
      await db.sql(
        'DROP TABLE IF EXISTS dated',
        `CREATE TABLE dated (id integer PRIMARY KEY, d ${type})`,
        `INSERT INTO dated VALUES (1, '2026-01-01'), (2, '2025-12-31${time}'), (3, NULL), (4, '2026-01-01${time}')`,
      );
      const days = await distinctDays(db.run, 'dated', { column: 'd' });
      expect(days).toEqual([null, '2025-12-31', '2026-01-01']);
      const parts = await Promise.all(days.map((day) => db.rows('dated', { range: dayRange('d', day) })));
      expect(parts.map(idsOf)).toEqual([[3], [2], [1, 4]]);
    },
  );

  if (kind === 'postgres') {
    test('a table that is not analysed yet is paged along its index, and no setting stays behind', async () => {
      await db.sql(
        'CREATE TABLE fresh (launch text, id integer, PRIMARY KEY (launch, id)) WITH (autovacuum_enabled = false)',
        `INSERT INTO fresh SELECT 'a', generate_series(1, 20000)`,
        'CREATE SEQUENCE visits',
      );
      await db.sql(
        `CREATE FUNCTION visit(integer) RETURNS boolean STABLE LANGUAGE plpgsql AS 'BEGIN RETURN nextval(''visits'') > 0; END'`,
      );
      expect(await db.rows('fresh', { where: 'visit(id)' })).toHaveLength(20_000);
      const [{ visits, sort }] = await db.sql(
        `SELECT nextval('visits') AS visits, current_setting('enable_sort') AS sort`,
      );
      expect(Number(visits)).toBeLessThan(3 * 20_000);
      expect(sort).toBe('on');
    });
  }

  test('a mistake is named', async () => {
    for (const [reader, message] of [
      [tableReader('thing; DROP TABLE thing'), 'There is no table or view'],
      [tableReader('thing', { orderBy: 'nope' }), 'thing has no column "nope". It has: id, a, b, c.'],
      [queryReader('SELECT id FROM thing', { orderBy: 'a' }), 'has no column "a" to sort by'],
      [queryReader('SELECT id, a AS id FROM thing'), 'two columns named "id"'],
      [queryReader('SELECT id FROM thing WHERE a = :a'), 'uses :a, but parameters has no value'],
      [queryReader('SELECT nope FROM thing'), 'nope'],
    ]) {
      await expect(db.read(reader)).rejects.toThrow(message);
    }
    await expect(distinctDays(db.run, 'thing', { column: 'b' })).rejects.toThrow(/thing, b: "[xy]" is not a date/);
  });
});

describeEachDatabase('a SUM of whole numbers', ({ kind, create }) => {
  test('is a number, through a cursor and in pages, while a stored decimal stays text', async () => {
    const db = await connect(await create());
    await db.sql(
      'CREATE TABLE sale (shop integer, amount integer, code decimal(30, 0))',
      'INSERT INTO sale VALUES (1, 100, 7), (1, 63, 7), (2, 0, 8), (3, NULL, 9)',
    );
    const query = 'SELECT shop, code, SUM(amount) AS total FROM sale GROUP BY shop, code';
    for (const options of [{}, { orderBy: 'shop' }, { orderBy: 'total' }]) {
      const rows = (await db.read(queryReader(query, options), 1)).sort((a, b) => a.shop - b.shop);
      expect(rows.map(({ total }) => total)).toEqual([163, 0, null]);
      expect(rows[0].code).toBe(kind === 'sqlite' ? 7 : '7');
    }
  });
});
