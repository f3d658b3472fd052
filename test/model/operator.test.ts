import { setTimeout as sleep } from 'node:timers/promises';
import { IsInt, IsString } from 'class-validator';
import { beforeAll, expect, test } from 'vitest';
import { InvalidRecordError, job, RecordError } from '../../src/index.js';
import { jobProvider, startApp } from '../support/app.js';
import { describeEachDatabase } from '../support/databases.js';
import { fail, failing, gate, insert, start, stepsOf, toTable, upTo } from './harness.js';

class Parameters {
  @IsString() day: string = 'monday';
  @IsInt() count: number = 0;
}

const daily = (name, options = {}) => job(name, { parameters: Parameters, identifying: ['day'], ...options });
const refusal = (reason, text) => ({ reason, message: expect.stringContaining(text) });

/** Of attempts made at the same moment, the executions that they gave. Any other must be refused as a conflict. */
async function winners(apps, attempt) {
  const results = await Promise.allSettled(upTo(10).map((turn) => attempt(apps[turn % apps.length])));
  for (const { reason } of results) if (reason) expect(reason).toMatchObject({ reason: 'conflict' });
  return results.flatMap(({ value }) => value ?? []);
}

describeEachDatabase('launching and steering', (databases) => {
  const options = { databaseUrl: '' };
  beforeAll(async () => void (options.databaseUrl = await databases.create()));

  test('of many launches or restarts of one instance, from two applications, exactly one wins', async () => {
    let held = gate();
    const once = failing(1);
    const builder = daily('race').step('a', (step) =>
      step.tasklet((run) =>
        held
          .pass()
          .then(once)
          .then(() => insert(run, [1])),
      ),
    );
    const apps = [await start(builder, options), await start(builder, options)];
    const launched = await winners(apps, (app) => app.launcher.launch('race'));
    expect(launched).toHaveLength(1);
    held.open();
    expect((await apps[0].operator.wait(launched[0].id)).status).toBe('FAILED');

    held = gate();
    const again = await winners(apps, (app) =>
      app === apps[0] ? app.launcher.launch('race') : app.operator.restart(launched[0].id),
    );
    expect(again).toMatchObject([{ instanceId: launched[0].instanceId }]);
    held.open();
    expect(await apps[0].written(await apps[0].operator.wait(again[0].id))).toEqual([1]);
  });

  test('an incrementer gives launches at the same moment an instance each', async () => {
    const incrementer = (previous) => ({ count: (previous?.count ?? 0) + 1 });
    const app = await start(
      daily('next', { identifying: ['count'], incrementer }).step('a', (step) => step.tasklet(() => {})),
      options,
    );
    const executions = await winners([app], () => app.run('next'));
    expect(executions.map(({ parameters }) => parameters.count).sort((a, b) => a - b)).toEqual(upTo(10));
  });

  test('a run is STOPPING until its owner has committed the chunk in hand', async () => {
    const held = gate();
    const builder = job('slow').step('load', (step) =>
      step
        .read(() => upTo(4))
        .process((item) => held.pass().then(() => item))
        .write(toTable)
        .chunk({ size: 2 }),
    );
    const app = await start(builder, options);
    const { id } = await app.launcher.launch('slow');
    await held.reached;
    expect((await app.operator.list({ status: ['STARTED', 'STOPPING'] })).items).toMatchObject([
      { id, status: 'STARTED', steps: [{ status: 'STARTED' }] },
    ]);
    await expect(app.operator.abandon(id)).rejects.toMatchObject(refusal('conflict', 'is STARTED'));
    expect(await app.operator.stop(id)).toMatchObject({ status: 'STOPPING', endedAt: null });
    await expect(app.operator.restart(id)).rejects.toMatchObject(refusal('conflict', 'already running'));
    held.open();
    expect(await app.operator.wait(id)).toMatchObject({ status: 'STOPPED', totals: { written: 2 } });
    expect((await app.operator.list({ status: ['STARTED', 'STOPPING'] })).items).toEqual([]);
    await expect(app.operator.stop(id)).rejects.toMatchObject(refusal('conflict', 'ended as STOPPED'));
    expect(await app.written(await app.restart(id))).toEqual(upTo(4));
  });

  test('a stop from another application reaches user code as the signal', async () => {
    const begun = gate();
    const builder = job('waits').step('a', (step) =>
      step.tasklet(({ signal }) => (void begun.pass(), sleep(100_000, undefined, { signal }))),
    );
    await start(builder, options);
    const api = await start(builder, { ...options, role: 'api' });
    const { id } = await api.launcher.launch('waits');
    await begun.reached;
    await api.operator.stop(id);
    expect(stepsOf(await api.operator.wait(id))).toEqual(['a STOPPED']);
  });

  test('a restart may change the parameters that do not identify, such as a skip limit', async () => {
    const builder = daily('limited').step('load', (step) =>
      step
        .read(() => upTo(4))
        .process((item) => (item % 2 ? item : fail(new InvalidRecordError('even'))))
        .write(toTable)
        .chunk({ size: 2 })
        .skip({ on: [RecordError], limit: ({ parameters }) => parameters.count }),
    );
    const app = await start(builder, options);
    const { id } = await app.run('limited', { parameters: { count: 1 } });
    await expect(app.restart(id, { day: 'friday' })).rejects.toMatchObject(refusal('invalid', 'identifying'));
    await expect(app.restart(id, { count: 'many' })).rejects.toMatchObject(refusal('invalid', 'count'));
    const restarted = await app.restart(id, { count: 2 });
    expect(restarted).toMatchObject({ status: 'COMPLETED', parameters: { day: 'monday', count: 2 } });
    expect(restarted.totals).toEqual({ records: 4, written: 2, filtered: 0, rejected: 2 });
    await expect(app.operator.abandon(id)).rejects.toMatchObject(refusal('conflict', 'has been restarted'));
  });

  test('a run whose application closed goes on under its id, although it is not restartable and may start once', async () => {
    const begun = gate();
    const define = (process) =>
      job('once', { restartable: false }).step('load', (step) =>
        step
          .read(() => upTo(4))
          .process(process)
          .write(toTable)
          .chunk({ size: 2 })
          .startLimit(1),
      );
    const first = await start(
      define((item, { signal }) => (item === 3 ? (void begun.pass(), sleep(100_000, item, { signal })) : item)),
      options,
    );
    const { id } = await first.launcher.launch('once');
    await begun.reached;
    await first.close();
    const second = await start(
      define((item) => item),
      options,
    );
    const execution = await second.operator.wait(id);
    expect(stepsOf(execution)).toEqual(['load COMPLETED']);
    expect(await second.written(execution)).toEqual(upTo(4));
  });
});

test('without identifying parameters each launch is an instance, with readers of its own', async () => {
  const app = await start(
    job('test', { parameters: Parameters }).step('each', (step) =>
      step
        .forEach(({ parameters }) => upTo(parameters.count))
        .read(({ partition }) => [partition])
        .write(toTable),
    ),
  );
  const executions = await Promise.all([2, 2, 1].map((count) => app.run('test', { parameters: { count } })));
  expect(await Promise.all(executions.map((execution) => app.written(execution)))).toEqual([[1, 2], [1, 2], [1]]);
});

test('a child job gets the parameters that its step gives', async () => {
  const app = await start([
    job('parent').step('days', (step) =>
      step.forEach(['monday', 'friday']).job('child', ({ partition }) => ({ day: partition })),
    ),
    daily('child').step('a', (step) => step.tasklet(() => {})),
  ]);
  expect((await app.run('parent')).status).toBe('COMPLETED');
  const { items } = await app.operator.list({ job: 'child' });
  expect(items.map(({ parameters }) => parameters.day)).toEqual(['friday', 'monday']);
});

test('over REST: what is running, stop, restart with other parameters, and abandon', async () => {
  const begun = gate();
  const builder = daily('steered').step('a', (step) =>
    step.tasklet(({ parameters, signal }) => {
      if (parameters.count > 0) throw new Error(`count is ${parameters.count}`);
      void begun.pass();
      return sleep(100_000, undefined, { signal });
    }),
  );
  const { http, launch, execution, all } = await startApp({}, [
    { module: class Jobs {}, providers: [jobProvider(builder)] },
  ]);
  const post = (id, action) => http.post(`/executions/${id}/${action}`);
  const { id } = await launch('steered', undefined, {}, { wait: 0 });
  await begun.reached;
  expect(await all('/executions?status=STARTED')).toMatchObject([{ id }]);
  await post(id, 'stop').expect(202);
  expect((await execution(id, 60)).status).toBe('STOPPED');
  expect(await all('/executions?status=STARTED')).toEqual([]);

  await post(id, 'restart')
    .send({ parameters: { day: 'friday' } })
    .expect(400);
  const { body } = await post(id, 'restart')
    .send({ parameters: { count: 2 } })
    .expect(202);
  expect(await execution(body.id, 60)).toMatchObject({ status: 'FAILED', exitDescription: 'count is 2' });
  expect((await post(body.id, 'abandon').expect(202)).body.status).toBe('ABANDONED');
  await post(body.id, 'restart').expect(409);
});
