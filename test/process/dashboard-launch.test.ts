import { beforeAll, expect, test } from 'vitest';
import { savedWorkbook } from '../readers/other-workbooks.js';
import {
  button,
  cellsIn,
  csvFile,
  downloadBy,
  EMPLOYEES_HEADER,
  eventually,
  openPage,
  region,
  shownId,
  showsStatus,
  startDashboard,
} from '../support/browser.js';
import { describeWith } from '../support/servers.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const ONE_EMPLOYEE = `${EMPLOYEES_HEADER}E1,Ana,Lisbon,Engineer,2012,\n`;

describeWith('TEST_CHROMIUM', 'launching in the dashboard', (chromium) => {
  let server;
  beforeAll(async () => void (server = await startDashboard()));
  const open = (job, options?) => openPage(chromium, `${server.url}/#/jobs/${job}`, options);
  const choose = (page, files) => page.getByLabel('file', { exact: true }).setInputFiles(files);
  const launchesOf = async (name) =>
    (await server.all('/executions')).filter(({ uploads }) => uploads[0]?.name === name);
  const drop = async (page, files) => {
    const dataTransfer = await page.evaluateHandle((list) => {
      const transfer = new DataTransfer();
      for (const [name, text] of list) transfer.items.add(new File([text], name));
      return transfer;
    }, Object.entries(files));
    await page.getByLabel('file', { exact: true }).dispatchEvent('drop', { dataTransfer });
  };

  test('the file picker offers every kind of file, and an ods workbook is converted', async () => {
    const page = await open('convert-file');
    expect(await page.getByLabel('file', { exact: true }).getAttribute('accept')).toBeNull();
    await choose(page, { name: 'orders.ods', mimeType: '', buffer: savedWorkbook('orders', 'ods') });
    await page.getByRole('combobox', { name: /^to\b/i }).selectOption('csv');
    await button(page, 'Launch').click();
    await showsStatus(page, 'Completed');
    expect(await launchesOf('orders.ods')).toMatchObject([{ totals: { written: 4 } }]);
  });

  test('a dropped file is imported, its bad cells are marked, and markup stays text', async () => {
    const page = await open('import-employees');
    const lines = [
      `ID,name,city,designation,Joining Year (AD),termination_year,${MARKUP}`,
      `E1,${MARKUP},Lisbon,Engineer,2012,,`,
      `E2,Bo,Osaka,Analyst,${MARKUP},,`,
      'E3,Cy,,Analyst,2019,2011,',
      'E4,Di,Oslo,Analyst,2019,',
      'E5,Ed,Oslo,Analyst,2019,,,surplus',
    ];
    await drop(page, { [`${MARKUP}.csv`]: lines.join('\n') });
    await button(page, `Remove ${MARKUP}.csv`).waitFor();
    await button(page, 'Launch').click();
    await showsStatus(page, 'Completed');

    const rejects = region(page, 'Rejects');
    const marks = () =>
      rejects.locator('mark').evaluateAll((all) =>
        all.map((mark) => {
          const column = mark.closest('table').rows[0].cells[mark.closest('td').cellIndex];
          return [mark.closest('tr').cells[0].textContent, column.textContent, mark.textContent];
        }),
      );
    await eventually(marks).toEqual([
      ['3', 'Joining Year (AD)', MARKUP],
      ['4', 'city', 'empty'],
      ['4', 'termination_year', '2011'],
      ['5', MARKUP, 'missing'],
      ['6', 'Beyond the header', 'surplus'],
    ]);
    await eventually(() => cellsIn(region(page, 'Items'))).toEqual([
      ['E1', MARKUP, 'Lisbon', 'Engineer', '2012', '', ''],
    ]);
    expect((await region(page, 'Totals').locator('dd').allInnerTexts()).slice(0, 4)).toEqual(['5', '1', '0', '4']);
    expect(await page.getByRole('list', { name: 'Warnings' }).innerText()).toContain(
      `did not use the column "${MARKUP}"`,
    );
    expect(await page.locator('img').count()).toBe(0);

    const csv = await server.http.get(`/executions/${shownId(page)}/rejects`).accept('text/csv');
    expect((await downloadBy(page, button(page, 'Download as CSV'))).text).toBe(csv.text);

    await page.getByRole('link', { name: 'History' }).click();
    await page.getByRole('row').getByText(`${MARKUP}.csv`).waitFor();
    expect(await page.locator('img').count()).toBe(0);
  });

  test('the keyboard alone picks a job and a file, launches, downloads, and leaves a dialog', async () => {
    const page = await open('gated');
    const hasFocus = (control) => control.evaluate((element) => element === document.activeElement);
    const tabTo = async (control, key = 'Tab') => {
      for (let presses = 0; !(await hasFocus(control)); presses++) {
        expect(presses).toBeLessThan(40);
        await page.keyboard.press(key);
      }
    };
    await eventually(() => hasFocus(page.getByRole('heading', { name: 'gated' }))).toBe(true);
    await tabTo(page.getByRole('link', { name: /^convert-file/ }).first(), 'Shift+Tab');
    await page.keyboard.press('Enter');
    await eventually(() => hasFocus(page.getByRole('heading', { name: 'convert-file' }))).toBe(true);

    const chooser = page.waitForEvent('filechooser');
    await tabTo(page.getByLabel('file', { exact: true }));
    await page.keyboard.press('Space');
    await (await chooser).setFiles(csvFile('a.csv', 'a,b\n1,2\n'));
    await tabTo(page.getByLabel('to', { exact: true }));
    await page.keyboard.type('jsonl');
    await tabTo(button(page, 'Launch'));
    await page.keyboard.press('Enter');
    await showsStatus(page, 'Completed');

    const link = page.getByRole('link', { name: 'Download output.jsonl' });
    await tabTo(link);
    const download = await downloadBy(page, { click: () => page.keyboard.press('Enter') });
    expect(download).toEqual({ name: 'output.jsonl', text: '{"a":"1","b":"2"}\n' });

    await tabTo(button(page, 'Delete'), 'Shift+Tab');
    await page.keyboard.press('Enter');
    await eventually(() => hasFocus(button(page, 'Cancel'))).toBe(true);
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await hasFocus(button(page, 'Delete'))).toBe(true);
  });

  test('the form takes each kind of parameter, points at a wrong one, and shows what the server refuses', async () => {
    const page = await open('report');
    await page.getByLabel('region').selectOption('south');
    await page.getByText('Options').click();
    const typed = { copies: '0', rate: '0.5', since: 'soon', tags: 'a, b', elements: ' x ' };
    for (const [name, text] of Object.entries(typed)) await page.getByLabel(name).fill(text);
    await page.getByLabel('dryRun').selectOption('false');
    await page.getByText('Options').click();
    await button(page, 'Launch').click();
    await page.getByLabel('copies').and(page.locator(':focus')).fill('');

    await button(page, 'Launch').click();
    expect(await page.getByRole('alert').innerText()).toContain('since');
    await page.getByLabel('since').fill('2026-01-31');
    await button(page, 'Launch').click();
    await showsStatus(page, 'Completed');
    expect((await server.execution(shownId(page))).parameters).toEqual({
      ...{ run: 1, region: 'south', copies: 2, rate: 0.5, dryRun: false },
      ...{ since: '2026-01-31T00:00:00.000Z', tags: ['a', 'b'], elements: ' x ' },
    });
  });

  test('several files become partitions, and a job for one file refuses two', async () => {
    const page = await open('import-employees');
    await drop(page, { 'a.csv': ONE_EMPLOYEE, 'b.csv': ONE_EMPLOYEE });
    expect(await page.getByRole('alert').innerText()).toBe('This takes one file, and 2 were dropped.');

    await page.getByRole('link', { name: /^import-claims/ }).click();
    await page.getByText('Drop files here').waitFor();
    const claims = (id) => `claimId|memberId|serviceDate|serviceCodes\n${id}|M|2026-01-05|1\n${id}x|M|never|1\n`;
    await drop(page, { 'a.txt': claims('A'), 'wrong.txt': '?' });
    await button(page, 'Remove wrong.txt').click();
    await choose(page, csvFile('b.txt', claims('B')));
    await button(page, 'Launch').click();
    await showsStatus(page, 'Completed');
    expect((await cellsIn(region(page, 'Steps'))).map(([name]) => name)).toEqual(['load', 'a.txt', 'b.txt']);
    await page.getByLabel('Input file').selectOption('b.txt');
    await eventually(async () => (await cellsIn(region(page, 'Rejects'))).map((cells) => cells[2])).toEqual(['Bx']);
  });

  test('an upload shows its progress, and cancelled leaves no execution', async () => {
    const page = await open('import-employees');
    await choose(page, csvFile('slow.csv', Buffer.alloc(3_000_000, 'a')));
    const devTools = await page.context().newCDPSession(page);
    await devTools.send('Network.enable');
    const slow = { offline: false, latency: 0, downloadThroughput: -1, uploadThroughput: 50_000 };
    await devTools.send('Network.emulateNetworkConditions', slow);
    await button(page, 'Launch').click();
    await eventually(() => page.getByRole('dialog').innerText()).toMatch(
      /[1-9]\d?%\s+[\d.]+ kB\/s\s+about .+ left\s+.+ of 3 MB/,
    );
    await button(page, 'Cancel').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await button(page, 'Remove slow.csv').waitFor();
    expect(await launchesOf('slow.csv')).toEqual([]);
  });

  test('launching again after a lost answer does not run the file twice', async () => {
    const page = await open('import-employees');
    await choose(page, csvFile('once.csv', ONE_EMPLOYEE));
    const loseAnswer = async (route) => {
      const key = route.request().headers()['idempotency-key'];
      const post = server.http.post('/jobs/import-employees/executions').set('Idempotency-Key', key);
      await post.attach('file', Buffer.from(ONE_EMPLOYEE), 'once.csv').expect(202);
      await route.abort();
    };
    await page.route('**/import-employees/executions', loseAnswer, { times: 1 });
    await button(page, 'Launch').click();
    expect(await page.getByRole('alert').innerText()).toContain('cannot be reached');
    await button(page, 'Launch').click();
    await showsStatus(page, 'Completed');
    expect((await launchesOf('once.csv')).map(({ id }) => id)).toEqual([shownId(page)]);
  });

  test('no page is wider than a phone, and the colours follow the system', async () => {
    const page = await open('gated', { viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
    const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    const long = 'long'.repeat(45);
    await page.getByRole('combobox', { name: 'Job' }).selectOption('import-employees');
    await page.getByRole('heading', { name: 'import-employees' }).waitFor();
    await choose(page, csvFile(`${long}.csv`, `${ONE_EMPLOYEE}E2,${long},Oslo,Analyst,${long},\n`));
    await page.getByText('Options').click();
    expect(await overflow()).toBe(0);
    await button(page, 'Launch').click();
    await page.locator('mark').waitFor();
    expect(await overflow()).toBe(0);
    for (const name of ['History', 'Schedules']) {
      await page.getByRole('link', { name }).click();
      await page.getByRole('group', { name: name === 'History' ? 'Executions' : 'Schedules' }).waitFor();
      expect(await overflow()).toBe(0);
    }

    const brightness = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    expect(await brightness()).toBeLessThan(50);
    await page.emulateMedia({ colorScheme: 'light' });
    expect(await brightness()).toBeGreaterThan(200);
  });
});
