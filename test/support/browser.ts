import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { afterFile, temporaryFolder } from './databases.js';
import { startProcess } from './process.js';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

let browser: Promise<Browser> | undefined;

/**
 * A tab with a profile of its own. The test fails if a script throws, the page's Content-Security-Policy is violated,
 * or anything is asked of another host, which is never sent.
 */
export async function openPage(executablePath: string, url: string, options = {}) {
  if (!browser) {
    browser = chromium.launch({ executablePath, args: QUIET });
    afterFile(async () => (await browser).close());
  }
  const context = await (await browser).newContext({ locale: 'en-GB', timezoneId: 'UTC', ...options });
  const page = await context.newPage();
  const faults = [];
  const { origin } = new URL(url);
  await context.route(
    (address) => address.origin !== origin,
    (route) => (faults.push(`asked for ${route.request().url()}`), route.abort()),
  );
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /Content.Security.Policy|Trusted/.test(line.text()) && faults.push(line.text()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** `expect` for what a page will show in a moment. */
export const eventually = (read: () => unknown) => expect.poll(read, { timeout: 30_000, interval: 30 });

/** The text of each cell of each row in the body of a table. */
export function cellsIn(part: Locator) {
  return part
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText.trim())));
}

export const csvFile = (name: string, text: string | Buffer) => ({
  name,
  mimeType: 'text/csv',
  buffer: Buffer.from(text),
});

export const EMPLOYEES_HEADER = 'id,name,city,designation,joiningYear,terminationYear\n';

/** The server with the jobs of dashboard-app.js. `allow(n)` lets the job "gated" process its first n rows. */
export async function startDashboard(variables = {}) {
  const GATE = join(temporaryFolder(), 'gate');
  const allow = (rows: number) => writeFileSync(GATE, String(rows));
  allow(0);
  const script = fileURLToPath(new URL('../process/dashboard-app.js', import.meta.url));
  return { ...(await startProcess({ GATE, ...variables }, script)), allow, GATE };
}

/** A file for the job "gated". */
export const numberedRows = (count: number) =>
  `n,text\n${Array.from({ length: count }, (_, n) => `${n},${'x'.repeat(100)}\n`).join('')}`;

export const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });

export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

/** Waits until the execution's page shows this status. */
export const showsStatus = (page: Page, label: string) => page.getByRole('status').getByText(label).waitFor();

export const shownId = (page: Page) => page.url().split('/').at(-1);

/** The name and text of the download that a click starts. */
export async function downloadBy(page: Page, control: Locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}
