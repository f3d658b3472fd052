import { beforeAll, expect, test } from 'vitest';
import { button, csvFile, EMPLOYEES_HEADER, openPage, startDashboard } from '../support/browser.js';
import { describeWith } from '../support/servers.js';

const FILE = csvFile('staff.csv', `${EMPLOYEES_HEADER}E1,Ana,Lisbon,Engineer,2012,\n`);
const TYPED = 'typed';
/** Swagger UI takes typed text in only after a pause of 350 ms. */
const TYPING_PAUSE_MS = 400;

describeWith('TEST_CHROMIUM', '"Try it out" in Swagger UI', (chromium) => {
  let server;
  beforeAll(async () => void (server = await startDashboard({ API_KEYS: 'root:admin:root-key' })));

  async function openAuthorized() {
    const page = await openPage(chromium, `${server.url}/docs`);
    await button(page, 'Authorize').click();
    await page.locator('.modal-ux input').fill('root-key');
    await page.locator('.modal-ux .authorize').click();
    await page.locator('.close-modal').click();
    return page;
  }

  test('launches a job, and follows its execution by the id', async () => {
    const page = await openAuthorized();
    const tryOut = async (id) => {
      const operation = page.locator(`[id="operations-${id}"]`);
      await operation.locator('.opblock-summary-control').click();
      await operation.locator('.try-out__btn').click();
      return operation;
    };
    const shownBody = async (operation) =>
      JSON.parse(await operation.locator('.live-responses-table .highlight-code pre').innerText());

    const launch = await tryOut('launch-launch-import-employees');
    const file = csvFile('followed.csv', `${EMPLOYEES_HEADER}F1,Bea,Porto,Engineer,2015,\n`);
    await launch.locator('input[type=file]').setInputFiles(file);
    await launch.locator('.execute').click();
    const { id } = await shownBody(launch);

    const follow = await tryOut('executions-getExecution');
    await follow.locator('tr[data-param-name="id"] input').fill(id);
    await follow.locator('tr[data-param-name="Prefer"] input').fill('wait=60');
    await follow.locator('tr[data-param-name="Prefer"] input').blur();
    await page.evaluate((pause) => new Promise((resolve) => setTimeout(resolve, pause)), TYPING_PAUSE_MS);
    await follow.locator('.execute').click();
    expect(await shownBody(follow)).toMatchObject({ id, status: 'COMPLETED', totals: { written: 1 } });
  });

  test('launches every job with its file picker, and untouched parameters keep their defaults', async () => {
    const page = await openAuthorized();
    const { items } = (await server.http.get('/jobs').auth('root-key', { type: 'bearer' })).body;
    const jobs = items.filter(({ unavailable }) => !unavailable);
    expect(jobs.map(({ name }) => name)).toEqual(expect.arrayContaining(['import-employees', 'import-claims']));
    for (const { name, files, parameters } of jobs) {
      const operation = page.locator(`[id="operations-launch-launch-${name}"]`);
      const field = (property) => operation.locator(`tr[data-property-name="${property}"]`);
      await operation.locator('.opblock-summary-control').click();
      await operation.locator('.try-out__btn').click();
      for (const property of Object.keys(files)) await field(property).locator('input[type=file]').setInputFiles(FILE);

      const expected = name === 'report' ? { run: 1 } : {};
      for (const [property, schema] of Object.entries(parameters.properties)) {
        if (!parameters.required.includes(property)) expected[property] ??= schema.default;
        else if (schema.enum) expected[property] = await field(property).locator('select').inputValue();
        else {
          await field(property)
            .locator('input[type=text]')
            .fill((expected[property] = TYPED));
          await page.evaluate((pause) => new Promise((resolve) => setTimeout(resolve, pause)), TYPING_PAUSE_MS);
        }
      }
      const [response] = await Promise.all([
        page.waitForResponse(`**/jobs/${name}/executions`),
        operation.locator('.execute').click(),
      ]);
      const execution = await response.json();
      const uploads = Object.keys(files).map((field) => ({ field, name: FILE.name, size: FILE.buffer.length }));
      expect.soft(execution, name).toMatchObject({ jobName: name, uploads });
      expect.soft(execution.parameters, name).toEqual(expected);
      await operation.locator('.opblock-summary-control').click();
    }
  });
});
