import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { EMPLOYEES_HEADER, numberedRows, startDashboard } from '../support/browser.js';
import { commandLine } from '../support/cli.js';
import { afterFile, describeEachDatabase } from '../support/databases.js';
import { startEndpoint } from '../support/http-endpoint.js';
import { startProcess, until } from '../support/process.js';

const secret = `whsec_${Buffer.from('a key for the tests only').toString('base64')}`;

async function startReceiver(answer?) {
  const receiver = await startEndpoint(answer);
  afterFile(receiver.close);
  const settings = {
    HTTP_ENDPOINTS: JSON.stringify({ chat: { url: receiver.url } }),
    NOTIFY: JSON.stringify([{ endpoint: 'chat', secret }]),
  };
  return { receiver, settings };
}

describeEachDatabase('a notification', ({ create }) => {
  test('arrives through a receiver that is down for a while and a process that is killed', async () => {
    const { receiver, settings } = await startReceiver((_request, response) => void response.destroy());
    const DATABASE_URL = await create();
    const first = await startDashboard({ ...settings, DATABASE_URL });
    first.allow(10);
    const running = await first.launch('gated', numberedRows(20), {}, { wait: 0 });
    const failed = await first.launch('regions');
    const deliveryOf = async (server, { id }) => (await server.all(`/executions/${id}/notifications`))[0];

    await until(async () => (await deliveryOf(first, failed)).lastProblem?.includes('could not be reached'));
    // The receiver now takes a request and never answers, so the kill comes in the middle of an attempt.
    await new Promise((resolve) => (receiver.answer = () => resolve()));
    await first.kill();

    const accepted = [];
    receiver.answer = (request) => (accepted.push(request), 204);
    const second = await startDashboard({ ...settings, DATABASE_URL, DATA_DIR: first.dataDir });
    second.allow(20);
    for (const execution of [failed, running]) {
      await until(async () => (await deliveryOf(second, execution))?.status === 'DELIVERED');
    }

    const verified = accepted.map(({ body, headers }) => new Webhook(secret).verify(JSON.stringify(body), headers));
    expect(verified.toSorted((a, b) => a.type.localeCompare(b.type))).toMatchObject([
      { type: 'execution.completed', execution: { id: running.id, totals: { written: 20 } } },
      { type: 'execution.failed', text: expect.stringContaining('is closed'), execution: failed },
    ]);
    const attempts = receiver.requests.filter(({ body }) => body.execution.id === failed.id);
    expect(attempts.length).toBeGreaterThanOrEqual(3);
    const { id } = await deliveryOf(second, failed);
    expect(new Set(attempts.map(({ headers }) => headers['webhook-id']))).toEqual(new Set([id]));
    expect(await second.execution(failed.id)).toEqual(failed);
    await second.kill();
  });
});

test('the command line reports its own run before it exits, then finds it and shows why it failed', async () => {
  const { receiver, settings } = await startReceiver();
  const local = commandLine(settings);
  writeFileSync(join(local.cwd, 'March.csv'), `${EMPLOYEES_HEADER}1,Ana,Oslo,Cook,soon,\n`);
  const run = await local.run('run', 'import-employees', '-f', 'March.csv', '-p', 'skipLimit=0', '--json');
  const { id } = JSON.parse(run.stdout);
  expect(receiver.requests).toMatchObject([{ body: { type: 'execution.failed', execution: { id } } }]);
  expect((await local.run('logs', id)).stdout).toMatch(/^\S+Z ERROR \[.+\] Step .+ failed: [^]*\n {2}Caused by: /);

  const { url } = await startProcess({ DATA_DIR: join(local.cwd, 'data') });
  const remote = commandLine({ CHUNKWISE_URL: url });
  const open = await remote.run('status', '--open', '--search', 'march', '--since', '2020-01-01');
  expect(open.stdout).toMatch(new RegExp(`REASON\n${id} +import-employees +FAILED .*skip limit`));
  expect((await remote.run('status', '--search', 'april', '--json')).stdout).toBe('[]\n');
  expect(await remote.run('status', '--until', 'noon')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('until must be an ISO'),
  });
  expect((await remote.run('notifications', id)).stdout).toMatch(/\nchat +DELIVERED +1\n$/);
  expect(JSON.parse((await remote.run('logs', id, '--json')).stdout)).toMatchObject({ level: 'error' });
});
