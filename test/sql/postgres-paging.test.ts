import { beforeAll, expect, test } from 'vitest';
import { shortHash } from '../../src/connectors/sql/read/selection.js';
import { dayRange, distinctDays, keyRanges, queryReader, tableReader } from '../../src/sql.js';
import { createPostgres, UNUSUAL_SETTINGS } from '../support/postgres.js';
import { describeWith } from '../support/servers.js';
import { connect, range } from './support.js';

describeWith('TEST_POSTGRES_URL', 'Paging on a PostgreSQL with unusual settings', (serverUrl) => {
  let db;
  const numbers = (rows) => rows.map(({ n }) => n).sort((a, b) => a - b);

  beforeAll(async () => {
    db = await connect(await createPostgres(serverUrl, UNUSUAL_SETTINGS));
    await db.sql(
      `CREATE COLLATION folded (provider = icu, locale = 'und-u-ks-level1', deterministic = false)`,
      'CREATE EXTENSION citext',
      'CREATE TYPE pair AS (a int, b text)',
      `CREATE TYPE size AS ENUM ('small', 'large', 'huge')`,
    );
  });

  /** Reads a row at a time, each with a new reader that starts from the stored checkpoint of the one before. */
  async function readWithRestarts(createReader, state?) {
    const rows = [];
    while (rows.length < 100) {
      const reader = createReader();
      await reader.open(state, db.run);
      const { items } = await reader.read(1);
      state = JSON.parse(JSON.stringify(reader.checkpoint()));
      await reader.close();
      if (items.length === 0) break;
      rows.push(...items);
    }
    return rows;
  }

  async function expectEachRowOnce(table, count, orders = [undefined, [['k', 'desc']]]) {
    for (const orderBy of orders) {
      expect(numbers(await readWithRestarts(() => tableReader(table, { orderBy })))).toEqual(range(count));
      expect(numbers(await db.read(tableReader(table, { orderBy, readAhead: true }), 1))).toEqual(range(count));
    }
  }

  test.each([
    ['float8', ['0.3', '0.30000000000000004', '0.3000000000000001', '5e-324', '0', 'NaN', 'Infinity', '-Infinity']],
    ['float4', ['0.1', '0.10000001', '16777216', '16777218', 'NaN']],
    ['numeric', ['1e-30', '2e-30', 'NaN', '-Infinity']],
    ['money', ['-1234.50', '0', '0.01']],
    ['timestamptz', ['2026-01-20 00:00Z', '2026-01-20 00:00:00.000001Z', '1800-01-01Z', '0044-03-15 BC', 'infinity']],
    ['timestamp', ['2026-01-02', '2026-02-01', '-infinity', '10000-01-01']],
    ['interval', ['-1 day -01:00', '-1 day +01:00', '-1 day', '1 mon']],
    ['bytea', ['', 'a', 'b']],
    ['char(3)', ['', 'a', ' a']],
    ['text COLLATE folded', ['a', 'B', 'ç']],
    ['citext', ['a', 'B', 'c']],
    ['size', ['small', 'large', 'huge']],
    ['pair', ['(1,a)', '(1,)', '(2,a)']],
    ['float8[]', ['{0.3}', '{0.30000000000000004}', '{}']],
    ['regclass', ['pg_class', 'pg_type']],
  ])('a key of type %s gives each row once', async (type, keys) => {
    const table = `key_${type.replace(/\W/g, '_').toLowerCase()}`;
    const tuples = keys.map((key, index) => `('${key}', ${index + 1})`);
    await db.sql(`CREATE TABLE ${table} (k ${type} PRIMARY KEY, n int); INSERT INTO ${table} VALUES ${tuples.join()}`);
    await expectEachRowOnce(table, keys.length);
  });

  test.each([
    [
      'inherited',
      `CREATE TABLE inherited (k int PRIMARY KEY, n int); CREATE TABLE heir (PRIMARY KEY (k)) INHERITS (inherited);
      CREATE TABLE keyless_heir () INHERITS (inherited);
      INSERT INTO inherited VALUES (1, 1), (2, 2); INSERT INTO heir VALUES (1, 3); INSERT INTO keyless_heir VALUES (1, 4)`,
    ],
    [
      'partitioned',
      `CREATE TABLE partitioned (k int PRIMARY KEY, n int) PARTITION BY LIST (k);
      CREATE TABLE odd PARTITION OF partitioned FOR VALUES IN (1, 3); CREATE TABLE rest PARTITION OF partitioned DEFAULT;
      INSERT INTO partitioned SELECT g, g FROM generate_series(1, 4) g`,
    ],
    [
      'other_collation',
      `CREATE TABLE other_collation (k text COLLATE folded NOT NULL, n int); CREATE UNIQUE INDEX ON other_collation (k COLLATE "C");
      INSERT INTO other_collation VALUES ('a', 1), ('A', 2), ('á', 3), ('b', 4)`,
    ],
    [
      'other_operators',
      `CREATE TABLE other_operators (k citext NOT NULL, n int); CREATE UNIQUE INDEX ON other_operators (k text_ops);
      INSERT INTO other_operators VALUES ('a', 1), ('A', 2), ('B', 3), ('b', 4)`,
    ],
    [
      'deferred',
      `CREATE TABLE deferred (k int PRIMARY KEY DEFERRABLE INITIALLY DEFERRED, n int);
      INSERT INTO deferred SELECT g, g FROM generate_series(1, 4) g`,
    ],
    [
      'partial',
      `CREATE TABLE partial (k int NOT NULL, n int); CREATE UNIQUE INDEX ON partial (k) WHERE n = 1;
      INSERT INTO partial VALUES (1, 1), (1, 2), (1, 3), (2, 4)`,
    ],
    [
      'nulls',
      'CREATE TABLE nulls (k int UNIQUE, n int); INSERT INTO nulls VALUES (NULL, 1), (NULL, 2), (1, 3), (2, 4)',
    ],
  ])('the table "%s" gives each row once', async (table, sql) => {
    await db.sql(sql);
    await expectEachRowOnce(table, 4);
  });

  test('a unique index whose build has failed is no key', async () => {
    await db.sql('CREATE TABLE invalid (k int NOT NULL, n int); INSERT INTO invalid VALUES (1, 1), (1, 2), (2, 3)');
    await expect(db.sql('CREATE UNIQUE INDEX CONCURRENTLY ON invalid (k)')).rejects.toThrow('could not create');
    await expectEachRowOnce('invalid', 3);
  });

  test('ranges and days hold each row once, also one before the year 1', async () => {
    await db.sql(`CREATE TABLE dated (k timestamptz PRIMARY KEY, n int);
      INSERT INTO dated VALUES ('0044-03-15 BC', 1), ('2026-01-02 23:59', 2), ('2026-02-01', 3), ('2026-02-01 00:01', 4)`);
    const days = await distinctDays(db.run, 'dated', { column: 'k' });
    expect(days).toEqual([null, '2026-01-02', '2026-02-01']);
    for (const ranges of [days.map((day) => dayRange('k', day)), await keyRanges(db.run, 'dated', { count: 4 })]) {
      const parts = await Promise.all(ranges.map((range) => db.rows('dated', { range })));
      expect(numbers(parts.flat())).toEqual(range(4));
    }
  });

  test("a checkpoint with a key in the server's own style resumes after that key", async () => {
    await db.sql(`CREATE TABLE resumed (k timestamptz PRIMARY KEY, day date, n int);
      INSERT INTO resumed SELECT timestamptz '2026-01-02 00:00Z' + g * interval '1 hour', date '2026-01-01' + g, g
      FROM generate_series(1, 3) g`);
    const [key] = await db.sql('SELECT k::text, day::text FROM resumed WHERE n = 1');
    expect(key).toEqual({ k: '02/01/2026 09:00:00 CST', day: '02/01/2026' });
    for (const column of ['k', 'day']) {
      const state = { order: shortHash([[column, false]]), position: [key[column]] };
      const createReader = () => queryReader('SELECT * FROM resumed', { orderBy: column });
      expect(numbers(await readWithRestarts(createReader, state))).toEqual([2, 3]);
    }
  });

  test("a cursor's checksum over values in the server's own style resumes, in that style", async () => {
    await db.sql(`CREATE TABLE streamed AS SELECT date '2026-01-01' + g AS day FROM generate_series(1, 3) g`);
    const earlier = queryReader(`SELECT '02/01/2026' AS day`);
    await earlier.open(undefined, db.run);
    await earlier.read(1);
    const state = earlier.checkpoint();
    await earlier.close();
    const rest = await readWithRestarts(() => tableReader('streamed'), state);
    expect(rest).toEqual([{ day: '03/01/2026' }, { day: '04/01/2026' }]);
  });
});
