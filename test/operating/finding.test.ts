import { IsOptional } from 'class-validator';
import { expect, test } from 'vitest';
import { job, JobSchedules } from '../../src/index.js';
import { SHIPPED_JOB_NAMES } from '../../src/jobs/shipped-jobs.js';
import { readSettings } from '../../src/server/settings.js';
import { startApp, startJobs } from '../support/app.js';
import { describeEachDatabase, query, sqliteDatabases } from '../support/databases.js';
import { employeeRow, employeesCsv } from '../support/employees.js';
import { until } from '../support/process.js';

class Notes {
  @IsOptional() note?: string;
}

describeEachDatabase('finding executions', ({ create }) => {
  test('by text, by date and by restart, with what each attempt did', async () => {
    let failure;
    const copy = job('copy', { parameters: Notes, files: { file: 'optional' } }).step('copy', (step) =>
      step
        .read(() => [1, 2, 3, 4, 5])
        .process((number) => {
          if (number === 3 && failure) throw new Error(failure);
          return number;
        })
        .write(() => () => {})
        .chunk({ size: 2 }),
    );
    const { operator, run, restart, module } = await startJobs([copy], { databaseUrl: await create() });
    const found = async (filter) => (await operator.list(filter)).items.map(({ id }) => id);
    const upload = (name) => ({ files: { file: { name, content: [Buffer.from('x')] } } });

    const named = await run('copy', upload('Übersicht_März 100%.csv'));
    const noted = await run('copy', { parameters: { note: 'C:\\in\\"Отчёт о продажах за год" ΟΔΟΣ\nStraße' } });
    failure = 'The Ledger is closed';
    const [cured, open] = [await run('copy'), await run('copy', upload('1000.csv'))];
    failure = undefined;
    const cure = await restart(cured.id);

    for (const q of ['übersicht_MÄRZ', '100%', ' 0%.CSV ']) expect(await found({ q }), q).toEqual([named.id]);
    for (const q of ['c:\\IN\\"отЧЁТ О ПРОДАЖАХ ЗА ГОД"', 'οδος\nstraße']) {
      expect(await found({ q }), q).toEqual([noted.id]);
    }
    expect(await found({ q: 'ledger IS' })).toEqual([open.id, cured.id]);
    const storedJson = ['sha256', 'note', '":"', named.uploads[0].sha256.slice(0, 12)];
    for (const q of [...storedJson, '1_00', "' OR 1=1 --", ':since', '\0', '\ud800', '.*']) {
      expect(await found({ q }), q).toEqual([]);
    }
    const first = await operator.list({ q: 'ledger', limit: 1 });
    expect(await operator.list({ q: 'ledger', limit: 1, cursor: first.next })).toMatchObject({
      items: [{ id: cured.id }],
      next: null,
    });

    expect(await found({ since: noted.createdAt, until: new Date(open.createdAt) })).toEqual([cured.id, noted.id]);
    expect(await found({ status: ['FAILED', 'STOPPED'], restarted: false })).toEqual([open.id]);
    expect(await found({ restarted: true })).toEqual([cured.id]);
    expect((await operator.list({ instanceId: cured.instanceId })).items).toMatchObject([
      { restartedAs: null, totals: { written: 5 }, ownTotals: { written: 3 } },
      { restartedAs: cure.id, totals: { written: 5 }, ownTotals: { written: 2 } },
    ]);
    expect((await operator.get(cured.id)).restartedAs).toBe(cure.id);

    const schedules = module.get(JobSchedules);
    failure = 'No luck';
    const rule = { job: 'copy', cron: '* * * * * *' };
    expect((await schedules.put('often', rule)).lastStatus).toBeNull();
    await until(async () => (await schedules.get('often')).lastExecutionId);
    const { lastExecutionId } = await schedules.put('often', { ...(await schedules.get('often')), enabled: false });
    await operator.wait(lastExecutionId);
    expect((await schedules.list()).items).toMatchObject([{ lastStatus: 'FAILED' }]);
    failure = undefined;
    await restart(lastExecutionId);
    expect((await schedules.get('often')).lastStatus).toBe('COMPLETED');
  });
});

test("a search over REST keeps to the caller's executions, and refuses what is no date", async () => {
  const { http } = await startApp({ API_KEYS: 'ann:user:ann-key,bob:user:bob-key' });
  const launch = http.post('/jobs/import-employees/executions').auth('ann-key', { type: 'bearer' });
  const { body } = await launch.attach('file', Buffer.from(employeesCsv(employeeRow('E1'))), 'payroll.csv');
  const list = (key, filter) => http.get(`/executions?${filter}`).auth(key, { type: 'bearer' });
  const countOf = async (key, filter) => (await list(key, filter).expect(200)).body.items.length;

  expect(await countOf('ann-key', 'q=PAYROLL&since=2020-01-01&restarted=false')).toBe(1);
  expect(await countOf('bob-key', 'q=payroll&status=STARTING,STARTED,COMPLETED')).toBe(0);
  const localTime = body.createdAt.replace('Z', '');
  expect(await countOf('ann-key', `since=${localTime}`)).toBe(1);
  expect(await countOf('ann-key', `since=${localTime}-01:00`)).toBe(0);
  expect(await countOf('ann-key', `until=${localTime}+01:00`)).toBe(0);
  const wrong = ['since=yesterday', 'until=2030-02-30', 'since=2030-01-01T25:00Z', 'since=5', 'restarted=1'];
  for (const filter of [...wrong, `q=${'x'.repeat(201)}`]) {
    expect((await list('ann-key', filter).expect(400)).body.detail).toMatch(new RegExp(`^${filter.split('=')[0]} m`));
  }
});

test('JOBS leaves the other shipped jobs out, with their tables', async () => {
  const serve = async (JOBS) => {
    const DATABASE_URL = await sqliteDatabases.create();
    const app = await startApp({ JOBS, DATABASE_URL });
    const tables = await query(DATABASE_URL, "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name");
    return {
      jobs: (await app.all('/jobs')).map(({ name }) => name),
      tables: tables.map(({ name }) => name).filter((name) => !/^(chunkwise|sqlite)_/.test(name)),
    };
  };
  expect((await serve('')).jobs).toEqual(SHIPPED_JOB_NAMES.toSorted());
  expect(await serve('import-table, import-employees,upload-orders')).toEqual({
    jobs: ['import-employees', 'import-table', 'upload-orders'],
    tables: ['employee'],
  });
  expect(await serve('none')).toEqual({ jobs: [], tables: [] });
  expect(() => readSettings({ JOBS: 'import-tables' })).toThrow(/JOBS is wrong: "import-tables" is no shipped job/);
});
