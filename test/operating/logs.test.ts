import { Logger } from '@nestjs/common';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../src/database/database.js';
import { entityManagerOf, job, RecordError } from '../../src/index.js';
import { jobProvider, startApp, startJobs } from '../support/app.js';
import { describeEachDatabase, query } from '../support/databases.js';
import { until } from '../support/process.js';

const logger = new Logger('Payroll');

describeEachDatabase('the log of a run', ({ create }) => {
  test('outlives a rollback, has the chain of causes, is capped, and is deleted with its instance', async () => {
    let proceed;
    const waiting = new Promise((resolve) => (proceed = resolve));
    const failing = job('failing')
      .step('wait', (step) => step.tasklet(() => (logger.log('waiting'), waiting)))
      .step('write', (step) =>
        step.tasklet(async (run) => {
          await (await entityManagerOf(run)).query('SELECT 1');
          logger.warn('odd \0 text \ud800 😀', { row: 7 });
          throw new Error('outer', { cause: new RangeError('inner') });
        }),
      );
    const chatty = job('chatty').step('talk', (step) =>
      step.partition(['a', 'b'], { concurrency: 1 }).tasklet(({ partition }) => {
        for (let line = 0; line < 2500; line++) logger.log(`${partition} ${line}`);
        if (partition === 'a') throw new RecordError('a is bad');
      }),
    );
    const quiet = job('quiet').step('rest', (step) => step.tasklet(() => {}));
    const databaseUrl = await create();
    const { launcher, operator, run, module } = await startJobs([failing, chatty, quiet], { databaseUrl });

    const { id } = await launcher.launch('failing');
    await until(async () => (await operator.logs(id)).items.length > 0, 'a line of a run that goes on');
    logger.log('outside any run');
    proceed();
    await operator.wait(id);
    const { items } = await operator.logs(id);
    expect(items).toEqual([
      { at: expect.stringMatching(/Z$/), level: 'log', step: 'wait', message: 'waiting', stack: null },
      expect.objectContaining({ level: 'warn', step: 'write', message: 'odd \uFFFD text \uFFFD 😀 { row: 7 }' }),
      expect.objectContaining({ level: 'error', step: 'write', message: 'Step write failed: outer: inner' }),
    ]);
    expect(items[2].stack).toMatch(/^Error: outer\n +at .*logs\.test\.ts[^]*\nCaused by: RangeError: inner\n +at /);

    const talk = await run('chatty');
    const first = await operator.logs(talk.id, { limit: 301 });
    const rest = await operator.logs(talk.id, { limit: 5000, cursor: first.next });
    const messages = [...first.items, ...rest.items].map(({ message }) => message);
    expect(messages).toHaveLength(1001);
    expect([messages[0], ...messages.slice(299, 302), messages.at(-1)]).toEqual([
      'a 0',
      'a 299',
      expect.stringContaining('Lines are left out'),
      'Step talk:a failed: a is bad',
      'b 2499',
    ]);

    const logQuery = vi.spyOn(module.get(Database).dataSource.logger, 'logQuery');
    await run('quiet');
    expect(logQuery).toHaveBeenCalled();
    expect(logQuery.mock.calls.filter(([sql]) => /chunkwise_(log|notification)/.test(sql))).toEqual([]);

    await operator.abandon(talk.id);
    await operator.delete(talk.id);
    expect(await query(databaseUrl, 'SELECT DISTINCT execution_id FROM chunkwise_log')).toEqual([{ execution_id: id }]);

    await query(databaseUrl, 'DROP TABLE chunkwise_log');
    expect(await run('failing')).toMatchObject({ status: 'FAILED', exitDescription: 'outer: inner' });
  });
});

test('only admins read a log, and it has no secret of the settings', async () => {
  const settings = {
    API_KEYS: 'ann:user:ann-hidden,root:admin:root-hidden',
    DATA_SOURCES: 'crm=postgres://app:pg%2Fhidden@127.0.0.1:1/crm',
    HTTP_ENDPOINTS: JSON.stringify({
      chat: { url: 'http://127.0.0.1:1/hooks/hidden-in-a-long-path?key=hidden1', headers: { 'X-Key': 'Key hidden"2' } },
    }),
    NOTIFY: '[{"endpoint": "chat", "on": ["STOPPED"], "secret": "whsec_hiddenAA"}]',
    S3_TARGETS: JSON.stringify({
      lake: { url: 's3://lake', endpoint: 'http://127.0.0.1:1', accessKeyId: 'id', secretAccessKey: 'hidden4' },
    }),
    SFTP_TARGETS: JSON.stringify({
      bank: { host: '127.0.0.1', username: 'u', password: 'hidden3', hostKey: `SHA256:${'A'.repeat(43)}` },
    }),
  };
  const leaky = job('leaky').step('tell', (step) =>
    step.tasklet(() => {
      logger.log(settings.HTTP_ENDPOINTS, settings.NOTIFY);
      Logger.warn(`${'x'.repeat(3994)}root-hidden`);
      throw new Error('login failed', { cause: new Error(`pg/hidden ${Object.values(settings)} amqp://u:hidden@mq`) });
    }),
  );
  const { http } = await startApp(settings, [{ module: class Jobs {}, providers: [jobProvider(leaky)] }]);
  const launch = http.post('/jobs/leaky/executions').auth('ann-hidden', { type: 'bearer' }).set('Prefer', 'wait=60');
  const { id } = (await launch.expect(202)).body;
  const get = (key, path) => http.get(`/executions/${path}`).auth(key, { type: 'bearer' });

  await get('ann-hidden', `${id}/logs`).expect(403);
  await get('ann-hidden', `${id}/notifications`).expect(403);
  await get('root-hidden', 'unknown/logs').expect(404);
  await get('root-hidden', `${id}/logs?cursor=!`).expect(400);
  const { body, text } = await get('root-hidden', `${id}/logs`).expect(200);
  expect(body.items.map(({ level }) => level)).toEqual(['log', 'warn', 'error']);
  expect(text).toContain('postgres://app:***@127.0.0.1:1/crm');
  expect(text).not.toMatch(/hidden|root-h/);
});

test("a secret in a job's error is in no description, warning or reject, and not on the console", async () => {
  const secret = 'hidden\ttoken';
  const leak = (prefix = '') => new Error(`${prefix}${secret}`, { cause: new Error('amqp://u:hidden@mq') });
  const throwLeak = (prefix) => Promise.reject(leak(prefix));
  const inStep = job('in-step').step('load', (step) =>
    step
      .read(() => [1, 2])
      .process((number, run) => (run.warn(`${'x'.repeat(994)}${secret}`), throwLeak()))
      .write(() => () => {})
      .chunk({ size: 1 })
      .skip({ on: [Error], limit: 1 }),
  );
  const atCut = job('at-cut').step('cut', (step) => step.partition(['a']).tasklet(() => throwLeak('x'.repeat(3994))));
  const inHost = job('in-host').step('rest', (step) => step.tasklet(() => {}));
  const aroundRun = ({ jobName }, next) => (jobName === 'in-host' ? throwLeak() : next());
  const { run, operator, module } = await startJobs([inStep, atCut, inHost], { secrets: [secret], aroundRun });
  const lines = [];
  const print = (...values) => void lines.push(values.join(' '));
  module.useLogger({ log: print, warn: print, error: print });
  onTestFinished(() => module.useLogger(false));

  const executions = [await run('in-step'), await run('at-cut'), await run('in-host')];
  const { items: rejects } = await operator.rejects(executions[0].id);
  const reason = '***: amqp://u:***@mq';
  expect(executions[0]).toMatchObject({
    exitDescription: expect.stringContaining(reason),
    steps: [{ exitDescription: expect.stringContaining(reason) }],
    warnings: [`${'x'.repeat(994)}***`],
  });
  expect(executions[2].exitDescription).toContain(reason);
  expect(rejects[0].errors).toEqual([{ field: null, message: reason }]);
  expect(lines.join('\n')).toMatch(/Error: \*\*\*\n +at /);
  expect(JSON.stringify([executions, rejects, lines])).not.toContain('hidden');
});

test('keepLogs: false stores no line', async () => {
  const failing = job('failing').step('fail', (step) => step.tasklet(() => Promise.reject(new Error('no'))));
  const { run, operator } = await startJobs([failing], { keepLogs: false });
  expect((await operator.logs((await run('failing')).id)).items).toEqual([]);
});
