import { beforeAll, expect, test } from 'vitest';
import { job } from '../../src/index.js';
import { Retention } from '../../src/launch/retention/retention.js';
import { recordedUndo, tableWriter } from '../../src/sql.js';
import { completed, connect, range } from '../sql/support.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, describeOnMysql8 } from '../support/databases.js';
import { employeeRow, employeesCsv } from '../support/employees.js';
import { lines, useTableJobs } from '../support/table-jobs.js';
import { followUpsOf, totals } from './follow-ups.js';

const NUMBERED = {
  sqlite: 'integer PRIMARY KEY',
  postgres: 'integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY',
  mysql: 'integer AUTO_INCREMENT PRIMARY KEY',
};

const COLUMNS = '(id integer PRIMARY KEY, name text)';

/** Tables that take a row whose key is there already, without an error. */
const LENIENT_TABLES = {
  sqlite: {
    ignoring: ['CREATE TABLE ignoring (id integer PRIMARY KEY ON CONFLICT IGNORE, name text)'],
    replacing: ['CREATE TABLE replacing (id integer PRIMARY KEY ON CONFLICT REPLACE, name text)'],
    triggered: [
      `CREATE TABLE triggered ${COLUMNS}`,
      'CREATE TRIGGER once BEFORE INSERT ON triggered WHEN NEW.id IN (SELECT id FROM triggered) BEGIN SELECT RAISE(IGNORE); END',
    ],
  },
  postgres: {
    ruled: [
      `CREATE TABLE ruled ${COLUMNS}`,
      'CREATE RULE once AS ON INSERT TO ruled WHERE NEW.id IN (SELECT id FROM ruled) DO INSTEAD NOTHING',
    ],
    triggered: [
      `CREATE TABLE triggered ${COLUMNS}`,
      `CREATE FUNCTION once() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        UPDATE triggered SET name = NEW.name WHERE id = NEW.id; IF FOUND THEN RETURN NULL; END IF; RETURN NEW; END $$`,
      'CREATE TRIGGER once BEFORE INSERT ON triggered FOR EACH ROW EXECUTE FUNCTION once()',
    ],
  },
};

describeEachDatabase('An undo', testUndo);
describeOnMysql8('An undo', testUndo);

function testUndo(databases) {
  let otherUrl, api;
  const jobs = useTableJobs(databases, async () => {
    otherUrl = await databases.create();
    return { DATA_SOURCES: `other=${otherUrl},alias=${otherUrl}` };
  });
  beforeAll(() => {
    api = followUpsOf(jobs.app);
  });
  const load = async (file, parameters) => completed(await jobs.tryImport(file, { undoable: true, ...parameters }));
  const rowsOf = async (table) => (await jobs.values(table)).map((row) => row.join()).sort();
  const reasonsOf = async (undo) =>
    (await api.rejects(undo)).map(({ raw, errors }) => `${raw} ${errors[0].message}`).sort();
  const journalsOf = async ({ instanceId }, { database } = jobs.db) => {
    const names = await database.dialect.catalog.listTables(database.dataSource.manager, undefined);
    return names.filter((name) => name.includes(instanceId));
  };

  test("of employees takes back the launch and its corrections, but no changed row and no other launch's", async () => {
    const file = employeesCsv(
      ...[1, 2, 3].map((id) => employeeRow(id)),
      '4,Bo,York,Clerk,soon,',
      employeeRow(1, 'Twin'),
      employeeRow(5, 'a\0b'),
    );
    const other = await jobs.app.launch('import-employees', file);
    const launch = await jobs.app.launch('import-employees', file, { chunkSize: 2 });
    await api.correct(launch, employeesCsv('4,Bo,York,Clerk,2002,'));
    await jobs.sql(`UPDATE employee SET name = 'name 2' WHERE id = '2' AND "instanceId" = '${launch.instanceId}'`);
    const undo = await api.undo(launch);
    expect(undo).toMatchObject({ undoes: launch.id, totals: totals(launch.totals.written, 0, 1) });
    expect(await reasonsOf(undo)).toEqual([expect.stringMatching(/name 2.* has changed/)]);
    expect((await api.items(launch)).map(({ name }) => name)).toEqual(['name 2']);
    expect(await api.items(other)).toHaveLength(other.totals.written);
  });

  test('takes back what a failed launch had committed, which can then not go on', async () => {
    const file = employeesCsv(...[1, 2, 3].map((id) => employeeRow(id)), '4,Bo,York,Clerk,soon,');
    const launch = await jobs.app.launch('import-employees', file, { chunkSize: 2, skipLimit: 0 });
    expect((await api.undo(launch)).totals).toEqual(totals(2));
    expect((await api.post(launch.id, 'restart').expect(409)).body.detail).toMatch(/has been undone/);
  });

  test('restores upserted rows, deletes new ones, and reports those that it leaves alone', async () => {
    await jobs.sql(
      'CREATE TABLE stock (shop varchar(9), sku integer, amount integer, note varchar(9), PRIMARY KEY (shop, sku))',
      `INSERT INTO stock VALUES ${range(5).map((sku) => `('a', ${sku}, 0, 'old')`)}`,
    );
    const file = lines(
      'shop,sku,amount',
      'a,1,1',
      'a,1,2',
      'a,2,1',
      'a,3,1',
      'a,1,3',
      'a,4,x',
      'b,1,1',
      'b,2,1',
      'b,3,1',
      'b,1,2',
    );
    const launch = await load(file, { table: 'stock', mode: 'upsert', chunkSize: 3 });
    await jobs.sql(
      `UPDATE stock SET note = 'OLD' WHERE sku IN (2, 3)`,
      `DELETE FROM stock WHERE shop = 'b' AND sku = 3`,
    );
    await api.correct(launch, lines('shop,sku,amount', 'a,4,1', 'a,3,7', 'c,1,1'));
    const undo = await api.undo(launch);
    expect(undo.totals).toEqual(totals(5, 0, 3));
    expect(await rowsOf('stock')).toEqual([
      'a,1,0,old',
      'a,2,1,OLD',
      'a,3,1,OLD',
      'a,4,0,old',
      'a,5,0,old',
      'b,2,1,OLD',
    ]);
    expect(await reasonsOf(undo)).toEqual([
      '{"shop":"a","sku":2} this row of stock has changed since it was loaded, and was left alone',
      '{"shop":"b","sku":2} this row of stock has changed since it was loaded, and was left alone',
      '{"shop":"b","sku":3} this row of stock has been deleted since it was loaded, and was left alone',
    ]);
    expect(await journalsOf(launch)).toEqual([]);
  });

  test('finds rows whose keys the database made, and keeps the row that a reject clashed with', async () => {
    await jobs.sql(
      `CREATE TABLE member (id ${NUMBERED[databases.kind]}, mail varchar(20) UNIQUE, city varchar(9))`,
      `INSERT INTO member (mail, city) VALUES ('old', 'Rome'), (NULL, 'Oslo')`,
    );
    const before = await rowsOf('member');
    const inserts = await load(lines('id,mail,city', ',a,X', ',,Oslo', ',old,Rome', '50,b,Y', '1,c,Z'), {
      table: 'member',
    });
    expect((await api.rejects(inserts)).map(({ line }) => line)).toEqual([4, 6]);
    const byMail = await load(lines('mail,city', 'a,Y', 'new,Y', ',Y'), {
      table: 'member',
      mode: 'upsert',
      key: 'mail',
    });
    expect((await api.rejects(byMail))[0].errors).toEqual([
      { field: 'mail', message: 'is needed to find the row in an undo' },
    ]);
    const { body: check } = await api.post(byMail.id, 'check').expect(202);
    expect([check.totals, await reasonsOf(check)]).toEqual([byMail.totals, await reasonsOf(byMail)]);
    const byId = await load(lines('id,mail,city', '1,old,Bern', ',newer,Y'), { table: 'member', mode: 'upsert' });
    expect((await api.undo(byId)).totals).toEqual(totals(2));
    expect((await api.undo(byMail)).totals).toEqual(totals(2));
    expect((await api.undo(inserts)).totals).toEqual(totals(3));
    expect(await rowsOf('member')).toEqual(before);
  });

  if (databases.kind !== 'mysql')
    test('keeps the row that was there when a table lets its key pass', async () => {
      for (const [table, statements] of Object.entries(LENIENT_TABLES[databases.kind])) {
        await jobs.sql(...statements, `INSERT INTO ${table} VALUES (1, 'old')`);
        await api.undo(await load(lines('id,name', '1,new', '2,new'), { table }));
        expect([table, await rowsOf(table)]).toEqual([table, ['1,old']]);
      }
    });

  if (databases.kind === 'postgres')
    test('keeps the rows of a table that inherits', async () => {
      await jobs.sql(
        'CREATE TABLE elder (id integer PRIMARY KEY)',
        'CREATE TABLE heir () INHERITS (elder)',
        'INSERT INTO heir VALUES (1)',
      );
      const launch = await load(lines('id', '1', '2'), { table: 'elder' });
      expect(await reasonsOf(launch)).toEqual([expect.stringMatching(/^1 fits several rows/)]);
      await api.undo(launch);
      expect(await rowsOf('elder')).toEqual(['1']);
    });

  test('tells long keys apart that are one float', async () => {
    const [kept, ...loaded] = ['900719925474099200', '900719925474099201', '900719925474099202'];
    for (const [table, type] of [
      ['whole', 'bigint'],
      ['exact', 'decimal(20, 0)'],
    ]) {
      await jobs.sql(
        `CREATE TABLE ${table} (id ${type} PRIMARY KEY, name varchar(9))`,
        `INSERT INTO ${table} VALUES (${kept}, 'old')`,
      );
      const launch = await load(lines('id,name', ...loaded.map((id) => `${id},new`)), { table });
      expect((await api.undo(launch)).totals).toEqual(totals(2));
      expect(await rowsOf(table)).toEqual([expect.stringMatching(/,old$/)]);
    }
  });

  test('and a correction cannot be sent elsewhere by a restart', async () => {
    await jobs.sql('CREATE TABLE shelf (id integer PRIMARY KEY)');
    const launch = await load(lines('id', '1', 'x'), { table: 'shelf' });
    const restart = ({ id }, parameters) => api.post(id, 'restart').send({ parameters });
    const rows = [{ id: '2' }, { id: 'y' }];
    const { body: correction } = await api.post(launch.id, 'corrections').send({ rows, parameters: { skipLimit: 0 } });
    expect((await restart(correction, { undoable: false }).expect(400)).body.detail).toMatch(
      /cannot change "undoable"/,
    );
    completed((await restart(correction, { table: 'shelf', skipLimit: 1 }).expect(202)).body);

    await jobs.sql('ALTER TABLE shelf RENAME TO moved');
    const { body: undo } = await api.post(launch.id, 'undo');
    expect((await restart(undo, { dataSource: 'other' }).expect(400)).body.detail).toMatch(
      /cannot change "dataSource"/,
    );
    await jobs.sql('ALTER TABLE moved RENAME TO shelf');
    expect((await restart(undo, {}).expect(202)).body.totals).toEqual(totals(2));
  });

  test('takes one row for each that was loaded from a table without a key', async () => {
    const file = lines('name,note', 'a,', 'a,', 'A,""', 'b,1', ...range(25).map(() => 'many,'));
    const first = await load(file, { table: 'keyless' });
    const afterFirst = await rowsOf('keyless');
    const second = await load(`${file}c,1\n`, { table: 'keyless' });
    await jobs.sql(`UPDATE keyless SET note = '1 ' WHERE name = 'c'`);
    expect((await api.undo(second)).totals).toEqual(totals(29, 0, 1));
    expect(await rowsOf('keyless')).toEqual([...afterFirst, 'c,1 '].sort());
    await api.undo(first);
    expect(await rowsOf('keyless')).toEqual(['c,1 ']);
  });

  test('follows references among the rows, and never cascades or breaks a rule', async () => {
    await jobs.sql(
      'CREATE TABLE staff (id integer PRIMARY KEY, boss integer, desk integer UNIQUE, FOREIGN KEY (boss) REFERENCES staff (id))',
      'CREATE TABLE badge (owner integer, FOREIGN KEY (owner) REFERENCES staff (id) ON DELETE CASCADE)',
      'INSERT INTO staff VALUES (8, NULL, 1)',
    );
    const file = lines('id,boss,desk', '1,2,', '2,3,', '3,,', '4,1,', '5,6,', '6,,', '8,,2');
    const launch = await load(file, { table: 'staff', mode: 'upsert', chunkSize: 3 });
    await jobs.sql('INSERT INTO badge VALUES (5)', 'INSERT INTO staff VALUES (9, NULL, 1)');
    const undo = await api.undo(launch);
    expect(await rowsOf('staff')).toEqual(['5,6,', '6,,', '8,,2', '9,,1']);
    expect(await rowsOf('badge')).toEqual(['5']);
    expect(await reasonsOf(undo)).toEqual([
      expect.stringMatching(/"id":5.* referred to by a row of badge/),
      expect.stringMatching(/"id":6.* referred to by a row of staff/),
      expect.stringMatching(/"id":8.* cannot be taken back/),
    ]);
  });

  test("of a job of one's own takes its tables back in reverse, with its partitions, updates and databases", async () => {
    const db = await connect(await databases.create());
    const other = await connect(otherUrl);
    await other.sql('CREATE TABLE fan (id integer PRIMARY KEY)');
    await db.sql(
      'CREATE TABLE team (id integer PRIMARY KEY, name varchar(9))',
      'CREATE TABLE player (id integer PRIMARY KEY, team integer, FOREIGN KEY (team) REFERENCES team (id))',
      `INSERT INTO team VALUES (0, 'old')`,
    );
    const into = (table, options?) => () => tableWriter(table, { undoable: true, ...options });
    const definition = job('teams')
      .step('teams', (step) => step.read(() => range(3).map((id) => ({ id }))).write(into('team')))
      .step('names', (step) =>
        step
          .read(() => [0, 1, 7].map((id) => ({ id, name: 'new' })))
          .write(into('team', { mode: 'update', ifMissing: 'ignore' })),
      )
      .step('players', (step) =>
        step
          .partition([1, 2, 3])
          .read(({ partition }) => [{ id: partition, team: partition }])
          .write(into('player')),
      )
      .step('fans', (step) => step.read(() => [{ id: 1 }]).write(into('fan', { dataSource: 'other' })))
      .undo(recordedUndo());
    const { run, operator } = await startJobs([definition], { databaseUrl: db.url, dataSources: { other: otherUrl } });
    const { id } = completed(await run('teams'));
    expect(completed(await operator.wait((await operator.undo(id)).id)).totals).toEqual(totals(8));
    expect(await other.rows('fan')).toEqual([]);
    await other.sql('DROP TABLE fan');
    expect([await db.rows('team'), await db.rows('player')]).toEqual([[{ id: 0, name: 'old' }], []]);
  });

  test('works in another database, whose records go when the launch is deleted', async () => {
    const other = await connect(otherUrl);
    const parameters = { table: 'away', dataSource: 'other', key: 'select', mode: 'upsert' };
    const first = await load(lines('select,a:b', '1,x'), parameters);
    await api.undo(await load(lines('select,a:b', '1,y', '2,y'), parameters));
    expect(await other.rows('away')).toEqual([{ select: '1', 'a:b': 'x' }]);
    expect(await journalsOf(first, other)).toHaveLength(2);
    await jobs.app.http.delete(`/executions/${first.id}`).expect(204);
    await jobs.app.app.get(Retention).finishDeletionsBefore(Date.now() + 1);
    expect(await journalsOf(first, other)).toEqual([]);
    const { body } = await jobs.app.http.get('/tables?dataSource=other').expect(200);
    expect(body).toMatchObject({ items: [{ name: 'away' }], next: null, dataSources: ['other', 'alias'] });
  });

  test('takes back every table and database that restarts have sent the launch to', async () => {
    const other = await connect(otherUrl);
    const tables = ['CREATE TABLE roam (id integer PRIMARY KEY)', 'CREATE TABLE rove (id integer PRIMARY KEY)'];
    await jobs.sql(...tables);
    await other.sql(...tables);
    const file = lines('id', 1, 'x', 2, 'x', 3, 'x', 4);
    let launch = await jobs.tryImport(file, { table: 'roam', undoable: true, chunkSize: 1, skipLimit: 0 });
    for (const [index, changes] of [{ dataSource: 'other' }, { dataSource: 'alias' }, { table: 'rove' }].entries()) {
      const parameters = { ...changes, skipLimit: index + 1 };
      launch = (await api.post(launch.id, 'restart').send({ parameters }).expect(202)).body;
    }
    const allRows = async () => [await jobs.db.rows('roam'), await other.rows('roam'), await other.rows('rove')];
    expect(await allRows()).toEqual([[{ id: 1 }], [{ id: 2 }, { id: 3 }], [{ id: 4 }]]);
    expect(await api.undo(launch)).toMatchObject({ totals: totals(4), warnings: [] });
    expect(await allRows()).toEqual([[], [], []]);
    expect([await journalsOf(launch), await journalsOf(launch, other)]).toEqual([[], []]);
  });

  test('fails if its records are gone', async () => {
    const launch = await load(lines('id', 1), { table: 'lost', dataSource: 'other' });
    const other = await connect(otherUrl);
    await other.sql(...(await journalsOf(launch, other)).map((name) => `DROP TABLE ${name}`));
    expect((await api.post(launch.id, 'undo')).body).toMatchObject({
      status: 'FAILED',
      exitDescription: expect.stringContaining('undo of lost are no longer in the data source "other"'),
    });
  });
}
