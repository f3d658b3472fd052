import { IsString } from 'class-validator';
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { job, JobSchedules } from '../../src/index.js';
import { Housekeeper } from '../../src/launch/retention/housekeeper.js';
import { readSettings } from '../../src/server/settings.js';
import { startJobs } from '../support/app.js';
import { afterFile, describeEachDatabase, query } from '../support/databases.js';
import { startEndpoint } from '../support/http-endpoint.js';
import { until } from '../support/process.js';

const SECRET = `whsec_${Buffer.from('a key for the tests only').toString('base64')}`;

class Day {
  @IsString() day = 'monday';
}

const good = job('good', { parameters: Day, identifying: ['day'] }).step('rest', (step) => step.tasklet(() => {}));
const bad = job('bad').step('fail', (step) =>
  step.tasklet(() => Promise.reject(new Error('<!channel> @here\nZoë & hidden-token'))),
);

async function receiver(answer?) {
  const endpoint = await startEndpoint(answer);
  afterFile(endpoint.close);
  return endpoint;
}

describeEachDatabase('notifications', ({ create }) => {
  test('go to the endpoints whose rules match, signed, and are tried again under the same id', async () => {
    const [chat, audit] = [await receiver(() => [503, {}, 'busy with hidden-token']), await receiver()];
    const databaseUrl = await create();
    const options = {
      databaseUrl,
      httpEndpoints: { chat: { url: chat.url, headers: { 'X-Key': 'hidden-token' } }, audit: { url: audit.url } },
      notify: [
        { endpoint: 'chat', on: ['FAILED'], secret: SECRET },
        { endpoint: 'audit', jobs: ['good'] },
        { endpoint: 'audit', on: ['COMPLETED'] },
      ],
    };
    const { run, operator, module, dataDir } = await startJobs([good, bad], options);
    await startJobs([], { ...options, dataDir, role: 'api' });
    const deliveryOf = async ({ id }) => (await operator.notifications(id)).items[0];

    const [completed, failed] = [await run('good'), await run('bad')];
    await until(async () => (await deliveryOf(failed)).lastProblem);
    expect(await deliveryOf(failed)).toMatchObject({
      ...{ endpoint: 'chat', status: 'PENDING', deliveredAt: null },
      lastProblem: 'HTTP endpoint "chat" answered 503: busy with ***',
    });
    expect(await operator.get(failed.id)).toEqual(failed);
    chat.answer = () => 204;
    await until(async () => (await deliveryOf(failed)).status === 'DELIVERED');
    const { id, attempts } = await deliveryOf(failed);
    expect(chat.requests.map(({ headers }) => headers['webhook-id'])).toEqual(Array(attempts).fill(id));
    expect(chat.requests[1].at - chat.requests[0].at).toBeGreaterThan(900);
    for (const { body, headers } of chat.requests) {
      expect(new Webhook(SECRET).verify(JSON.stringify(body), headers)).toMatchObject({
        type: 'execution.failed',
        text: `bad FAILED: &lt;!channel&gt; @\u200bhere Zoë &amp; *** (0 written, 0 rejected, execution ${failed.id})`,
        execution: { id: failed.id, status: 'FAILED', endedAt: failed.endedAt, steps: [{ status: 'FAILED' }] },
      });
      expect(JSON.stringify(body)).not.toContain('hidden');
      expect(() => new Webhook(SECRET).verify(JSON.stringify({ ...body, text: '' }), headers)).toThrow(/signature/);
    }
    await until(async () => (await deliveryOf(completed)).status === 'DELIVERED');
    expect(audit.requests.map(({ body }) => [body.type, body.execution])).toEqual([['execution.completed', completed]]);
    expect(audit.requests[0].headers).not.toHaveProperty('webhook-signature');

    // Monday has completed, so the schedule's launch of it is refused.
    await module.get(JobSchedules).put('again', { job: 'good', cron: '* * * * * *' });
    const refusal = await until(() => chat.requests[attempts]);
    await module.get(JobSchedules).delete('again');
    expect(refusal.body).toMatchObject({
      ...{ type: 'schedule.refused', execution: null, schedule: { name: 'again', job: 'good' } },
      text: expect.stringMatching(/^The schedule again did not launch good: .*completed/i),
    });

    // Deleting an instance does not lose what is still to be told, and then leaves nothing behind.
    chat.answer = () => 500;
    const deleted = await run('bad');
    for (const execution of [failed, deleted]) await operator.abandon(execution.id);
    for (const execution of [failed, deleted, completed]) await operator.delete(execution.id);
    await module.get(Housekeeper).sweep();
    const delivered = [];
    chat.answer = ({ body }) => (delivered.push(body.execution?.id), 200);
    await until(async () => {
      await module.get(Housekeeper).sweep();
      return (await query(databaseUrl, 'SELECT id FROM chunkwise_notification')).length === 0;
    });
    expect(delivered).toContain(deleted.id);
  });
});

test('a redirect is not followed, a silent endpoint holds up no other, and an old notification is given up', async () => {
  const elsewhere = await receiver();
  const [moved, silent] = [await receiver(() => [307, { Location: elsewhere.url }]), await receiver(() => 0)];
  const { launcher, operator, dataDir } = await startJobs([bad], {
    role: 'api',
    httpEndpoints: { silent: { url: silent.url }, moved: { url: moved.url } },
    notify: [{ endpoint: 'silent' }, { endpoint: 'moved' }],
  });
  const { id } = await launcher.launch('bad');
  await operator.stop(id);
  await query(`sqlite:${dataDir}/chunkwise.db`, 'UPDATE chunkwise_notification SET created_at = 0');
  await until(async () => (await operator.notifications(id)).items[1].status === 'FAILED');
  expect((await operator.notifications(id)).items).toMatchObject([
    { endpoint: 'silent', type: 'execution.stopped', status: 'PENDING' },
    { endpoint: 'moved', nextAttemptAt: null, lastProblem: 'HTTP endpoint "moved" answered 307' },
  ]);
  expect(elsewhere.requests).toEqual([]);
  await silent.close();
});

test.each([
  ['{"endpoint": "chat"}', /must be a list/],
  ['[{"endpoint": "http://127.0.0.1/hidden"}]', /rule 1: endpoint must be the name.*Choose from: chat/],
  ['[{"endpoint": "chat", "on": ["failed"]}]', /on must list/],
  ['[{"endpoint": "chat", "jobs": []}]', /jobs must list/],
  ['[{"endpoint": "chat", "job": "a"}]', /"job" is not one of/],
  ['[{"endpoint": "chat", "secret": "hidden!"}]', /secret must be/],
])('NOTIFY=%s is refused', (NOTIFY, cause) => {
  const read = () => readSettings({ NOTIFY, HTTP_ENDPOINTS: '{"chat": {"url": "http://127.0.0.1:1"}}' });
  expect(read).toThrow(cause);
  expect(read).not.toThrow('hidden');
});
