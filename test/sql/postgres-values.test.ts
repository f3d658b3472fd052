import { Column, Entity, PrimaryColumn } from 'typeorm';
import { beforeAll, describe, expect, test } from 'vitest';
import { entityReader, entityWriter, queryReader, tableWriter } from '../../src/sql.js';
import { REFUSED_TYPES } from '../round-trip/postgres-types.js';
import { afterFile, query } from '../support/databases.js';
import { createPostgres, UNUSUAL_SETTINGS } from '../support/postgres.js';
import { describeWith } from '../support/servers.js';
import { connect } from './support.js';

@Entity('reading')
class Reading {
  @PrimaryColumn('integer') id!: number;
  @Column('date') day!: string | Date;
  @Column('timestamptz') at!: Date | string;
  @Column('numeric', { precision: 6, scale: 2 }) amount!: string;
}

let tableCount = 0;

/** Writes one value to a new table with a column of this type. */
async function store(db, type, value) {
  tableCount++;
  const table = `t${tableCount}`;
  await db.sql(`CREATE TABLE ${table} (v ${type})`);
  const warnings = await warningsOf(db, tableWriter(table), [{ v: value }]);
  const [{ v: stored }] = await db.rows(table, { moneyAsDecimal: true });
  return { stored, warnings };
}

async function warningsOf(db, writer, items) {
  const warnings = [];
  await writer.open(undefined, { ...db.run, warn: (text) => warnings.push(text) });
  await db.database.transaction((transaction) => writer.write(items, { transaction, position: () => ({ record: 0 }) }));
  return warnings;
}

describeWith('TEST_POSTGRES_URL', 'Values on a PostgreSQL with unusual settings', (serverUrl) => {
  let db;

  beforeAll(async () => {
    db = await connect(await createPostgres(serverUrl, UNUSUAL_SETTINGS), [Reading]);
    await db.sql('CREATE DOMAIN cents AS numeric(6, 2); CREATE DOMAIN price AS cents');
  });

  test.each([
    ['numeric(6, 2)', '0.0049', '0.00', 'rounded to 2 decimal places'],
    ['price', 1.005, '1.01', 'rounded to 2 decimal places'],
    ['price[]', '{1,NULL,2.345}', '{1.00,NULL,2.35}', 'has an element that is rounded'],
    ['money', '1.005', '1.01', 'rounded to 2 decimal places'],
    ['real', 16777217, 16777216, 'rounded to about 7 digits'],
    ['real[]', [[16777217]], '{{1.6777216e+07}}', 'rounded to about 7 digits'],
    ['float8', 9007199254740993n, 9007199254740992, 'rounded to about 16 digits'],
    ['timestamp(0)', new Date(600), '1970-01-01 00:00:01', 'fraction of a second'],
    ['timestamptz', '2026-01-31T00:00:00.0000001Z', '2026-01-31 08:00:00+08', '6 decimal places of its seconds'],
    ['date', '2026-01-31T10:00', '2026-01-31', 'time of day'],
    ['date', new Date('2026-01-31T23:00Z'), '2026-01-31', 'time of day'],
    ['date', '03/04/2021', '2021-04-03', 'DateStyle'],
    ['time', '2026-01-31 10:00', '10:00:00', 'loses its date'],
    ['time', '10:00+02', '10:00:00', 'loses its offset'],
    ['interval(0)', '00:00:01.2', '00:00:01', 'fraction of a second'],
    ['interval', '1.0000001 seconds', '00:00:01', '6 decimal places of its seconds'],
    ['interval year', '1 year 2 mons', '1 year', 'whole years'],
    ['interval day', 'P1DT2H', '1 day', 'whole days'],
    ['interval day to minute', '1 day 02:03:04', '1 day 02:03:00', 'whole minutes'],
    ['varchar(3)', 'abc  ', 'abc', 'loses the spaces'],
    ['name', 'n'.repeat(64), 'n'.repeat(63), '63 bytes'],
    ['"char"', 'yes', 'y', 'first byte'],
  ])('a column of type %s warns that it changes %s', async (type, value, stored, warning) => {
    expect(await store(db, type, value)).toEqual({ stored, warnings: [expect.stringContaining(warning)] });
  });

  test.each([
    ['timestamptz', '2026-01-31T10:00', '2026-01-31 18:00:00+08'],
    ['timestamptz', '2026-01-31', '2026-01-31 08:00:00+08'],
    [
      'timestamptz[]',
      '{"2026-01-31 10:00","2026-01-31 10:00+08"}',
      '{"2026-01-31 18:00:00+08","2026-01-31 10:00:00+08"}',
    ],
    ['tstzrange', '[2026-01-31,2026-02-01 10:00+08)', '["2026-01-31 08:00:00+08","2026-02-01 10:00:00+08")'],
    ['timetz', '10:00', '10:00:00+00'],
  ])('in a column of type %s, the time without a zone in %s is UTC', async (type, value, stored) => {
    expect(await store(db, type, value)).toEqual({ stored, warnings: [] });
  });

  test('an entity is read whole, and its writer warns too', async () => {
    const item = { id: 1, day: new Date(2021, 3, 3, 10, 1), at: '2021-04-03 04:05:06', amount: '1.005' };
    expect(await warningsOf(db, entityWriter(Reading), [item, { ...item, id: 2 }])).toEqual([
      expect.stringMatching(/^reading, day: .* loses its time of day/),
      'reading, amount: "1.005" is rounded to 2 decimal places, because the column is numeric(6,2). Other values may be changed in the same way.',
    ]);
    expect(await db.read(entityReader(Reading, { where: { id: 1 } }))).toEqual([
      { id: 1, day: '2021-04-03', at: new Date('2021-04-03T04:05:06Z'), amount: '1.01' },
    ]);
  });

  test("a reader's own SQL means what the server's settings say, and they stay as they were", async () => {
    const sql = `SELECT 1 AS id, date '03/04/2021' AS day, interval '-1 2:00' AS span, timestamptz '2021-04-03 23:00Z'::date AS local`;
    for (const options of [{}, { orderBy: 'id' }]) {
      expect(await db.read(queryReader(sql, options))).toEqual([
        { id: 1, day: '2021-04-03', span: '-1 days -02:00:00', local: '2021-04-04' },
      ]);
    }
    const settings = `SELECT current_setting('DateStyle') AS style, current_setting('bytea_output') AS bytes, pg_sleep(0.01)`;
    const connections = await Promise.all(Array.from({ length: 5 }, () => db.sql(settings)));
    expect(connections.flat()).toMatchObject(Array(5).fill({ style: 'SQL, DMY', bytes: 'escape' }));
  });

  test("a table's defaults keep the server's zone", async () => {
    await db.sql(`CREATE TABLE zoned (at timestamptz, zone text DEFAULT current_setting('TimeZone'))`);
    await db.write(tableWriter('zoned'), [{ at: '2026-01-31' }]);
    expect(await db.rows('zoned')).toMatchObject([{ zone: 'Asia/Shanghai' }]);
  });

  test('an amount with the wrong decimal mark is refused', async () => {
    await expect(store(db, 'money', '12,50')).rejects.toThrow('"12,50" is not an amount');
    expect(await store(db, 'money', '-$1,234.50')).toEqual({ stored: '-1234.50', warnings: [] });
  });

  test.each(REFUSED_TYPES)('a value of type %s is refused by name', async (type) => {
    await expect(store(db, type, 'x')).rejects.toThrow(type.replace(/^pg_brin/, 'brin'));
  });

  test('a null in an array is refused where the server would take it for text', async () => {
    const other = await connect(await createPostgres(serverUrl, { array_nulls: 'off' }));
    for (const value of [['a', null], '{a,NULL}']) {
      await expect(store(other, 'text[]', value)).rejects.toThrow('array_nulls');
    }
    expect((await store(other, 'text[]', ['NULL'])).stored).toBe('{"NULL"}');
  });

  test('a database in another encoding keeps what it can hold, and refuses the rest', async () => {
    const name = `${new URL(db.url).pathname.slice(1)}_latin`;
    await query(serverUrl, `CREATE DATABASE ${name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0`);
    afterFile(() => query(serverUrl, `DROP DATABASE ${name} WITH (FORCE)`));
    const latin = await connect(`${db.url}_latin`);
    expect((await store(latin, 'varchar(4)', 'Café')).stored).toBe('Café');
    await expect(store(latin, 'text', 'Łódź')).rejects.toThrow('has no equivalent in encoding "LATIN1"');
  });

  test('a foreign table is refused, also behind a partitioned table or a view', async () => {
    await db.sql(`CREATE FOREIGN DATA WRAPPER elsewhere; CREATE SERVER remote FOREIGN DATA WRAPPER elsewhere;
      CREATE TABLE split (id int) PARTITION BY LIST (id); CREATE VIEW shown AS SELECT * FROM split;
      CREATE FOREIGN TABLE far PARTITION OF split DEFAULT SERVER remote`);
    for (const table of ['far', 'split', 'shown']) {
      await expect(db.write(tableWriter(table), [{ id: 1 }])).rejects.toThrow('the foreign data wrapper elsewhere');
    }
  });

  describeWith('TEST_POSTGRES_LOCALES', 'with money in other locales', () => {
    describe.each([
      ['de_DE.UTF-8', '-1234.50', []],
      ['ja_JP.UTF-8', '-1235', [expect.stringContaining('rounded to 0 decimal places')]],
    ])('%s', (locale, stored, warnings) => {
      test('a decimal is stored as that amount, and what is read can be written', async () => {
        const other = await connect(await createPostgres(serverUrl, { lc_monetary: locale }));
        expect(await store(other, 'money', '-1234.50')).toEqual({ stored, warnings });
        const [{ amount, printed }] = await other.sql(`SELECT v::numeric AS amount, v AS printed FROM t${tableCount}`);
        expect(amount).toBe(stored);
        expect(await store(other, 'money', printed)).toEqual({ stored, warnings: [] });
      });
    });
  });
});
