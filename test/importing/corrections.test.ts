import { IsString } from 'class-validator';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { fileReader } from '../../src/files.js';
import { job, JobOperator, RecordError } from '../../src/index.js';
import { Deletions } from '../../src/repository/deletions.js';
import { completed } from '../sql/support.js';
import { startApp, startJobs } from '../support/app.js';
import { describeEachDatabase } from '../support/databases.js';
import { employeeRow, employeesCsv, HEADER } from '../support/employees.js';
import { lines, useTableJobs } from '../support/table-jobs.js';
import { followUpsOf, totals } from './follow-ups.js';

const EMPLOYEES = employeesCsv(
  employeeRow(1),
  '2,Bo,York,Clerk,soon,',
  '3,=Cy,Hull,Cook,later,',
  '1,Twin,Bath,Nurse,2003,',
  '5,Eve,Rome,Cook,2005,2001',
);

describeEachDatabase('Corrections', (databases) => {
  const jobs = useTableJobs(databases);
  let api;
  beforeAll(() => {
    api = followUpsOf(jobs.app);
  });
  const marksOf = async (execution) => (await api.rejects(execution)).map(({ correctedBy }) => correctedBy);

  test('join their launch, mark its rejects, and are written once however often they are sent', async () => {
    const launch = completed(await jobs.app.launch('import-employees', EMPLOYEES));
    const partly = (await api.download(launch)).replace('soon', '2002').replace('later', '2003');
    const first = await api.correct(launch, partly);
    expect(first).toMatchObject({ corrects: launch.id, undoes: null, totals: totals(2, 0, 2) });
    expect(await marksOf(launch)).toEqual([first.id, first.id, null, null]);
    expect((await api.rejects(first))[0].errors[0].message).toMatch(/is repeated/);
    expect(await api.download(launch, { corrected: false })).not.toContain('York');

    expect((await api.correct(launch, partly)).totals).toEqual(totals(0, 2, 2));
    const last = await api.correct(first, partly.replace('1,Twin', '4,Twin').replace('2005,2001', '2000,2001'));
    expect(last).toMatchObject({ corrects: launch.id, totals: totals(2, 2) });
    expect(await marksOf(launch)).toEqual([first.id, first.id, last.id, last.id]);
    expect(await marksOf(first)).toEqual([last.id, last.id]);
    const items = await api.items(launch);
    expect(items.map(({ name }) => name)).toEqual(['Name 1', 'Bo', '=Cy', 'Twin', 'Eve']);
    expect(await api.items(last)).toEqual(items);
  });

  test('take JSON rows, which count as the same rows of a download', async () => {
    const launch = completed(await jobs.app.launch('import-employees', EMPLOYEES));
    const row = { id: '2', name: 'Bo', city: 'York', designation: 'Clerk', joiningYear: 2002, terminationYear: null };
    const { id } = await api.correct(launch, [row]);
    expect(await marksOf(launch)).toEqual([id, null, null, null]);
    expect((await api.correct(launch, { rows: [{ ...row, joiningYear: '2002' }] })).totals).toEqual(totals(0, 1));
    const download = (await api.download(launch)).replace('soon', '2002');
    expect((await api.correct(launch, download)).totals).toEqual(totals(0, 1, 3));
  });

  test('count identical rows in a table without a key, also when requests come at once', async () => {
    await jobs.sql('CREATE TABLE visit (place varchar(20), guests integer)');
    const file = lines('place,guests', 'a,x', 'a,x', 'a,x', 'b,y');
    const launch = completed(await jobs.tryImport(file, { table: 'visit', chunkSize: 1 }));
    const twoOfThree = (await api.download(launch)).replace('a,x', 'a,1').replace('a,x', 'a,1');
    await Promise.all([1, 2, 3].map(() => api.correct(launch, twoOfThree)));
    expect((await jobs.values('visit')).join(' ')).toBe('a,1 a,1');
    expect((await api.correct(launch, twoOfThree.replace('a,x', 'a,1'))).totals).toEqual(totals(1, 2, 1));
    expect((await jobs.values('visit')).join(' ')).toBe('a,1 a,1 a,1');
    expect((await marksOf(launch)).map(Boolean)).toEqual([true, true, true, false]);
  });

  test('keep their launch from a deletion that has already found it free to go', async () => {
    await jobs.sql('CREATE TABLE raced (id integer)');
    const launch = completed(await jobs.tryImport(lines('id', 'x'), { table: 'raced' }));
    const { begin } = Deletions.prototype;
    let correction;
    const spy = vi.spyOn(Deletions.prototype, 'begin').mockImplementationOnce(async function (...args) {
      ({ body: correction } = await api
        .post(launch.id, 'corrections')
        .send({ rows: [{ id: 'y' }], parameters: { skipLimit: 0 } }));
      return begin.apply(this, args);
    });
    onTestFinished(() => spy.mockRestore());
    const { body } = await jobs.app.http.delete(`/executions/${launch.id}`).expect(409);
    expect(body.detail).toContain(`its correction ${correction.id} can go on`);
    await api.post(correction.id, 'abandon').expect(202);
    await jobs.app.http.delete(`/executions/${launch.id}`).expect(204);
  });

  test('are refused when their launch is deleted while they are received', async () => {
    const launch = completed(await jobs.app.launch('import-employees', EMPLOYEES));
    const operator = jobs.app.app.get(JobOperator);
    async function* content() {
      await operator.delete(launch.id);
      yield Buffer.from(EMPLOYEES);
    }
    const correction = operator.correct(launch.id, { file: { name: 'a.csv', content: content() } });
    await expect(correction).rejects.toThrow('The launch has been deleted.');
  });

  test("keep a file's own column named error", async () => {
    await jobs.sql('CREATE TABLE fault (code integer, error varchar(99))');
    const launch = completed(await jobs.tryImport(lines('code,error', 'x,jam', 'y,leak'), { table: 'fault' }));
    const first = await api.correct(launch, (await api.download(launch)).replace('\nx,', '\n1,'));
    const rest = await api.download(first);
    expect(rest).toMatch(/^\W*code,error,error\r\ny,leak,/);
    await api.correct(launch, rest.replace('\ny,', '\n1,'));
    expect((await api.correct(launch, [{ code: '1', error: 'jam' }])).totals).toEqual(totals(0, 1));
    expect((await jobs.values('fault')).join(' ')).toBe('1,jam 1,leak');
  });

  test('keep empty text and null apart through a download', async () => {
    await jobs.sql('CREATE TABLE memo (id integer, a varchar(9), b varchar(9), c varchar(9))');
    const launch = completed(await jobs.tryImport(lines('id,a,b,c', 'x,"p,"",q",,""'), { table: 'memo' }));
    await api.correct(launch, (await api.download(launch)).replace('\nx,', '\n1,'));
    expect(await jobs.values('memo')).toEqual([[1, 'p,",q', null, '']]);
  });

  test('keep empty text and null apart in JSON rows', async () => {
    await jobs.sql('CREATE TABLE jotting (id integer, a varchar(9), b varchar(9), n integer)');
    const launch = completed(await jobs.tryImport(lines('id,a,b,n', 'x,,,', 'y,,,'), { table: 'jotting' }));
    await api.correct(launch, [{ id: '1', a: '', b: null, n: '' }]);
    await api.correct(launch, [{ id: 2, a: '', b: null, n: null }]);
    expect(await jobs.values('jotting')).toEqual([
      [1, '', null, null],
      [2, '', null, null],
    ]);
  });

  test("take the download's apostrophe off also where the launch kept those of its file", async () => {
    await jobs.sql('CREATE TABLE handle (id integer, name varchar(9))');
    const launch = completed(
      await jobs.tryImport(lines('id,name', 'x,@bo'), { table: 'handle', escapeFormulas: false }),
    );
    await api.correct(launch, (await api.download(launch)).replace('\nx,', '\n1,'));
    await api.correct(launch, [{ id: '2', name: "'@cy" }]);
    expect(await jobs.values('handle')).toEqual([
      [1, '@bo'],
      [2, "'@cy"],
    ]);
  });

  test("are read by the launch's mapping and conventions, but not by the layout of its file", async () => {
    await jobs.sql('CREATE TABLE sale (id integer PRIMARY KEY, city varchar(20), sold date, price decimal(9,3))');
    const text = lines(
      'Report',
      'Nr;city;sold;price',
      '1;Köln;25/03/2020;1,5',
      'x;Zürich;03/04/2020;1,250',
      'y;Bonn;;',
    );
    const parameters = { table: 'sale', encoding: 'latin1', skipLines: 1, columnMap: '{"Nr": "id"}' };
    const launch = completed(await jobs.tryImport(Buffer.from(text, 'latin1'), parameters));
    await api.correct(launch, (await api.download(launch)).replace('\nx;', '\n2;'));
    await api.correct(launch, [{ id: '3', city: 'Bonn', sold: '01/02/2020', price: '' }]);
    const rows = (await jobs.values('sale')).map(([id, city, sold, price]) => [id, city, sold, Number(price)]);
    expect(rows.slice(1)).toEqual([
      [2, 'Zürich', '2020-04-03', 1.25],
      [3, 'Bonn', '2020-02-01', 0],
    ]);
  });
});

describe('Corrections and undos', () => {
  test("reach nothing of another caller's, and stay the owner's when an admin asks", async () => {
    const secretOf = (name) => `${name}-secret-of-enough-length`;
    const keys = [`ann:user:${secretOf('ann')}`, `bob:user:${secretOf('bob')}`, `root:admin:${secretOf('root')}`];
    const { http } = await startApp({ API_KEYS: keys.join(',') });
    const as = (name, request) => request.set({ Authorization: `Bearer ${secretOf(name)}`, Prefer: 'wait=100' });
    const launchAs = async (name) =>
      (await as(name, http.post('/jobs/import-employees/executions')).attach('file', Buffer.from(EMPLOYEES), 'a.csv'))
        .body;
    const [ann, bob] = [await launchAs('ann'), await launchAs('bob')];
    const file = Buffer.from(employeesCsv('2,Bo,York,Clerk,2002,'));
    const correct = (name, { id }) =>
      as(name, http.post(`/executions/${id}/corrections`)).attach('file', file, 'b.csv');

    await correct('bob', ann).expect(404);
    await as('bob', http.post(`/executions/${ann.id}/undo`)).expect(404);
    await as('bob', http.get(`/executions/${ann.id}/follow-ups`)).expect(404);
    await as('bob', http.get('/tables')).expect(403);
    const { body: correction } = await correct('root', ann).expect(202);
    expect(correction).toMatchObject({ launchedBy: 'ann', totals: totals(1) });
    await as('bob', http.post(`/executions/${correction.id}/undo`)).expect(404);
    expect((await correct('bob', bob)).body.totals).toEqual(totals(1));

    await as('ann', http.post(`/executions/${ann.id}/undo`)).expect(202);
    expect((await as('ann', http.get(`/executions/${ann.id}/items`))).body.items).toEqual([]);
    expect((await as('bob', http.get(`/executions/${bob.id}/items`))).body.items).toHaveLength(2);
  });

  test('say why they refuse', async () => {
    const app = await startApp();
    const { post, correct, undo } = followUpsOf(app);
    const detailOf = async (request, status) => (await request.expect(status)).body.detail;
    const launch = await app.launch('import-employees', EMPLOYEES);
    const send = (body, { id } = launch) => post(id, 'corrections').send(body);
    expect(await detailOf(send([]), 400)).toMatch(/one object or more/);
    expect(await detailOf(send({ row: [{}] }), 400)).toMatch(/must be \[/);
    expect(await detailOf(send('[{"id": 12345678901234567890}]').type('json'), 400)).toMatch(/rounded/);
    const table = await app.launch('import-table', 'a\n1\n', { table: 'plain' });
    expect(await detailOf(send({ rows: [{ a: '2' }], parameters: { table: 'other' } }, table), 400)).toMatch(/"table"/);
    expect(await detailOf(post(table.id, 'undo'), 409)).toMatch(/undoable=true/);
    const exported = await app.launch('export-table', undefined, { table: 'plain' });
    expect(await detailOf(send([{}], exported), 409)).toMatch(/correctable/);
    expect(await detailOf(post(exported.id, 'undo'), 409)).toMatch(/declares no undo/);
    const { body: check } = await post(launch.id, 'check');
    expect(await detailOf(post(check.id, 'undo'), 409)).toMatch(/is a check/);

    const correction = await correct(launch, `${HEADER}\n${employeeRow(9)}\n`);
    expect(correction.warnings.join()).toMatch(/resemble no open reject/);
    expect(await detailOf(app.http.delete(`/executions/${correction.id}`), 409)).toMatch(/belongs to the launch/);
    await post(correction.id, 'launch').expect(409);
    const { id } = await undo(launch);
    const undone = `The launch has been undone, in execution ${id}.`;
    expect(await detailOf(post(launch.id, 'undo'), 409)).toBe(undone);
    expect(await detailOf(send([{ id: '1' }]), 409)).toBe(undone);
    const followUps = {
      launch: launch.id,
      corrections: [correction.id],
      undo: id,
      cannotCorrect: undone,
      cannotUndo: undone,
    };
    await app.http.get(`/executions/${id}/follow-ups`).expect(200, followUps);
    expect((await app.launch('import-employees', EMPLOYEES)).warnings.join()).not.toMatch(/loaded before/);
    await app.http.delete(`/executions/${launch.id}`).expect(204);
    await app.http.delete(`/executions/${correction.id}`).expect(204);
  });

  test("warn when steps of a job's own are given only the last of a launch's targets", async () => {
    class Target {
      @IsString() target: string = 'first';
    }
    const definition = job('moved', { parameters: Target })
      .step('load', (step) =>
        step.tasklet(({ parameters }) =>
          parameters.target === 'first' ? Promise.reject(new Error('No.')) : undefined,
        ),
      )
      .undo((flow) => flow.step('forget', (step) => step.tasklet(() => {})));
    const { operator, run } = await startJobs([definition]);
    const warningsOfUndo = async ({ id }) => completed(await operator.wait((await operator.undo(id)).id)).warnings;
    expect(await warningsOfUndo(await run('moved'))).toEqual([]);
    const restart = await operator.restart((await run('moved')).id, { parameters: { target: 'second' } });
    expect(await warningsOfUndo(await operator.wait(restart.id))).toEqual([expect.stringMatching(/changed "target"/)]);
  });

  test('run only the declared steps of a job, one at a time', async () => {
    const log = [];
    let release;
    const held = new Promise((resolve) => {
      release = resolve;
    });
    const definition = job('own', { files: { list: 'one' }, correctable: { steps: ['load'] } })
      .step('empty', (step) => step.tasklet(() => void log.push('empty')))
      .step('load', (step) =>
        step
          .read(({ files }) => fileReader(files.list))
          .process(async ({ name }) => (name === 'slow' ? held : name))
          .write((run) => (names) => log.push(`${run.instanceId} ${names}`))
          .skip({ on: [RecordError], limit: 9 }),
      )
      .undo((flow) => flow.step('forget', (step) => step.tasklet((run) => void log.push(`${run.instanceId} undone`))));
    const { operator, run } = await startJobs([definition]);
    const { id, instanceId } = await run('own', { files: { list: { name: 'a.csv', content: 'name\nfirst\n' } } });
    const slow = await operator.correct(id, { rows: [{ name: 'slow' }] });
    await expect(operator.correct(id, { rows: [{ name: 'other' }] })).rejects.toThrow(/still running/);
    await expect(operator.undo(id)).rejects.toThrow(/still running/);
    release('second');
    completed(await operator.wait(slow.id));
    completed(await operator.wait((await operator.undo(id)).id));
    expect(log).toEqual(['empty', `${instanceId} first`, `${instanceId} second`, `${instanceId} undone`]);

    const careless = job('careless', { files: { list: 'one' }, correctable: true })
      .step('empty', (step) => step.tasklet(() => {}))
      .step('load', (step) => step.tasklet(() => {}));
    await expect(startJobs([careless])).rejects.toThrow(/correctable must name/);
  });
});
