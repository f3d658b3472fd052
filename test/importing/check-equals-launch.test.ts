import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { describeEachDatabase } from '../support/databases.js';
import { HEADER } from '../support/employees.js';
import { lines, useTableJobs } from '../support/table-jobs.js';
import { importer } from './support.js';

const RUNS = Number(process.env.CHECK_RUNS ?? 4);
const chunkSize = fc.constantFrom(3, 7, 1000);
const key = fc.integer({ min: 1, max: 14 });
const mostly = (good, ...bad) => fc.oneof({ arbitrary: good, weight: 8 }, fc.constantFrom(...bad));
const rowsOf = (cells, delimiter = ',') =>
  fc.array(
    fc.tuple(...cells).map((row) => row.join(delimiter)),
    { minLength: 6, maxLength: 16 },
  );
const property = (arbitraries, predicate, numRuns = RUNS) =>
  fc.assert(fc.asyncProperty(...arbitraries, predicate), { seed: 18, numRuns, endOnFailure: true });

describeEachDatabase('a check and the launch that follows', (databases) => {
  const jobs = useTableJobs(databases);
  let api;
  beforeAll(() => {
    api = importer(jobs.app);
  });

  const tableNames = async () =>
    jobs.sql(
      databases.kind === 'sqlite'
        ? "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY 1"
        : `SELECT table_name FROM information_schema.tables
           WHERE table_schema = ${databases.kind === 'mysql' ? 'DATABASE()' : 'current_schema'} ORDER BY 1`,
    );

  async function expectSameOutcome(job, content, parameters, targets) {
    const state = async () => [
      await tableNames(),
      ...(await Promise.all(targets.map((table) => jobs.sql(`SELECT * FROM ${table} ORDER BY 1, 2`)))),
    ];
    const before = await state();
    const check = await api.check(job, content, parameters);
    expect([check.status, check.exitDescription, check.check]).toEqual(['COMPLETED', '', true]);
    expect(await state()).toEqual(before);

    const launch = await api.launchFrom(check);
    expect([launch.status, launch.exitDescription, launch.check]).toEqual(['COMPLETED', '', false]);
    expect(check.totals).toEqual(launch.totals);
    // The instance is part of some keys, and so of the messages about them.
    const rejectsOf = async (execution) =>
      JSON.parse(JSON.stringify(await api.rejects(execution)).replaceAll(execution.instanceId, 'instance'));
    expect(await rejectsOf(check)).toEqual(await rejectsOf(launch));
    return { check, launch };
  }

  test('agree for employees, down to the items', async () => {
    const cells = [
      key,
      mostly(fc.constant('Ann'), '', 'A,B'),
      fc.constant('Oslo,Cook'),
      mostly(fc.constant(2001), 'soon', 1800),
      fc.constantFrom('', 2005, 1999),
    ];
    await property([rowsOf(cells), chunkSize], async (rows, size) => {
      const csv = lines(HEADER, ...rows);
      const { check, launch } = await expectSameOutcome('import-employees', csv, { chunkSize: size }, ['employee']);
      const itemsOf = async (execution) => (await api.items(execution)).toSorted((a, b) => a.id - b.id);
      expect(await itemsOf(check)).toEqual(await itemsOf(launch));
    });
  });

  test('agree for claims, which are partitioned and go to two tables', async () => {
    const cells = [key, fc.constant('M1'), mostly(fc.constant('2020-01-02'), 'x'), fc.constantFrom('A', 'A,B', '')];
    await property(
      [rowsOf(cells, '|'), chunkSize],
      async (rows, size) => {
        const content = lines('claimId|memberId|serviceDate|serviceCodes', ...rows);
        const targets = ['claim_audit', 'claim_service'];
        const { check } = await expectSameOutcome('import-claims', content, { chunkSize: size }, targets);
        expect(await jobs.app.all(`/executions/${check.id}/files`)).toEqual([]);
      },
      RUNS / 2,
    );
  });

  test('agree for attendance, which is grouped', async () => {
    const cells = [fc.integer({ min: 1, max: 4 }), fc.constant('Ann'), mostly(fc.constant(1), 'x'), fc.constant(0.5)];
    await property(
      [rowsOf(cells), chunkSize],
      async (rows, size) => {
        const csv = lines('studentId,studentName,days,value', ...rows.toSorted());
        await expectSameOutcome('summarize-attendance', csv, { chunkSize: size }, ['attendance_summary']);
      },
      RUNS / 2,
    );
  });

  test('agree for a table with rows, unique keys, references and a CHECK', async () => {
    await jobs.sql(
      'CREATE TABLE team (id integer PRIMARY KEY)',
      'INSERT INTO team VALUES (1), (2)',
      `CREATE TABLE staff (
        id integer PRIMARY KEY, mail varchar(4) UNIQUE, team_id integer, boss_id integer, age integer NOT NULL,
        CONSTRAINT adult CHECK (age >= 18),
        FOREIGN KEY (team_id) REFERENCES team (id), FOREIGN KEY (boss_id) REFERENCES staff (id))`,
    );
    const mail = fc.tuple(fc.constantFrom('m', 'M'), key).map((parts) => parts.join(''));
    const cells = [
      mostly(key, 'x', 2 ** 40),
      mostly(mail, '', 'too long'),
      mostly(fc.constantFrom(1, 2), 3, ''),
      fc.oneof(fc.constant(''), key),
      mostly(fc.constant(30), 5, ''),
    ];
    await property(
      [rowsOf(cells), chunkSize, fc.constantFrom('insert', 'upsert')],
      async (rows, size, mode) => {
        await jobs.sql(
          'UPDATE staff SET boss_id = NULL',
          'DELETE FROM staff',
          "INSERT INTO staff VALUES (1, 'm1', 1, NULL, 40), (2, 'm5', 2, 1, 40), (3, NULL, 2, 1, 40)",
        );
        const csv = lines('id,mail,team_id,boss_id,age', ...rows);
        await expectSameOutcome('import-table', csv, { table: 'staff', mode, chunkSize: size }, ['staff']);
      },
      RUNS * 2,
    );
  });

  test('agree for a table that does not exist yet', async () => {
    let count = 0;
    await property(
      [rowsOf([mostly(key, ''), fc.constantFrom('a', '', 'a,b')]), fc.constantFrom('insert', 'upsert')],
      async (rows, mode) => {
        count++;
        const parameters = { table: `fresh_${count}`, key: 'id', mode, chunkSize: 5 };
        const { check } = await expectSameOutcome('import-table', lines('id,note', ...rows), parameters, []);
        expect(check.warnings.join()).toContain(`would make the new table "fresh_${count}"`);
      },
      RUNS / 2,
    );
  });

  test('a check uses up none of the numbers that a table gives', async () => {
    const id = { sqlite: 'integer PRIMARY KEY AUTOINCREMENT', postgres: 'serial PRIMARY KEY' }[databases.kind];
    await jobs.sql(`CREATE TABLE ticket (id ${id ?? 'integer AUTO_INCREMENT PRIMARY KEY'}, title varchar(9))`);
    await jobs.sql("INSERT INTO ticket (title) VALUES ('first')");
    await expectSameOutcome('import-table', lines('title', 'a', 'b'), { table: 'ticket' }, ['ticket']);
    expect((await jobs.values('ticket')).map(([number]) => Number(number))).toEqual([1, 2, 3]);
  });

  test('a check says that it has not run the triggers', async () => {
    await jobs.sql('CREATE TABLE watched (id integer PRIMARY KEY)', 'CREATE TABLE seen (id integer)');
    const copy = 'INSERT INTO seen VALUES (NEW.id)';
    const trigger = 'CREATE TRIGGER watch AFTER INSERT ON watched FOR EACH ROW';
    await jobs.sql(
      ...{
        sqlite: [`${trigger} BEGIN ${copy}; END`],
        mysql: [`${trigger} ${copy}`],
        postgres: [
          `CREATE FUNCTION watch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${copy}; RETURN NEW; END $$`,
          `${trigger} EXECUTE FUNCTION watch()`,
        ],
      }[databases.kind],
    );
    const check = await api.check('import-table', lines('id', 1), { table: 'watched' });
    expect(check.warnings).toEqual(["Not checked: watched's triggers."]);
    expect(await jobs.sql('SELECT * FROM seen')).toEqual([]);
  });
});
