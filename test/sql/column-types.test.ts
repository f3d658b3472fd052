import { beforeAll, describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { describeEachMysql, query, sqliteDatabases } from '../support/databases.js';
import { completed } from './support.js';

/** Imports JSON records into new tables of one database, and tells what came of it. */
function importer(create) {
  let url, app;
  let tableCount = 0;
  beforeAll(async () => {
    url = await create();
    app = await startApp({ DATA_SOURCES: `target=${url}` });
  });
  const sql = (...statements) => query(url, ...statements);
  async function load(table, records, parameters = {}) {
    const file = records.map((record) => JSON.stringify(record)).join('\n');
    const all = { table, dataSource: 'target', skipLimit: 100, ...parameters };
    const execution = await app.launch('import-table', file, all, { name: 'input.jsonl' });
    const rejects = await app.all(`/executions/${execution.id}/rejects`);
    return { ...execution, errors: rejects.flatMap(({ errors }) => errors) };
  }
  /** Each case has a column, named c0, c1 and so on, and a record with only that column's value. */
  async function loadCases(cases) {
    const table = `cases${tableCount++}`;
    await sql(`CREATE TABLE ${table} (id integer, ${cases.map(([type], index) => `c${index} ${type}`)})`);
    const records = cases.map(([, value], index) => ({ id: index, [`c${index}`]: value }));
    return { table, ...completed(await load(table, records)) };
  }
  async function expectWarnings(cases) {
    const { warnings, errors } = await loadCases(cases);
    expect(errors).toEqual([]);
    const warningOf = (index) => warnings.find((text) => text.includes(`, c${index}: `));
    expect(cases.map((_, index) => warningOf(index))).toEqual(
      cases.map(([, , text]) => text && expect.stringContaining(text)),
    );
  }
  async function expectRejects(cases) {
    const { errors } = await loadCases(cases);
    expect(errors).toEqual(
      cases.map(([, value], index) => ({ field: `c${index}`, message: expect.stringContaining(String(value)) })),
    );
  }
  const exportTable = (table) => app.launch('export-table', undefined, { table, dataSource: 'target' });
  return { sql, load, exportTable, loadCases, expectWarnings, expectRejects };
}

describeEachMysql('Column types', ({ create }) => {
  const { sql, load, loadCases, expectWarnings, expectRejects } = importer(create);
  const isMariaDb = async () => (await sql('SELECT VERSION() AS version'))[0].version.includes('MariaDB');

  test('whatever the server would round or cut in silence is a warning', async () => {
    await expectWarnings([
      ['decimal(6,2)', '0.0049', '2 decimal places'],
      ['decimal(6,2)', '1.2300', undefined],
      ['float', 16777217, '7 digits'],
      ['float', 0.1, undefined],
      ['double(6,1)', 1.25, '1 decimal places'],
      ['date', '2020-01-01 10:00:00', 'time of day'],
      ['datetime', '2020-01-01 10:00:00.7', 'fraction'],
      ['timestamp(2) NULL', '2020-01-01T10:00:00.123Z', '2 decimal places'],
      ['time', '2020-01-01 10:00:00', 'its date'],
      ['time', '1030', 'HHMMSS'],
      ['year', 69, '1970 to 2069'],
      ['char(5)', 'a ', 'spaces'],
      ['varchar(2)', 'a   ', 'spaces'],
      ['tinytext', 'a'.padEnd(300), 'spaces'],
      ['binary(4)', 'AQ==', 'zeros'],
      [`enum('a','b')`, '2', 'position'],
      [`set('a','b')`, 3, 'position'],
      ['json', '[0.12345678901234567891]', (await isMariaDb()) ? undefined : '16 digits'],
      ['json', '["0.12345678901234567891", 18446744073709551615]', undefined],
    ]);
  });

  test('a reject names its column and its value', async () => {
    await expectRejects([
      ['json', '{bad'],
      [`enum('a')`, 'zz'],
      ['bit(8)', '256'],
      ['bit(64)', '-1'],
      ['bit(8)', 'x'],
      ['point', 'POINT(1 2)'],
      ['boolean', 128],
      ['time', '900:00:00'],
      ['varchar(3) CHARACTER SET latin1', '漢'],
      ['float', '1e+39'],
    ]);
  });

  test('a number means itself in a BIT or an ENUM', async () => {
    const cases = [
      ['bit(8)', '7'],
      ['bit(8)', '00000101'],
      ['bit(1)', 'true'],
      [`enum('2','1')`, 1],
    ];
    const { table } = await loadCases(cases);
    const [row] = await sql(
      `SELECT CONCAT_WS(' ', MAX(c0 + 0), MAX(c1 + 0), MAX(c2 + 0), MAX(c3)) AS stored_values FROM ${table}`,
    );
    expect(row.stored_values).toBe('7 5 1 1');
  });

  test('an id of 0 is kept, and an absent one is generated', async () => {
    await sql('CREATE TABLE numbered (id int AUTO_INCREMENT PRIMARY KEY, name text)');
    completed(await load('numbered', [{ id: 5, name: 'a' }, { name: 'b' }, { id: 0, name: 'c' }]));
    expect(await sql('SELECT id FROM numbered ORDER BY name')).toEqual([{ id: 5 }, { id: 6 }, { id: 0 }]);
  });

  test("an upsert's clash in a second unique index names that column and value", async () => {
    await sql(
      'CREATE TABLE people (id int PRIMARY KEY, mail varchar(9) UNIQUE)',
      `INSERT INTO people VALUES (1, 'm1')`,
    );
    const { errors } = await load(
      'people',
      [
        { id: 2, mail: 'm1' },
        { id: 3, mail: 'm3' },
      ],
      { mode: 'upsert' },
    );
    expect(errors).toEqual([{ field: 'mail', message: expect.stringContaining('"m1" is repeated') }]);
    expect(await sql('SELECT id FROM people ORDER BY id')).toEqual([{ id: 1 }, { id: 3 }]);
  });

  test('a new table merges no keys that differ', async () => {
    const records = ['a', 'a ', 'A', 'é', 'e\u0301'].map((k) => ({ k }));
    const { errors } = completed(await load('made', records, { mode: 'upsert', key: 'k' }));
    const keys = (await sql('SELECT k FROM made')).map(({ k }) => k);
    expect([keys.sort(), errors]).toEqual([records.map(({ k }) => k).sort(), []]);
  });

  test('a table that cannot roll back is refused, also behind a view', async () => {
    const engines = ['MyISAM', 'MEMORY', ...((await isMariaDb()) ? ['Aria'] : [])];
    for (const engine of engines) {
      await sql(
        `CREATE TABLE in_${engine} (id int) ENGINE=${engine}`,
        `CREATE VIEW over_${engine} AS SELECT * FROM in_${engine}`,
      );
      for (const table of [`in_${engine}`, `over_${engine}`]) {
        const { status, exitDescription } = await load(table, [{ id: 1 }]);
        expect([status, exitDescription]).toEqual(['FAILED', expect.stringContaining(`stored by ${engine}`)]);
      }
      expect(await sql(`SELECT * FROM in_${engine}`)).toEqual([]);
    }
  });
});

describe('Column types on SQLite', () => {
  const { sql, load, exportTable, expectWarnings, expectRejects } = importer(sqliteDatabases.create);

  test('whatever an affinity would change is a warning', async () => {
    await expectWarnings([
      ['decimal(30,10)', '12345678901234567.891', '16 digits'],
      ['decimal(30,0)', '9223372036854775807', undefined],
      ['decimal(30,0)', '9223372036854775809', '16 digits'],
      ['string', '007', 'stored as a number'],
      ['string', '7', undefined],
    ]);
  });

  test('a reject names its column and its value', async () => {
    await expectRejects([
      ['integer', '99999999999999999999'],
      ['integer CHECK (c1 > 0)', -5],
      ['text CONSTRAINT short CHECK (length(c2) < 3)', 'long'],
      ['datetime', '2023-02-29 10:00:00'],
      ['datetime', '2024-02-29 25:00:00'],
    ]);
  });

  test('an export warns of bytes and text that an import would take for each other', async () => {
    await sql(
      'CREATE TABLE mixed (t text, b blob, fine blob)',
      `INSERT INTO mixed VALUES (x'00', 'abcd', x'00'), ('a', 1, NULL)`,
    );
    const { warnings } = completed(await exportTable('mixed'));
    expect(warnings).toEqual([expect.stringMatching(/^mixed, t: .*bytes/), expect.stringMatching(/^mixed, b: .*text/)]);
  });

  test('a trigger that rolls the transaction back fails the step with its own words', async () => {
    await sql(
      'CREATE TABLE guarded (id integer)',
      `CREATE TRIGGER guard BEFORE INSERT ON guarded WHEN new.id = 2 BEGIN SELECT RAISE(ROLLBACK, 'no twos'); END`,
    );
    const { status, exitDescription } = await load('guarded', [{ id: 1 }, { id: 2 }, { id: 3 }]);
    expect([status, exitDescription]).toEqual(['FAILED', expect.stringContaining('no twos')]);
    expect(await sql('SELECT * FROM guarded')).toEqual([]);
  });
});
