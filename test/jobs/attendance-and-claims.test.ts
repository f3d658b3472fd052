import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { completed, connect, filesOf } from '../sql/support.js';
import { startApp } from '../support/app.js';
import { describeEachDatabase } from '../support/databases.js';

describeEachDatabase('Attendance and claims', ({ create }) => {
  let app, url;
  beforeAll(async () => {
    app = await startApp({ DATABASE_URL: (url = await create()) });
  });

  test.each([1, 100])('summarize-attendance gives one item for each student, in chunks of %i', async (chunkSize) => {
    const execution = completed(
      await app.launch('summarize-attendance', readFileSync('samples/attendance.csv'), { chunkSize }),
    );
    expect(execution.totals).toEqual({ records: 6, written: 5, filtered: 0, rejected: 1 });
    expect(await app.all(`/executions/${execution.id}/items`, 2)).toEqual([
      { studentId: 'S-101', studentName: 'Ana Ruiz', days: 5, value: 75.3 },
      { studentId: 'S-102', studentName: 'Wei Chen', days: 5, value: 75 },
      { studentId: 'S-103', studentName: 'Zoë Martin', days: 1.5, value: 0.3 },
    ]);
    expect(await app.all(`/executions/${execution.id}/rejects`)).toMatchObject([
      { line: 6, errors: [{ field: 'days' }] },
    ]);
  });

  test('summarize-attendance fails on a file that is not ordered by student', async () => {
    const execution = await app.launch(
      'summarize-attendance',
      'studentId,studentName,days,value\na,A,1,1\nb,B,1,1\na,A,1,1\n',
    );
    expect(execution).toMatchObject({ status: 'FAILED', exitDescription: expect.stringContaining('line 4') });
  });

  test('import-claims keeps raw lines, services and result files in step', async () => {
    const post = app.http.post('/jobs/import-claims/executions').set('Prefer', 'wait=100');
    const execution = completed(
      (await post.attach('file', 'samples/claims-north.txt').attach('file', 'samples/claims-south.txt').expect(202))
        .body,
    );
    expect(execution.totals).toEqual({ records: 6, written: 4, filtered: 0, rejected: 2 });
    expect(execution.steps.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['load:claims-north.txt', 'load:claims-south.txt']),
    );
    expect(await app.all(`/executions/${execution.id}/rejects`)).toMatchObject([
      { file: 'claims-north.txt', line: 4, errors: [{ field: 'serviceCodes' }] },
      { file: 'claims-north.txt', line: 5, errors: [{ field: 'claimId' }] },
    ]);

    const services = await app.all(`/executions/${execution.id}/items`, 3);
    expect(services[3]).toEqual({
      claimId: 'N-1002',
      position: 1,
      serviceCode: '99214',
      memberId: 'M-22',
      serviceDate: '2026-01-05',
    });
    expect(services.map(({ serviceCode }) => serviceCode).join()).toBe(
      '99213,85025,36415,99214,71046,99203,80053,80053',
    );
    const audit = await (await connect(url)).rows('claim_audit');
    expect(audit.map(({ claimId }) => claimId)).toEqual(['N-1001', 'N-1002', 'S-2001', 'S-2002']);
    expect(audit[1]).toMatchObject({ file: 'claims-north.txt', line: 3, raw: 'N-1002| M-22 |2026-01-05|99214' });
    expect(await filesOf(app, execution)).toEqual({
      'claims-north.result.txt': 'claimId|line|services\nN-1001|2|3\nN-1002|3|1\nTOTAL|2\n',
      'claims-south.result.txt': 'claimId|line|services\nS-2001|2|2\nS-2002|3|2\nTOTAL|2\n',
    });
  });
});
