import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { row, workbook } from '../readers/workbook.js';
import { range } from '../sql/support.js';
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

const HR_HEADER = 'Employee ID,Full Name,Job Title,Location,Start Year,End Year\n';

function hrRow(number) {
  const id = number === 7 ? 'E1' : `E${number}`;
  const start = number % 10 === 0 ? ['TBD', 'n/a'][(number / 10) % 2] : 2000 + (number % 20);
  return `${id},${['Ana Reis', 'Bo Lind', 'Cy Okafor'][number % 3]},Analyst,${['Oslo', 'Porto'][number % 2]},${start},\n`;
}

/** With SCREENSHOTS set to a folder, the tests leave a picture of each stage there. */
async function capture(page, name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

describeWith('TEST_CHROMIUM', 'importing in the dashboard', (chromium) => {
  let server;
  beforeAll(async () => void (server = await startDashboard()));
  const open = (job, options?) => openPage(chromium, `${server.url}/#/jobs/${job}`, options);
  const choose = (within, file) => within.getByLabel('file', { exact: true }).setInputFiles(file);
  const heading = (page, name) => page.getByRole('heading', { name, exact: true }).waitFor();
  const totalsOf = async (page) => (await region(page, 'Totals').locator('dd').allInnerTexts()).slice(0, 4);
  const choicesOf = (page) =>
    region(page, 'Columns')
      .locator('select')
      .evaluateAll((all) => all.map(({ value }) => value));

  test('a file is mapped, checked, loaded, corrected and undone', async () => {
    const page = await open('import-employees');
    expect((await downloadBy(page, button(page, 'CSV template'))).text.trim()).toBe(EMPLOYEES_HEADER.trim());
    await choose(page, csvFile('hr.csv', HR_HEADER + range(2000).map(hrRow).join('')));
    await capture(page, '1-drop');
    await button(page, 'Check').click();

    await button(page, 'Use Job Title').waitFor();
    expect(await choicesOf(page)).toEqual(['', '', '', '', '', '']);
    await page.getByLabel('Column for city').selectOption('Job Title');
    expect((await cellsIn(region(page, 'Columns')))[2][2]).toContain('Analyst');
    await capture(page, '2-map');
    await button(page, 'Use all suggestions').click();
    await button(page, 'Check with these columns').click();

    await heading(page, '1,799 would load, 201 would not, because…');
    await eventually(() => cellsIn(page.getByRole('group', { name: 'Causes' }))).toEqual([
      ['200', expect.stringContaining('joiningYear: … is not a whole number'), '11'],
      ['1', expect.stringContaining('E1'), '8'],
    ]);
    await eventually(() => region(page, 'Rejects').locator('mark').allInnerTexts()).toContain('E1');
    await capture(page, '3-check');
    await page.getByLabel('Column for city').selectOption('Full Name');
    await button(page, 'Load 1,799 records').waitFor({ state: 'detached' });
    await page.reload();
    await button(page, 'Load 1,799 records').click();

    await showsStatus(page, 'Completed');
    const launch = shownId(page);
    await page.goBack();
    await button(page, 'Load 1,799 records').click();
    await showsStatus(page, 'Completed');
    expect(shownId(page)).toBe(launch);
    const items = () => server.all(`/executions/${launch}/items`);
    expect(await totalsOf(page)).toEqual(['2,000', '1,799', '0', '201']);
    await button(page, 'Correct here').click();
    await page.getByLabel('Employee ID, line 8', { exact: true }).fill('E7');
    await page.getByLabel('Start Year, line 11', { exact: true }).fill('2019');
    await capture(page, '4-correct');
    await button(page, 'Load 2 corrected rows').click();
    await heading(page, 'Correction of import-employees');
    await showsStatus(page, 'Completed');
    await capture(page, '5-corrected');
    expect((await items()).filter(({ id }) => id === 'E7' || id === 'E10')).toMatchObject([
      { id: 'E10', city: 'Oslo', designation: 'Analyst', joiningYear: 2019 },
      { id: 'E7' },
    ]);

    await page.getByRole('link', { name: 'the launch' }).click();
    await eventually(() => page.getByRole('link', { name: 'Corrected' }).count()).toBe(2);
    await button(page, 'Upload corrections').waitFor();
    await capture(page, '6-launch');
    const { text } = await downloadBy(page, button(page, 'Download as CSV'));
    await button(page, 'Upload corrections').click();
    await choose(page.getByRole('dialog'), csvFile('fixed.csv', text.replace(/,(TBD|n\/a),/g, ',2020,')));
    await button(page, 'Load').click();
    await heading(page, 'Correction of import-employees');
    await showsStatus(page, 'Completed');
    expect(await items()).toHaveLength(2000);

    await button(page, 'Undo').click();
    await button(page.getByRole('dialog'), 'Undo').click();
    await heading(page, 'Undo of import-employees');
    await showsStatus(page, 'Completed');
    await capture(page, '7-undo');
    const [, takenBack, , leftAlone] = await totalsOf(page);
    expect([takenBack, leftAlone, await items()]).toEqual(['2,000', '0', []]);
    await page.getByRole('link', { name: 'the launch' }).click();
    await page.getByRole('link', { name: 'an undo' }).waitFor();
    expect(await button(page, 'Undo').count()).toBe(0);
  });

  test("a sheet is picked from a list, and a new table's types are shown before it is made", async () => {
    const page = await open('import-table');
    const sheets = { Notes: row('About', 'this'), Stock: row('code', 'count') + row('007', '12') + row('010', '3') };
    await choose(page, { name: 'stock.xlsx', mimeType: '', buffer: await workbook(sheets) });
    await page.getByLabel('table', { exact: true }).fill('stock');
    await page.getByText('Options').click();
    await page.getByLabel('types', { exact: true }).selectOption('infer');
    await button(page, 'Check').click();
    await region(page, 'Columns').getByLabel('Sheet').selectOption('Stock');
    await button(page, 'Check with this sheet').click();
    await heading(page, '2 would load.');
    expect(await page.getByRole('list', { name: 'Warnings' }).innerText()).toMatch(
      /new table "stock".*code.*text.*count.*int/is,
    );
    await capture(page, '8-new-table');
    const tables = async () => (await server.all('/tables')).map(({ name }) => name);
    expect(await tables()).not.toContain('stock');

    await button(page, 'Load 2 records').click();
    await showsStatus(page, 'Completed');
    await page.getByRole('link', { name: 'New launch' }).click();
    const offered = () =>
      page
        .getByLabel('table', { exact: true })
        .evaluate(({ list }) => [...(list?.options ?? [])].map(({ value }) => value));
    await eventually(offered).toContain('stock');
  });

  test('cells that are corrected on the page keep empty text and null apart', async () => {
    const parameters = { table: 'memo', types: 'infer' };
    await server.launch('import-table', 'id,a,b\n1,p,q\n', parameters);
    const { id } = await server.launch('import-table', 'id,a,b\nx,"",\n', parameters);
    const page = await open('import-table');
    await page.goto(`${server.url}/#/executions/${id}`);
    await button(page, 'Correct here').click();
    await page.getByLabel('id, line 2', { exact: true }).fill('2');
    const request = page.waitForRequest(/corrections$/);
    await button(page, 'Load 1 corrected row').click();
    expect((await request).postDataJSON().rows).toEqual([{ id: '2', a: '', b: null }]);
  });

  test('on a phone, a run past its skip limit shows its bad records, and one that wrote nothing says so', async () => {
    const page = await open('import-employees', { viewport: { width: 360, height: 700 } });
    const show = async (content, parameters?) => {
      const { id } = await server.launch('import-employees', content, parameters);
      await page.goto(`${server.url}/#/executions/${id}`);
    };
    const allBad = `${EMPLOYEES_HEADER}1,Ana,Oslo,Cook,0,\n2,Bo,Oslo,Cook,1,\n`;
    await show(allBad, { skipLimit: 1 });
    await eventually(() => region(page, 'Rejects').locator('mark').allInnerTexts()).toEqual(['0', '1']);
    expect((await totalsOf(page))[3]).toBe('over 1');
    await capture(page, '9-limit');
    await show(allBad);
    await showsStatus(page, 'Completed, nothing written');

    await show(HR_HEADER + hrRow(1));
    await button(page, 'Use all suggestions').waitFor();
    await capture(page, '10-phone-map');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
});
