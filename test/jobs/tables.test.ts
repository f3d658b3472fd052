import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { completed, connect, filesOf } from '../sql/support.js';
import { startApp } from '../support/app.js';
import { describeEachDatabase, query, sqliteDatabases } from '../support/databases.js';

const ORDERS = readFileSync('samples/orders.csv', 'utf8');
const [HEADER, ...LINES] = ORDERS.trim().split('\n');
const csv = (...lines) => `${lines.join('\n')}\n`;

describeEachDatabase('The table jobs', ({ kind, create }) => {
  let app, db;
  const importTable = (content, parameters, options?) => app.launch('import-table', content, parameters, options);
  const exported = async (parameters, job = 'export-table') =>
    filesOf(app, completed(await app.launch(job, undefined, parameters)));

  beforeAll(async () => {
    const url = await create();
    if (kind === 'mysql') await query(url, 'ALTER DATABASE CHARACTER SET utf8mb4');
    app = await startApp({ DATABASE_URL: url, DATA_SOURCES: `archive=${await sqliteDatabases.create()}` });
    db = await connect(url);
    completed(await importTable(ORDERS, { table: 'orders' }));
  });

  test('a file goes into a new table of text, and comes out as it was', async () => {
    expect(await exported({ table: 'orders' })).toEqual({ 'orders.csv': ORDERS });
    const odd = csv('name,2004,"a ""b"" `c`; --",constructor', ' Łódź 😀 ,007,"x\ny",1.50');
    completed(await importTable(odd, { table: 'odd.name; --', dataSource: 'archive' }));
    completed(await importTable(odd, { table: 'odd.name; --' }));
    for (const dataSource of ['archive', undefined]) {
      expect(Object.values(await exported({ table: 'odd.name; --', dataSource }))).toEqual([odd]);
    }
  });

  test('a new table takes its columns from a lone header, or from all records of JSON', async () => {
    completed(await importTable('b,a,a\n', { table: 'lone' }));
    expect(await exported({ table: 'lone' })).toEqual({ 'lone.csv': 'b,a,a_2\n' });
    completed(
      await importTable('[{"a":5},{"b":[true],"a":12345678901234567890}]', { table: 'loose' }, { name: 'a.json' }),
    );
    expect(await exported({ table: 'loose' })).toEqual({
      'loose.csv': csv('a,b', '5,', '12345678901234567890,[true]'),
    });
  });

  test('cells are converted to the types of a table, and bad rows rejected', async () => {
    const [time, bytes] = {
      sqlite: ['datetime', 'blob'],
      postgres: ['timestamp', 'bytea'],
      mysql: ['datetime(6)', 'blob'],
    }[kind];
    await db.sql(
      `CREATE TABLE typed (id bigint PRIMARY KEY, price decimal(12,2), ok boolean, day date, at ${time}, n integer NOT NULL DEFAULT 7, data ${bytes})`,
    );
    const file = csv(
      'ID;Price;ok;day;at;n;data',
      '9007199254740993;1.234,56;yes;31.01.2026;2026-01-31T10:00:00.123456;;AP8=',
      '2;;no;;;3;',
      '3;cheap;no;;;3;',
      '2;1,5;no;;;3;',
    );
    const execution = completed(await importTable(file, { table: 'typed' }));
    expect(await app.all(`/executions/${execution.id}/rejects`)).toMatchObject([
      { line: 4, errors: [{ field: 'price', message: '"cheap" is not a number' }] },
      { line: 5, errors: [{ field: 'id', message: '2 is repeated: typed already has a row with it' }] },
    ]);
    const [yes, no] = kind === 'postgres' ? [true, false] : [1, 0];
    expect(await db.rows('typed')).toEqual([
      { id: 2, price: null, ok: no, day: null, at: null, n: 3, data: null },
      {
        id: 9007199254740993n,
        price: kind === 'sqlite' ? 1234.56 : '1234.56',
        ok: yes,
        day: '2026-01-31',
        at: expect.stringMatching(/^2026-01-31.10:00:00.123456$/),
        n: 7,
        data: Buffer.from([0, 255]),
      },
    ]);

    const before = await db.rows('typed');
    for (const to of ['csv', 'json', 'xml']) {
      const [[name, content]] = Object.entries(await exported({ table: 'typed', to }));
      await db.sql('DELETE FROM typed');
      completed(await importTable(content, { table: 'typed' }, { name }));
      expect(await db.rows('typed')).toEqual(before);
    }
  });

  test('an upsert changes the columns that the file has', async () => {
    const parameters = { table: 'prices', mode: 'upsert', key: 'code' };
    completed(await importTable(csv('code,name,price', 'a,Apple,1', 'b,Bread,2', 'a,Apricot,3'), parameters));
    completed(await importTable(csv('code,price', 'b,5', 'c,6'), parameters));
    expect(await exported({ table: 'prices' })).toEqual({
      'prices.csv': csv('code,name,price', 'a,Apricot,3', 'b,Bread,5', 'c,,6'),
    });
  });

  test('an unknown SFTP target fails an export before it is written', async () => {
    const execution = await app.launch('export-table', undefined, { table: 'orders', deliverTo: ['bank'] });
    expect(execution).toMatchObject({ status: 'FAILED', totals: { written: 0 } });
    expect(execution.exitDescription).toContain('There is no SFTP target "bank"');
  });

  test('an export is split, named, encoded and given a footer', async () => {
    const parameters = {
      table: 'orders',
      splitBy: 'region',
      fileName: '{table}-{value}.{to}',
      footer: 'rows: {count}',
    };
    expect(await exported(parameters)).toEqual({
      'orders-north.csv': csv(HEADER, LINES[0], LINES[2], 'rows: 2'),
      'orders-south.csv': csv(HEADER, LINES[1], 'rows: 1'),
      'orders-(empty).csv': csv(HEADER, LINES[3], 'rows: 1'),
    });
    await db.sql(
      `CREATE VIEW south AS SELECT id, customer FROM orders WHERE id = '2'`,
      'CREATE TABLE bare (b integer, a integer)',
    );
    const execution = await app.launch('export-table', undefined, {
      table: 'south',
      delimiter: 'tab',
      encoding: 'iso-8859-1',
    });
    expect(await filesOf(app, execution, 'latin1')).toEqual({ 'south.csv': csv('id\tcustomer', '2\tCafé Lumière') });
    expect(await exported({ table: 'bare' })).toEqual({ 'bare.csv': 'b,a\n' });
    expect(Object.keys(await exported({ table: 'orders', to: 'xlsx' }))).toEqual(['orders.xlsx']);
  });

  test('export-by-date writes a file for each day, and one for rows without', async () => {
    expect(await exported({ table: 'orders', dateColumn: 'orderedOn' }, 'export-by-date')).toEqual({
      '2026-01-05.csv': csv(HEADER, LINES[0], LINES[1]),
      '2026-01-06.csv': csv(HEADER, LINES[2]),
      'undated.csv': csv(HEADER, LINES[3]),
    });
    await db.sql('CREATE TABLE no_days (d date)');
    expect(await exported({ table: 'no_days', dateColumn: 'd' }, 'export-by-date')).toEqual({});
  });

  test("names are checked against the catalog, and the repository's tables are refused", async () => {
    for (const table of ['chunkwise_job_execution', 'CHUNKWISE_work', 'a\0']) {
      await app.http.post('/jobs/export-table/executions').send({ parameters: { table } }).expect(400);
      await app.http
        .post('/jobs/import-table/executions')
        .field({ table })
        .attach('file', Buffer.from(ORDERS), 'a.csv')
        .expect(400);
    }
    await app.http
      .post('/jobs/export-table/executions')
      .send({ parameters: { table: 'orders', to: 'json', footer: 'x' } })
      .expect(400);
    const noTables = [
      'orders; DROP TABLE orders',
      '"chunkwise_work"',
      'public.chunkwise_work',
      'bätch_work',
      'sqlite_master',
      'pg_authid',
      'mysql.user',
    ];
    for (const [parameters, cause] of [
      ...noTables.map((table) => [{ table }, 'There is no table or view']),
      [{ table: 'orders', splitBy: 'nope' }, 'orders has no column "nope"'],
      [{ table: 'orders', dataSource: 'sqlite:other.db' }, 'Configured: archive.'],
    ]) {
      expect(await app.launch('export-table', undefined, parameters)).toMatchObject({
        status: 'FAILED',
        exitDescription: expect.stringContaining(cause),
      });
    }
    expect((await importTable(csv('x'.repeat(64), 'a'), { table: 'long' })).exitDescription).toContain(
      '63 bytes at most',
    );
  });
});

test('the table jobs are for admins', async () => {
  const { http } = await startApp({ API_KEYS: 'ann:user:secret-of-ann' });
  for (const job of ['import-table', 'export-table', 'export-by-date']) {
    await http
      .post(`/jobs/${job}/executions`)
      .auth('secret-of-ann', { type: 'bearer' })
      .send({ parameters: { table: 'a' } })
      .expect(403);
  }
});
