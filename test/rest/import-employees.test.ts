import { beforeAll, expect, test } from 'vitest';
import { row, workbook, zip } from '../readers/workbook.js';
import { startApp } from '../support/app.js';
import { describeEachDatabase } from '../support/databases.js';
import { employeeRow, employeeRows, employeesCsv, HEADER } from '../support/employees.js';

const JOB = 'import-employees';

describeEachDatabase('import-employees', (databases) => {
  let app;
  beforeAll(async () => {
    app = await startApp({ DATABASE_URL: await databases.create() });
  });
  const items = ({ id }) => app.all(`/executions/${id}/items`);
  const rejects = ({ id }) => app.all(`/executions/${id}/rejects`);
  const rejectsCsv = async ({ id }) =>
    (await app.http.get(`/executions/${id}/rejects`).accept('text/csv').expect(200)).text;

  test('writes each row with its tenure', async () => {
    const execution = await app.launch(JOB, employeesCsv('007,"Ünal, 李 😀",Köln,Chief,2001,2011', '8,B,C,D,1900,'));
    expect(execution).toMatchObject({
      ...{ jobName: JOB, status: 'COMPLETED', exitCode: 'COMPLETED', exitDescription: '', warnings: [] },
      parameters: { skipLimit: 100 },
      totals: { records: 2, written: 2, filtered: 0, rejected: 0 },
      steps: [{ name: 'load', status: 'COMPLETED', readCount: 2, writeCount: 2, commitCount: 1, rollbackCount: 0 }],
    });
    expect(await items(execution)).toEqual([
      {
        id: '007',
        name: 'Ünal, 李 😀',
        city: 'Köln',
        designation: 'Chief',
        joiningYear: 2001,
        terminationYear: 2011,
        tenure: 10,
      },
      { id: '8', name: 'B', city: 'C', designation: 'D', joiningYear: 1900, terminationYear: null, tenure: null },
    ]);
  });

  test('takes every format, and a zip file of one table', async () => {
    const employee = {
      id: '007',
      name: 'Zoë',
      city: 'Köln',
      designation: 'Chief',
      joiningYear: 2001,
      terminationYear: 2011,
    };
    const csv = employeesCsv(Object.values(employee).join());
    const elements = Object.entries(employee).map(([name, value]) => `<${name}>${value}</${name}>`);
    const files = {
      'a.json': JSON.stringify([employee]),
      'a.jsonl': JSON.stringify(employee),
      'a.xml': `<staff><employee>${elements.join('')}</employee></staff>`,
      'a.xlsx': await workbook({ A: row(...Object.keys(employee)) + row(...Object.values(employee).map(String)) }),
      'a.zip': await zip({ 'staff/a.csv': csv }),
    };
    for (const [name, content] of Object.entries(files)) {
      expect(await items(await app.launch(JOB, content, {}, { name })), name).toEqual([{ ...employee, tenure: 10 }]);
    }
  });

  test('keeps 20 uploads at once with the same ids apart', async () => {
    const names = Array.from({ length: 20 }, (_, index) => `Upload ${index}`);
    const executions = await Promise.all(
      names.map((name) => app.launch(JOB, employeesCsv(...employeeRows(300, name)), { chunkSize: 70 })),
    );
    for (const [index, execution] of executions.entries()) {
      expect(execution.totals).toEqual({ records: 300, written: 300, filtered: 0, rejected: 0 });
      const own = await app.all(`/executions/${execution.id}/items`, 128);
      expect(own.map(({ name }) => name)).toEqual(Array(300).fill(names[index]));
      expect(new Set(own.map(({ id }) => id)).size).toBe(300);
    }
  });

  test('rejects each bad row with its line, text and reason, and writes its neighbours', async () => {
    const bad = [
      ['b1,A,B,C,soon,', 'read', 'joiningYear', /"soon" is not a whole number/],
      ['b2,A,B', 'read', null, /3 fields.*6 columns/],
      ['b3,A,B,C,2000,2001,more', 'read', null, /7 fields.*6 columns/],
      [employeeRow(1, 'Twin'), 'write', 'id', /"1" is repeated/],
      ['b5,,B,C,2000,', 'read', 'name', /empty/],
      ['b6,A,B,C,1899,', 'read', 'joiningYear', /1900/],
      ['b7,A,B,C,2000,2201', 'read', 'terminationYear', /2200/],
      ['b8,A,B,C,2000,1999', 'read', 'terminationYear', /before joiningYear/],
      ['b9,A,B,C,2000.5,', 'read', 'joiningYear', /whole number/],
    ];
    const rows = bad.flatMap(([raw], index) => [employeeRow(index + 1), raw]);
    const execution = await app.launch(JOB, employeesCsv('0,"two\nlines",B,C,2000,', ...rows, employeeRow(10)));

    expect(execution.totals).toEqual({ records: 20, written: 11, filtered: 0, rejected: 9 });
    expect((await items(execution)).map(({ name }) => name).sort()).toEqual(
      ['two\nlines', ...Array.from({ length: 10 }, (_, index) => `Name ${index + 1}`)].sort(),
    );
    expect(await app.all(`/executions/${execution.id}/rejects`, 4)).toMatchObject(
      bad.map(([raw, phase, field, message], index) => ({
        ...{ step: 'load', phase, file: 'input.csv', line: 5 + 2 * index, raw },
        errors: [{ field, message: expect.stringMatching(message) }],
      })),
    );
  });

  test('tells ids apart by case, and finds a repeat in a later chunk', async () => {
    const execution = await app.launch(JOB, employeesCsv(...['a', 'A', 'á', 'b', 'a'].map((id) => employeeRow(id))), {
      chunkSize: 2,
    });
    expect((await items(execution)).map(({ id }) => id)).toEqual(['A', 'a', 'b', 'á']);
    expect(await rejects(execution)).toMatchObject([{ line: 6, kind: 'ConstraintError' }]);
  });

  test('stores text as text, and keeps a reject whatever it holds', async () => {
    const names = [`'); DROP TABLE employee; --`, String.raw`\N`, 'back\\slash\ttab', '$1 ? :name'];
    const rows = names.map((name, index) => employeeRow(index, name));
    const execution = await app.launch(JOB, employeesCsv(...rows, 'nul,A\0B,C,D,never,'));
    expect((await items(execution)).map(({ name }) => name)).toEqual(names);
    expect(await rejects(execution)).toMatchObject([{ raw: 'nul,A\0B,C,D,never,' }]);
  });

  test('fails on a missing column before any write, and names it', async () => {
    const execution = await app.launch(JOB, 'id,name,designation,joiningYear,terminationYear\n1,A,C,2000,\n');
    expect(execution).toMatchObject({ status: 'FAILED', totals: { records: 0 } });
    expect(execution.exitDescription).toMatch(/input\.csv.*city/s);
    expect(await items(execution)).toEqual([]);
  });

  test('needs the column terminationYear, although its cells may be empty', async () => {
    const execution = await app.launch(JOB, 'id,name,city,designation,joiningYear,left\n1,A,B,C,2000,2010\n');
    expect(execution).toMatchObject({
      status: 'FAILED',
      exitDescription: expect.stringContaining('"terminationYear"'),
    });
  });

  test('fails past the skip limit, and a restart with a higher one finishes the same launch', async () => {
    const rows = employeeRows(10).map((row, index) => (index % 4 === 1 ? row.replace('2010', 'x') : row));
    const failed = await app.launch(JOB, employeesCsv(...rows), { chunkSize: 4, skipLimit: 1 });
    expect(failed).toMatchObject({ status: 'FAILED', totals: { records: 4, written: 3, rejected: 1 } });
    expect(failed.exitDescription).toMatch(/skip limit.*input\.csv line 7, joiningYear/);

    const restart = app.http.post(`/executions/${failed.id}/restart`).set('Prefer', 'wait=60');
    const { body, headers } = await restart.send({ parameters: { skipLimit: 3 } }).expect(202);
    expect(headers.location).toBe(`/executions/${body.id}`);
    expect(body).toMatchObject({
      ...{ status: 'COMPLETED', instanceId: failed.instanceId, parameters: { skipLimit: 3, chunkSize: 4 } },
      totals: { records: 10, written: 7, rejected: 3 },
      steps: [{ readCount: 4, writeCount: 4 }],
    });
    expect(await items(body)).toHaveLength(7);
    expect((await rejects(body)).map(({ line }) => line)).toEqual([3, 7, 11]);
    await app.http.post(`/executions/${failed.id}/restart`).expect(409);
  });

  test('gives the rejects as a CSV that can be corrected and uploaded again', async () => {
    const header = HEADER.replaceAll(',', ';');
    const first = await app.launch(JOB, `${header}\n1;A;B;C;2000;\n2;=1+1;"Köln; Süd";C;soon;\n3;A;B;C;later;\n`);
    const csv = await rejectsCsv(first);
    expect(csv.split('\r\n').slice(0, 2)).toEqual([
      `\uFEFF${header};error`,
      `2;'=1+1;"Köln; Süd";C;soon;;"joiningYear: ""soon"" is not a whole number"`,
    ]);

    const second = await app.launch(JOB, csv.replace(';soon;', ';2020;'));
    expect(await items(second)).toMatchObject([{ id: '2', name: '=1+1', city: 'Köln; Süd', joiningYear: 2020 }]);
    expect(await rejectsCsv(second)).toBe(
      `\uFEFF${header};error\r\n3;A;B;C;later;;"joiningYear: ""later"" is not a whole number"\r\n`,
    );
  });

  test('gives one execution to many requests with one Idempotency-Key', async () => {
    const post = (content) =>
      app.http.post(`/jobs/${JOB}/executions`).set('Idempotency-Key', 'k').type('csv').send(content);
    const answers = await Promise.all(Array.from({ length: 10 }, () => post(employeesCsv(employeeRow(1))).expect(202)));
    expect(new Set(answers.map(({ body }) => body.id)).size).toBe(1);
    expect((await app.execution(answers[0].body.id, 60)).totals.written).toBe(1);
    expect((await post(employeesCsv(employeeRow(2))).expect(422)).body.detail).toMatch(/Idempotency-Key/);
  });

  test('lists executions newest first, by page and by filter', async () => {
    const failed = await app.launch(JOB, 'what,is\nthis,file\n');
    const completed = await app.launch(JOB, employeesCsv(employeeRow(1)));
    const all = await app.all('/executions', 3);
    expect(all.slice(0, 2)).toEqual([completed, failed]);
    expect(await app.all(`/jobs/${JOB}/executions`)).toEqual(all);
    expect(await app.all('/executions?status=FAILED')).toEqual(all.filter(({ status }) => status === 'FAILED'));
    expect(await app.all('/executions?job=no%00such')).toEqual([]);
  });
});
