import { expect, test } from 'vitest';
import { completed } from '../sql/support.js';
import { describeEachDatabase } from '../support/databases.js';
import { lines, useTableJobs } from '../support/table-jobs.js';

/** Each column's cells, and the kind that they give. */
const COLUMNS = {
  id: ['1', '-20', '9007199254740993', 'integer'],
  price: ['1.5', '', '20', 'decimal'],
  active: ['true', 'FALSE', '', 'boolean'],
  born: ['2020-02-29', '1900-01-01', '', 'date'],
  hired: ['03/04/2020', '25/12/2021', '', 'date'],
  seen: ['2020-01-01 10:00:00.123456', '2020-01-01T00:00', '2020-01-01', 'timestamp'],
  zip: ['10115', '01067', '80331', 'text'],
  phone: ['+4930', '4930', '', 'text'],
  card: ['1', '12345678901234567890', '', 'text'],
  exact: ['0.1234567890123456', '1', '', 'text'],
  vague: ['03/04/2020', '01/02/2020', '', 'text'],
  grouped: ['"1,250"', '"2,500"', '', 'text'],
  unreal: ['2021-02-30', '2020-01-01', '', 'text'],
  late: ['1', '2', 'n/a', 'text'],
  blank: ['', '', '', 'text'],
};
const FILE = lines(
  Object.keys(COLUMNS).join(),
  ...[0, 1, 2].map((row) =>
    Object.values(COLUMNS)
      .map((cells) => cells[row])
      .join(),
  ),
);

describeEachDatabase('A new table', (databases) => {
  const jobs = useTableJobs(databases);
  const tableNames = async () => (await jobs.app.all('/tables', 2)).map(({ name }) => name);
  const kindsOf = async (name) => (await jobs.db.database.findTable({ name })).columns.map(({ kind }) => kind);

  test('gets the types that hold all its values, which a check shows before it is made', async () => {
    const { http } = jobs.app;
    const post = (path) => http.post(path).set('Prefer', 'wait=100');
    const fields = { table: 'typed', types: 'infer', key: 'id', undoable: true };
    const { body: check } = await post('/jobs/import-table/checks')
      .field(fields)
      .attach('file', Buffer.from(FILE), 'a.csv');
    expect(completed(check).warnings.join('\n')).toMatch(
      /would make the new table "typed"[^]*id bigint.*, price .*zip text/,
    );
    expect(await tableNames()).not.toContain('typed');

    const { body: launch } = await post(`/executions/${check.id}/launch`);
    expect(completed(launch).totals.written).toBe(3);
    expect(launch.warnings).toEqual(check.warnings.map((text) => text.replace('A launch would make', 'Made')));
    expect(await kindsOf('typed')).toEqual(Object.values(COLUMNS).map((cells) => cells[3]));
    const rows = await jobs.db.rows('typed');
    expect(rows.map(({ id, zip, hired }) => [id, zip, hired])).toEqual([
      [-20, '01067', '2021-12-25'],
      [1, '10115', '2020-04-03'],
      [9007199254740993n, '80331', null],
    ]);
    expect(await tableNames()).toContain('typed');
    expect((await tableNames()).join()).not.toContain('chunkwise');
  });

  test('gets them from JSON and workbooks, and with a decimal comma', async () => {
    const json =
      '[{"n": 1, "x": 1.25, "b": true, "at": "2020-01-01T10:00:00+02:00", "o": {"a": 1}}, {"n": 2, "z": "007"}]';
    await jobs.load(json, { table: 'from_json', types: 'infer' }, 'a.json');
    const instant = databases.kind === 'postgres' ? 'timestamptz' : 'timestamp';
    expect(await kindsOf('from_json')).toEqual(['integer', 'decimal', 'boolean', instant, 'text', 'text']);
    expect((await jobs.db.rows('from_json'))[0].o).toBe('{"a":1}');

    await jobs.load(lines('price;day;zip', '1,5;2020-01-31;007', '2,250;2020-02-01;1'), {
      table: 'comma',
      types: 'infer',
    });
    expect((await jobs.values('comma')).map(([price]) => Number(price))).toEqual([1.5, 2.25]);
    const { bytes } = await jobs.save({ table: 'comma', to: 'xlsx' });
    await jobs.load(bytes, { table: 'from_xlsx', types: 'infer' }, 'a.xlsx');
    expect(await kindsOf('from_xlsx')).toEqual(['decimal', 'date', 'text']);
  });

  test('is not made with create=false, and a list refuses an unknown place', async () => {
    const { status, exitDescription } = await jobs.tryImport(FILE, { table: 'absent', create: false });
    expect([status, exitDescription]).toEqual([
      'FAILED',
      expect.stringContaining('no table "absent", and create is false'),
    ]);
    expect(await tableNames()).not.toContain('absent');
    await jobs.app.http.get('/tables?dataSource=nowhere').expect(404);
    await jobs.app.http.get('/tables?schema=pg_catalog').expect(404);
  });
});
