import { beforeAll, expect, test } from 'vitest';
import {
  button,
  cellsIn,
  EMPLOYEES_HEADER,
  eventually,
  numberedRows,
  openPage,
  region,
  shownId,
  showsStatus,
  startDashboard,
} from '../support/browser.js';
import { query } from '../support/databases.js';
import { describeWith } from '../support/servers.js';

describeWith('TEST_CHROMIUM', 'operating in the dashboard', (chromium) => {
  let server;
  beforeAll(async () => void (server = await startDashboard()));
  const open = (link) => openPage(chromium, `${server.url}/#/${link}`);
  const total = (page, index) => region(page, 'Totals').locator('dd').nth(index).innerText();
  const confirm = (page, verb) => button(page.getByRole('dialog'), verb).click();

  test('a run is followed through a killed server, stopped, and restarted to its end', async () => {
    server.allow(200);
    const { id } = await server.launch('gated', numberedRows(1000), {}, { wait: 0 });
    const page = await open(`executions/${id}`);
    await eventually(() => total(page, 0)).toBe('200');
    server.allow(500);
    await eventually(() => region(page, 'Totals').innerText()).toMatch(/^(49|50)%\s+[\d,.]+ rows\/s\s+about .+ left/);

    await server.kill();
    expect(await page.getByRole('alert').innerText()).toContain('connection to the server is lost');
    const { allow, GATE, dataDir, url } = server;
    server = { ...(await startDashboard({ GATE, DATA_DIR: dataDir, PORT: new URL(url).port })), allow };
    server.allow(600);
    await eventually(() => total(page, 0)).toBe('600');
    await eventually(() => page.getByRole('alert').count()).toBe(0);

    await button(page, 'Stop').click();
    await page.getByRole('status').getByText(/Stopp/).waitFor();
    server.allow(700);
    await showsStatus(page, 'Stopped');
    server.allow(1000);
    await button(page, 'Restart').click();
    await confirm(page, 'Restart');
    await showsStatus(page, 'Completed');
    expect(shownId(page)).not.toBe(id);
    expect(await region(page, 'Totals').innerText()).toContain('All attempts together: 1,000 records, 1,000 written');
    expect(await total(page, 1)).toBe(String(1000 - (await server.execution(id)).ownTotals.written));
    await page.getByRole('link', { name: 'Download copy.jsonl' }).waitFor();

    await page.goBack();
    await page.getByRole('link', { name: 'the latest restart' }).waitFor();
    expect(await button(page, 'Restart').count()).toBe(0);
  });

  test('a failure names its cause, a restart changes a parameter, and rejects are paged', async () => {
    const rows = Array.from({ length: 12 }, (_, n) => `E${n},Ana,Oslo,Analyst,soon,\n`).join('');
    const failed = await server.launch('import-employees', EMPLOYEES_HEADER + rows, { skipLimit: 1, header: true });
    const page = await open(`executions/${failed.id}`);
    expect(await page.getByRole('alert').innerText()).toBe(failed.exitDescription);
    await button(page, 'Restart').click();
    expect(await page.getByLabel('header', { exact: true }).inputValue()).toBe('true');
    await page.getByLabel('skipLimit').fill('50');
    await confirm(page, 'Restart');
    await showsStatus(page, 'Completed');
    expect((await server.execution(shownId(page))).parameters).toEqual({ skipLimit: 50, header: true });

    const rejects = region(page, 'Rejects');
    const lines = async () => (await cellsIn(rejects)).map(([line]) => line).join();
    await button(rejects, 'Next').click();
    await eventually(lines).toBe('12,13');
    await button(rejects, 'Previous').click();
    await eventually(lines).toBe('2,3,4,5,6,7,8,9,10,11');
  });

  test('a restart gives up a parameter that the job no longer takes, once that is confirmed', async () => {
    const { id } = await server.launch('import-employees', `${EMPLOYEES_HEADER}1,Ana,Oslo,Cook,soon,\n`, {
      skipLimit: 0,
    });
    await query(
      `sqlite:${server.dataDir}/chunkwise.db`,
      `UPDATE chunkwise_job_execution SET parameters = '{"skipLimit":1,"separator":",","unset":null}' WHERE id = '${id}'`,
    );
    const page = await open(`executions/${id}`);
    await button(page, 'Restart').click();
    await page.getByRole('dialog').getByText('Options').click();
    await page.getByLabel('delimiter', { exact: true }).fill(',');
    await confirm(page, 'Restart');
    expect(await page.locator('input:invalid').count()).toBe(1);
    await page.getByRole('checkbox', { name: 'Go on without separator, which was ,' }).check();
    await confirm(page, 'Restart');
    await showsStatus(page, 'Completed');
    expect((await server.execution(shownId(page))).parameters).toEqual({ skipLimit: 1, delimiter: ',' });
  });

  test('the timeline shows steps and partitions in their time; the run is abandoned and deleted', async () => {
    const { id } = await server.launch('regions');
    const page = await open(`executions/${id}`);
    const steps = region(page, 'Steps');
    await eventually(async () => (await cellsIn(steps)).map((cells) => cells.slice(0, 2))).toEqual([
      ['prepare', 'Completed'],
      ['load', 'Failed'],
      ['north', 'Completed'],
      ['<b>south</b>', 'Completed'],
      ['east\n<i>east</i> is closed', 'Failed'],
    ]);
    const [prepare, load, north] = await Promise.all(
      (await steps.locator('.lane span').all()).map((bar) => bar.boundingBox()),
    );
    expect(prepare.x + prepare.width).toBeLessThanOrEqual(load.x + 3);
    expect(north.x).toBeGreaterThanOrEqual(load.x);
    expect(north.width).toBeLessThan(load.width);

    await button(page, 'Abandon').click();
    await confirm(page, 'Abandon');
    await showsStatus(page, 'Abandoned');
    await button(page, 'Delete').click();
    await confirm(page, 'Delete');
    await page.getByRole('heading', { name: 'History' }).waitFor();
    await page.goto(`${server.url}/#/executions/${id}`);
    expect(await page.getByRole('alert').innerText()).toBe(`No execution has the id "${id}".`);
  });

  test('the history is filtered, keeps its filters over a reload, and shows new launches', async () => {
    const convert = (name, text) => server.launch('convert-file', text, { to: 'json' }, { name });
    await convert('good.csv', 'a,b\n1,2\n');
    const page = await open('executions');
    const listed = async () => (await cellsIn(page.getByRole('main'))).map(([subject]) => subject);
    await page.getByLabel('Job').selectOption('convert-file');
    await eventually(listed).toEqual(['convert-file\ngood.csv']);
    await page.getByLabel('Status').selectOption('Failed');
    await page.reload();
    await page.getByText('No execution fits these filters.').waitFor();
    await convert('bad.xlsx', 'PK\x03\x04 and no more');
    await eventually(listed).toEqual([expect.stringMatching(/^convert-file\nbad.xlsx\nbad.xlsx is damaged/)]);
  });

  test('a schedule is made, paused, edited and deleted; one from code is only paused', async () => {
    const page = await open('schedules');
    const stored = async (name) => (await server.http.get(`/schedules/${name}`)).body;
    await button(page, 'New schedule').click();
    await page.getByLabel('Name', { exact: true }).fill('yearly');
    await page.getByLabel('Job').selectOption('report');
    await page.getByLabel('region').selectOption('south');
    await page.getByLabel('Cron pattern').fill('often');
    await page.getByLabel('Time zone').fill('Asia/Tokyo');
    await confirm(page, 'Save');
    await page.getByRole('alert').getByText('already a schedule named yearly').waitFor();
    await page.getByLabel('Name', { exact: true }).fill('leap');
    await confirm(page, 'Save');
    await page.getByRole('alert').getByText('"often" is no pattern').waitFor();
    await page.getByLabel('Cron pattern').fill('0 0 29 2 *');
    await confirm(page, 'Save');

    await button(page, 'Pause leap').click();
    await button(page, 'Resume leap').waitFor();
    await button(page, 'Edit leap').click();
    await page.getByLabel('If the last run is still going').selectOption('wait');
    await confirm(page, 'Save');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await stored('leap')).toMatchObject({
      ...{ job: 'report', cron: '0 0 29 2 *', timeZone: 'Asia/Tokyo' },
      ...{ parameters: { region: 'south' }, overlap: 'wait', enabled: false },
    });
    await button(page, 'Delete leap').click();
    await confirm(page, 'Delete');
    await button(page, 'Edit leap').waitFor({ state: 'detached' });
    expect((await stored('leap')).status).toBe(404);

    await button(page, 'Pause yearly').click();
    await button(page, 'Resume yearly').waitFor();
    expect(await stored('yearly')).toMatchObject({ source: 'code', enabled: false });
    expect(await button(page, 'Edit yearly').count()).toBe(0);
  });
});
