import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { startApp } from '../support/app.js';
import { cellsIn, eventually, openPage, showsStatus } from '../support/browser.js';
import { commandLine } from '../support/cli.js';
import { serverDatabases, temporaryFolder } from '../support/databases.js';
import { employeeRow, employeesCsv } from '../support/employees.js';
import { startProcess, until } from '../support/process.js';
import { describeWith } from '../support/servers.js';

const APP = fileURLToPath(new URL('inboxes-app.js', import.meta.url));
const inboxAt = (from, name = 'hr') => ({ name, job: 'import-employees', from, pollSeconds: 0.1, settleSeconds: 0.2 });

/** Drops four files on a process that gives itself the signal, and expects another to launch just the rest. */
async function expectEachFileOnce(SIGNAL, variables = {}) {
  const from = temporaryFolder();
  const settings = { ...variables, INBOXES: JSON.stringify([inboxAt(from)]), LEASE_SECONDS: '2' };
  const first = await startProcess({ ...settings, SIGNAL, ROLE: 'api' }, APP);
  for (const n of [1, 2, 3, 4]) writeFileSync(join(from, `${n}.csv`), employeesCsv(employeeRow(n)));
  await until(() => first.output().includes('Signalling.'));
  const successor = await startApp({ ...settings, DATA_DIR: first.dataDir });
  onTestFinished(successor.close);
  await until(async () => (await successor.all('/inboxes'))[0].lastFile === '4.csv');
  if (SIGNAL.startsWith('SIGSTOP')) {
    first.child.kill('SIGCONT');
    await first.kill('SIGTERM');
  }
  const ended = [];
  for (const { id } of await successor.all('/executions', 100)) ended.push(await successor.execution(id, 60));
  expect(ended).toMatchObject(Array(4).fill({ status: 'COMPLETED', totals: { written: 1 } }));
  expect(ended.map(({ inputs }) => inputs[0].file).sort()).toEqual(['1.csv', '2.csv', '3.csv', '4.csv']);
}

it.each(['SIGKILL before-commit', 'SIGKILL after-commit'])('an inbox launches each file once: %s', (SIGNAL) =>
  expectEachFileOnce(SIGNAL),
);

describeWith('TEST_POSTGRES_URL', 'an inbox on PostgreSQL', (url) => {
  it('launches each file once when a process stalls inside a launch, and wakes', async () => {
    await expectEachFileOnce('SIGSTOP before-commit', {
      DATABASE_URL: await serverDatabases('postgres', url).create(),
    });
  });
});

describeWith('TEST_CHROMIUM', 'inboxes in the dashboard and the command line', (chromium) => {
  it('show the last file and the last problem', async () => {
    const from = temporaryFolder();
    writeFileSync(join(from, '<b>new hires.csv'), employeesCsv(employeeRow(1)));
    const server = await startProcess({
      INBOXES: JSON.stringify([inboxAt(from), inboxAt(join(from, 'gone'), 'payroll')]),
    });
    const page = await openPage(chromium, `${server.url}/`);
    await page.getByRole('link', { name: 'Inboxes' }).click();
    await eventually(async () => (await cellsIn(page)).map((cells) => cells.slice(2))).toEqual([
      [expect.stringMatching(/^<b>new hires.csv\s+Completed/), 'None'],
      ['None yet', expect.stringMatching(/no such file or directory.*Still trying/s)],
    ]);
    await page.getByRole('link', { name: '<b>new hires.csv' }).click();
    await showsStatus(page, 'Completed');
    const { stdout } = await commandLine({ DATA_DIR: server.dataDir }).run('inboxes');
    expect(stdout).toMatch(/^hr .*new hires.csv .*COMPLETED\npayroll .*ENOENT/m);
  });
});
