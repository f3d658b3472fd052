import { beforeAll, expect, test } from 'vitest';
import { xlsxReader } from '../../src/files.js';
import { fileOf, readAll } from '../readers/reading.js';
import { row, workbook } from '../readers/workbook.js';
import { startApp } from '../support/app.js';
import { describeEachDatabase } from '../support/databases.js';
import { employeeRow, employeeRows, employeesCsv, HEADER } from '../support/employees.js';
import { lines } from '../support/table-jobs.js';
import { importer } from './support.js';

const JOB = 'import-employees';
const HR_HEADER = 'Job Title,Employee ID,Full Name,Location,Start Year,End Year,Badge';
const HR_MAP = {
  'Job Title': 'designation',
  'Employee ID': 'id',
  'Full Name': 'name',
  Location: 'city',
  'Start Year': 'joiningYear',
  'End Year': 'terminationYear',
};
const hrExport = (id) => lines('Staff list', '', HR_HEADER, `Cook,${id},Ann,Oslo,2001,2011,b1`);

describeEachDatabase('the routes for importing', ({ create }) => {
  let ann, bob, admin;
  beforeAll(async () => {
    const app = await startApp({ DATABASE_URL: await create(), API_KEYS: 'ann:user:a,bob:user:b,root:admin:c' });
    [ann, bob, admin] = ['a', 'b', 'c'].map((key) => importer(app, { Authorization: `Bearer ${key}` }));
  });

  test('a job shows its columns, and gives them as a template', async () => {
    const { body } = await ann.get(`/jobs/${JOB}`).expect(200);
    expect(body.checkable).toBe(true);
    expect(body.columns.map(({ name }) => name).join()).toBe(HEADER);
    expect(body.columns.at(-1)).toEqual({ name: 'terminationYear', type: 'integer', required: true });
    const csv = await ann.get(`/jobs/${JOB}/template`).expect('Content-Type', /csv/);
    expect(csv.text.trim()).toBe(HEADER);

    const type = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
    const xlsx = await ann.get(`/jobs/${JOB}/template`).accept(type).responseType('blob').expect('Content-Type', type);
    let columns;
    await readAll(xlsxReader(fileOf('template.xlsx', xlsx.body), { onColumns: (found) => (columns = found) }));
    expect(columns.join()).toBe(HEADER);
    const claims = `${(await ann.get('/jobs/import-claims/template')).text}C1|M1|2020-01-02|A\n`;
    expect((await ann.check('import-claims', claims)).totals.written).toBe(1);
    await ann.get(`/jobs/${JOB}/template?format=pdf`).expect(400);
    await ann.get('/jobs/convert-file/template').expect(409);
    await ann.post('/jobs/convert-file/checks').attach('file', Buffer.from('a\n1\n'), 'a.csv').expect(409);
  });

  test('a check has no skip limit, sums up its rejects, shows 100 items, and is listed apart', async () => {
    const unreadable = ['soon', 'n/a', '20o1'].map((year, index) => `x${index},Bo,Oslo,Cook,${year},`);
    const csv = employeesCsv(
      ...employeeRows(150),
      ...unreadable,
      'y,,Oslo,Cook,never,',
      employeeRow(7),
      employeeRow(9),
    );
    const check = await ann.check(JOB, csv, { skipLimit: 2, chunkSize: 40 });
    expect(check).toMatchObject({ status: 'COMPLETED', check: true, totals: { written: 150, rejected: 6 } });
    expect(check.warnings).toContain('A launch would fail: load has a skip limit of 2, and would need 6.');
    const causes = await ann.causes(check);
    expect(causes).toMatchObject([
      {
        field: 'joiningYear',
        kind: 'InvalidRecordError',
        message: '… is not a whole number',
        count: 4,
        firstLine: 152,
      },
      { kind: 'ConstraintError', count: 2, firstLine: 156 },
      { field: 'name', count: 1, firstLine: 155 },
    ]);
    expect(causes[0].example).toBe('"soon" is not a whole number');
    const summary = `/executions/${check.id}/rejects/summary`;
    const { body: first } = await ann.get(`${summary}?limit=2`);
    expect((await ann.get(`${summary}?cursor=${first.next}`)).body).toEqual({ items: [causes[2]], next: null });
    await ann.get(`${summary}?cursor=x`).expect(400);

    const items = await ann.items(check);
    expect([items.length, items[99]]).toMatchObject([100, { id: '100', tenure: 5 }]);
    const idsOf = async (path) => (await ann.get(path).expect(200)).body.items.map(({ id }) => id);
    expect(await idsOf('/executions')).not.toContain(check.id);
    expect(await idsOf(`/jobs/${JOB}/executions?check=true`)).toContain(check.id);
    await ann.post(`/executions/${check.id}/restart`).expect(409);
  });

  test('a launch takes the uploads and parameters of a check, and outlives it', async () => {
    const check = await ann.check(JOB, employeesCsv(employeeRow('a'), 'b'), { skipLimit: 0, delimiter: ',' });
    const send = () => ann.post(`/executions/${check.id}/launch`).set('Idempotency-Key', 'once').expect(202);
    const { body: failed } = await send();
    expect(failed).toMatchObject({ status: 'FAILED', parameters: check.parameters, uploads: check.uploads });
    expect((await send()).body.id).toBe(failed.id);
    await ann
      .post(`/executions/${check.id}/launch`)
      .send({ parameters: { skipLimit: -1 } })
      .expect(400);

    await ann.delete(`/executions/${check.id}`).expect(204);
    const again = await ann.launchFrom(failed, { skipLimit: 5, delimiter: '' });
    expect([again.status, again.parameters]).toEqual(['COMPLETED', { skipLimit: 5 }]);
    expect(again.instanceId).not.toBe(failed.instanceId);
  });

  test('other headers fail with a suggestion, and the mapping that worked is remembered for its caller', async () => {
    const failed = await ann.check(JOB, hrExport(1));
    expect([failed.status, failed.exitDescription]).toEqual(['FAILED', expect.stringContaining('columnMap')]);
    expect(failed.inputs).toMatchObject([
      {
        file: 'input.csv',
        sheets: [],
        columns: HR_HEADER.split(','),
        sample: [['Cook', '1', 'Ann', 'Oslo', '2001', '2011', 'b1']],
      },
    ]);
    expect([failed.inputs[0].mapping, failed.inputs[0].suggestedMap]).toEqual([{}, HR_MAP]);

    const chosen = { ...HR_MAP, Badge: 'id' };
    delete chosen['Employee ID'];
    const mapped = await ann.checkFrom(failed, { columnMap: chosen });
    expect(mapped.inputs[0].mapping).toEqual(chosen);
    expect(await ann.items(await ann.launchFrom(mapped))).toMatchObject([
      { id: 'b1', city: 'Oslo', designation: 'Cook' },
    ]);

    const next = await ann.launch(JOB, hrExport(2));
    expect([next.status, next.inputs[0].suggestedMap]).toEqual(['FAILED', chosen]);
    expect((await bob.launch(JOB, hrExport(2))).inputs[0].suggestedMap).toEqual(HR_MAP);
  });

  test('the sheets of a workbook are listed, also when the chosen one is wrong', async () => {
    const staff = row(...HEADER.split(',')) + row('1', 'Zoë 🙂', 'Oslo', 'Cook', '2001', '');
    const content = await workbook({ Notes: row('About', 'this'), Staff: staff });
    const first = await ann.check(JOB, content, {}, 'hr.xlsx');
    expect(first).toMatchObject({ status: 'FAILED', inputs: [{ sheets: ['Notes', 'Staff'], sheet: 'Notes' }] });
    const unknown = await ann.checkFrom(first, { sheet: 'Nope' });
    expect(unknown.inputs).toMatchObject([{ sheets: ['Notes', 'Staff'], sheet: null, columns: [] }]);
    const right = await ann.checkFrom(first, { sheet: 'Staff' });
    expect([right.totals.written, right.inputs[0].sample[0][1]]).toEqual([1, 'Zoë 🙂']);
  });

  test('a run past its skip limit shows the bad records, and a restart does not double them', async () => {
    const csv = employeesCsv(employeeRow('p'), 'q', 'r', employeeRow('s'), 't', 'u');
    const failed = await ann.launch(JOB, csv, { skipLimit: 2, chunkSize: 2 });
    const linesOf = async (execution) => (await ann.rejects(execution)).map((each) => [each.line, each.uncommitted]);
    expect([failed.status, failed.totals.rejected]).toEqual(['FAILED', 2]);
    expect(await linesOf(failed)).toEqual([
      [3, false],
      [4, false],
      [6, true],
    ]);
    const { body } = await ann.post(`/executions/${failed.id}/restart`).send({ parameters: { skipLimit: 9 } });
    expect(await linesOf(body)).toEqual([3, 4, 6, 7].map((line) => [line, false]));
  });

  test('a run that wrote nothing says so first', async () => {
    const allBad = await ann.launch(JOB, employeesCsv('1,,,,,'));
    expect(allBad.warnings[0]).toBe('Nothing was written: every record is rejected.');
    const empty = await ann.check(JOB, employeesCsv());
    expect(empty.warnings[0]).toBe('Nothing would be written: the input has no records.');
  });

  test('a file that its caller has loaded before gets a warning, under any name', async () => {
    const csv = employeesCsv(employeeRow('twice'));
    const first = await ann.launchFrom(await ann.check(JOB, csv));
    expect(first.warnings).toEqual([]);
    const warning = `copy.csv was loaded before, in execution ${first.id}.`;
    expect((await ann.check(JOB, csv, {}, 'copy.csv')).warnings).toEqual([warning]);
    expect((await ann.launch(JOB, csv, {}, 'copy.csv')).warnings).toEqual([warning]);
    expect((await bob.launch(JOB, csv)).warnings).toEqual([]);
  });

  test("one caller reaches nothing of another's check", async () => {
    const { id } = await ann.check(JOB, employeesCsv(employeeRow('secret'), 'bad'));
    for (const route of ['', '/items', '/rejects', '/rejects/summary']) {
      await bob.get(`/executions/${id}${route}`).expect(404);
    }
    await bob.post(`/executions/${id}/launch`).expect(404);
    await bob.post(`/executions/${id}/check`).expect(404);
    const { body } = await bob.get('/executions?check=true&launchedBy=ann');
    expect(body.items.filter(({ launchedBy }) => launchedBy !== 'bob')).toEqual([]);
    await bob.post('/jobs/import-table/checks?table=t').type('csv').send('a\n1\n').expect(403);
    expect((await admin.launchFrom({ id })).launchedBy).toBe('root');
  });
});
