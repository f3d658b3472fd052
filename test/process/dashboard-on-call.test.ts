import { beforeAll, expect, test } from 'vitest';
import { cellsIn, eventually, numberedRows, openPage, region, startDashboard } from '../support/browser.js';
import { afterFile } from '../support/databases.js';
import { startEndpoint } from '../support/http-endpoint.js';
import { until } from '../support/process.js';
import { describeWith } from '../support/servers.js';

describeWith('TEST_CHROMIUM', 'on call in the dashboard', (chromium) => {
  let server;
  let failedId;

  beforeAll(async () => {
    const receiver = await startEndpoint(() => [503, {}, '<b>down</b>']);
    afterFile(receiver.close);
    server = await startDashboard({
      HTTP_ENDPOINTS: JSON.stringify({ chat: { url: receiver.url } }),
      NOTIFY: '[{"endpoint": "chat", "on": ["FAILED"]}]',
      JOB_CONCURRENCY: '1',
    });
    const schedule = (cron) => server.http.put('/schedules/nightly').send({ job: 'regions', cron }).expect(200);
    await schedule('* * * * * *');
    await until(async () => (await server.http.get('/schedules/nightly')).body.lastExecutionId);
    failedId = (await schedule('0 0 29 2 *')).body.lastExecutionId;
    await server.execution(failedId, 60);
    for (const name of ['first.csv', 'second.csv'])
      await server.launch('gated', numberedRows(5), {}, { name, wait: 0 });
  });

  const subjects = async (part) => (await cellsIn(part)).map(([subject]) => subject);

  test('the overview leads to the stack of a failed scheduled run', async () => {
    const page = await openPage(chromium, server.url);
    await eventually(() => subjects(region(page, 'Running'))).toEqual(['gated\nfirst.csv']);
    await eventually(() => subjects(region(page, 'Waiting'))).toEqual(['gated\nsecond.csv']);
    await eventually(() => subjects(region(page, 'Open failures'))).toContain(
      'regions\nload:east: <i>east</i> is closed',
    );
    const nightly = region(page, 'Next schedules').getByRole('row', { name: 'nightly' });
    expect(await nightly.innerText()).toContain('Failed');

    await nightly.getByRole('link').click();
    expect(page.url()).toContain(failedId);
    const stack = await region(page, 'Log').locator('details[open] pre').innerText();
    expect(stack).toMatch(/^Error: <i>east<\/i> is closed\n +at .*dashboard-app\.js:\d+/);
    await eventually(() => region(page, 'Notifications').innerText()).toMatch(
      /answered 503: <b>down<\/b>[^]*Not deliv/,
    );
  });

  test('a phone shows the status, the time and the reason without scrolling sideways', async () => {
    const page = await openPage(chromium, server.url, { viewport: { width: 320, height: 640 } });
    const row = region(page, 'Open failures').locator('tbody tr').first();
    for (const text of ['Failed', /\d\d:\d\d/, 'is closed']) {
      const { x, width } = await row.getByText(text).boundingBox();
      expect(x + width).toBeLessThanOrEqual(320);
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  });

  test('a search finds the failure, a restart closes it, and the job plots both runs', async () => {
    server.allow(5);
    const page = await openPage(chromium, `${server.url}/#/executions`);
    const failedRow = page.locator(`.executions tr:has(.subject a[href$="${failedId}"])`);
    await page.getByLabel('Search').fill('SECOND.csv');
    await eventually(() => subjects(page.getByRole('main'))).toEqual(['gated\nsecond.csv']);
    await page.getByLabel('To', { exact: true }).fill('2020-01-01');
    await page.getByText('No execution fits these filters.').waitFor();

    await page.goto(`${server.url}/#/`);
    await failedRow.waitFor();
    await server.http.post(`/executions/${failedId}/restart`).set('Prefer', 'wait=60').expect(202);
    await failedRow.waitFor({ state: 'detached' });
    await page.goto(`${server.url}/#/jobs/regions`);
    await failedRow.getByRole('link', { name: 'Restarted' }).waitFor();
    await eventually(() => region(page, 'Recent durations and rates').getByRole('link').count()).toBeGreaterThan(1);
  });
});
