import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { HealthCheckService, TerminusModule } from '@nestjs/terminus';
import { Test } from '@nestjs/testing';
import { ClsModule, ClsService } from 'nestjs-cls';
import request from 'supertest';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/database/database.js';
import { BatchHealthIndicator, BatchModule, job, JobEvents, JobOperator } from '../../src/index.js';
import { completed } from '../sql/support.js';
import { jobProvider, startJobs } from '../support/app.js';
import { describeEachDatabase, temporaryFolder } from '../support/databases.js';
import { until } from '../support/process.js';
import { describeWith } from '../support/servers.js';

const tenants = new AsyncLocalStorage();
const requests = new AsyncLocalStorage();
const TENANT_HOOKS = {
  captureContext: () => ({ tenant: tenants.getStore() }),
  aroundRun: (run, next) => tenants.run(run.launchContext?.tenant, next),
};
const taskletJob = (name, tasklet, options?) => job(name, options).step('work', (step) => step.tasklet(tasklet));

/** A job with partitions and a child job, which fails once at its end. All of its code notes its context. */
function tenantJobs(seen) {
  const note = (where, run) => void seen.push([where, tenants.getStore(), run.launchedBy, requests.getStore()]);
  const parent = job('parent')
    .step('parts', (step) =>
      step
        .partition(() => [1, 2])
        .read(() => [1])
        .write((run) => () => note('partition', run)),
    )
    .step('child', (step) => step.job('child'))
    .step('last', (step) =>
      step.tasklet((run) => {
        const isFirstTry = !seen.some(([where]) => where === 'last');
        note('last', run);
        if (isFirstTry) throw new Error('once');
      }),
    )
    .listener({ afterJob: (_, run) => note('afterJob', run) });
  return [parent, taskletJob('child', (run) => note('child', run))];
}

async function expectTenantEverywhere(app, seen) {
  const tenant = 'Müller 🧾';
  const launch = () => app.run('parent', { caller: { name: 'ada', role: 'user' } });
  const failed = await requests.run('request', () => tenants.run(tenant, launch));
  completed(await tenants.run('someone else', () => app.restart(failed.id)));
  const places = ['partition', 'partition', 'child', 'last', 'afterJob', 'last', 'afterJob'];
  expect(seen).toEqual(places.map((where) => [where, tenant, 'ada', undefined]));
}

describeEachDatabase("The host's context", ({ create }) => {
  test('reaches partitions, child jobs and restarts, and nothing else of the request does', async () => {
    const seen = [];
    const app = await startJobs(tenantJobs(seen), { ...TENANT_HOOKS, databaseUrl: await create() });
    await expectTenantEverywhere(app, seen);
    await app.close();
  });
});

describeWith('TEST_REDIS_URL', "The host's context with a queue", (queueUrl) => {
  test('reaches another worker, and the partitions that it takes from the queue', async () => {
    const seen = [];
    const options = { ...TENANT_HOOKS, queueUrl, dataDir: temporaryFolder() };
    const api = await startJobs(tenantJobs(seen), { ...options, role: 'api' });
    const worker = await startJobs(tenantJobs(seen), { ...options, role: 'worker' });
    const ends = [];
    worker.module.get(JobEvents).onEnded(({ jobName, status }) => ends.push(`${jobName} ${status}`));
    await expectTenantEverywhere(api, seen);
    await Promise.all([api.close(), worker.close()]);
    expect(ends).toEqual(['child COMPLETED', 'parent FAILED', 'parent COMPLETED']);
  });
});

test('nestjs-cls carries the tenant of an upload over REST into its run', async () => {
  let cls, seen;
  const setup = (store, { headers }) => store.set('tenant', headers['x-tenant']);
  const module = await Test.createTestingModule({
    imports: [
      ClsModule.forRoot({ global: true, middleware: { mount: true, setup } }),
      BatchModule.forRootAsync({
        inject: [ClsService],
        useFactory: (service) => {
          cls = service;
          return {
            dataDir: temporaryFolder(),
            captureContext: () => ({ tenant: cls.get('tenant') }),
            aroundRun: (run, next) => cls.runWith({ ...run.launchContext }, next),
          };
        },
      }),
    ],
    providers: [jobProvider(taskletJob('note', () => void (seen = cls.get('tenant')), { files: { file: 'one' } }))],
  }).compile();
  const app = await module.createNestApplication({ logger: false }).init();
  onTestFinished(() => app.close());
  const { body } = await request(app.getHttpServer())
    .post('/jobs/note/executions')
    .set({ 'x-tenant': 'north', Prefer: 'wait=30' })
    .attach('file', Buffer.alloc(200_000), 'a.txt');
  expect([body.status, seen, JSON.stringify(body).includes('north')]).toEqual(['COMPLETED', 'north', false]);
});

describe('Hooks that go wrong', () => {
  let app, captureContext, aroundRun, calls;
  beforeAll(async () => {
    const work = taskletJob('work', async () => {
      await sleep(10);
      calls++;
    });
    app = await startJobs([work], {
      captureContext: () => captureContext?.(),
      aroundRun: (_, next) => aroundRun(next),
    });
  });

  test.each([
    ['throws', () => Promise.reject(new Error('no such tenant')), 'FAILED', 'no such tenant', 0],
    ['calls next late', (next) => void setTimeout(next, 1), 'FAILED', 'aroundRun returned without calling next().', 0],
    ['does not wait', (next) => void next(), 'COMPLETED', '', 1],
    ['calls next twice', (next) => next().then(next), 'COMPLETED', '', 1],
    ['throws afterwards', (next) => next().then(() => Promise.reject(new Error('late'))), 'COMPLETED', '', 1],
  ])('aroundRun %s', async (_, hook, ...expected) => {
    [aroundRun, calls] = [hook, 0];
    const { id } = await app.run('work');
    await sleep(40);
    const { status, exitDescription } = await app.operator.get(id);
    expect([status, exitDescription, calls]).toEqual(expected);
  });

  test('a context that JSON would change refuses the launch', async () => {
    captureContext = () => ({ since: new Date() });
    await expect(app.launcher.launch('work')).rejects.toThrow('captureContext().since is not plain JSON (Date)');
    captureContext = () => 'north';
    await expect(app.launcher.launch('work')).rejects.toThrow('must return a plain object');
  });
});

test('a schedule has no context, and the run names it', async () => {
  let seen;
  const options = { schedule: { cron: '* * * * * *' } };
  const tick = taskletJob('tick', (run) => void (seen ??= [run.launchedBy, run.launchContext]), options);
  const app = await startJobs([tick], { captureContext: () => Promise.reject(new Error('no request')) });
  expect(await until(() => seen, 'a tick', 20)).toEqual(['schedule:tick', undefined]);
  await app.close();
});

test('onEnded comes after each stored end, outlasts a failing listener, and delays a shutdown', async () => {
  const jobs = [taskletJob('good', () => {}), taskletJob('bad', () => Promise.reject(new Error('bad')))];
  const ends = [];
  async function start(options) {
    const app = await startJobs(jobs, { ...TENANT_HOOKS, ...options });
    const events = app.module.get(JobEvents);
    events.onEnded(() => {
      throw new Error('a faulty listener');
    });
    events.onEnded(() => ends.push('removed'))();
    events.onEnded(async ({ id, status }, context) => {
      const storedStatus = (await app.module.get(JobOperator).get(id)).status;
      await sleep(50);
      ends.push([status, storedStatus, context.tenant, tenants.getStore()]);
    });
    return app;
  }
  const app = await start({});
  await tenants.run('north', () => app.run('good'));
  await tenants.run('south', () => app.run('bad'));
  await app.close();
  const api = await start({ role: 'api' });
  await tenants.run('west', async () => api.operator.stop((await api.launcher.launch('good')).id));
  await api.close();
  expect(ends.sort()).toEqual([
    ['COMPLETED', 'COMPLETED', 'north', undefined],
    ['FAILED', 'FAILED', 'south', undefined],
    ['STOPPED', 'STOPPED', 'west', undefined],
  ]);
});

test('terminus takes the health indicator, up and down', async () => {
  const { module } = await startJobs([], {}, { imports: [TerminusModule.forRoot({ logger: false })] });
  const check = () => module.get(HealthCheckService).check([() => module.get(BatchHealthIndicator).isHealthy('batch')]);
  expect(await check()).toMatchObject({ status: 'ok', info: { batch: { status: 'up' } } });
  await module.get(Database).dataSource.destroy();
  await expect(check()).rejects.toMatchObject({
    status: 503,
    response: { error: { batch: { status: 'down', message: 'The database cannot be reached just now.' } } },
  });
});
