import { Logger } from '@nestjs/common';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BatchLogger, currentRun, job, readInTurn, writeToAll } from '../../src/index.js';
import { fail, failing, runJob, runStep, start, toTable, upTo } from './harness.js';

test('readers, processors and writers that have hooks are registered by themselves, through wrappers too', async () => {
  const calls = [];
  const hooks = (name) => ({
    beforeStep: () => calls.push(`before ${name}`),
    afterStep: () => void calls.push(`after ${name}`),
  });
  const processor = { ...hooks('processor'), process: (group) => group.length };
  await runStep((step) =>
    step
      .read(() => readInTurn({ ...hooks('reader'), read: () => [] }))
      .batch(2)
      .process(processor)
      .write(() => writeToAll({ ...hooks('writer'), write() {} }))
      .listener(processor),
  );
  expect(calls).toEqual([
    'before processor',
    'before reader',
    'before writer',
    'after writer',
    'after reader',
    'after processor',
  ]);
});

test("the module's and the job's listeners hear of every step, around the step's own", async () => {
  const calls = [];
  const listener = (name) => ({ beforeStep: ({ stepName }) => calls.push(`${name} ${stepName}`) });
  const builder = job('test')
    .listener(listener('job'))
    .step('a', (step) => step.tasklet(() => {}).listener(listener('step')))
    .step('b', (step) => step.tasklet(() => {}));
  await runJob(builder, { listeners: [listener('module')] });
  expect(calls).toEqual(['module a', 'job a', 'step a', 'module b', 'job b']);
});

test('a chain of processors is one to the process hooks', async () => {
  const calls = [];
  await runStep((step) =>
    step
      .read(() => [1, 2])
      .process((item) => (item === 2 ? null : item * 10))
      .flatMap((item) => [item, item + 1])
      .write(toTable)
      .listener({
        beforeProcess: (item) => calls.push([item]),
        afterProcess: (item, result) => calls.push([item, result]),
      }),
  );
  expect(calls).toEqual([[1], [2], [2, null], [1, 10], [1, 11]]);
});

test('afterChunk and afterStep are told what was committed, and afterJob may give the exit code', async () => {
  const chunks = [];
  const builder = job('test')
    .step('load', (step) =>
      step
        .read(() => upTo(3))
        .process((item) => (item === 2 ? null : item))
        .write(toTable)
        .chunk({ size: 2 })
        .listener({
          afterChunk: ({ written, filtered }, run) => chunks.push([written, filtered, run.totals.records]),
          afterStep: ({ filterCount }) => `COMPLETED WITH ${filterCount} FILTERED`,
        }),
    )
    .listener({ afterJob: ({ exitCode }) => `REPORTED ${exitCode}` });
  const { execution } = await runJob(builder);
  expect(chunks).toEqual([
    [1, 1, 2],
    [1, 0, 3],
  ]);
  expect(execution).toMatchObject({ status: 'COMPLETED', exitCode: 'REPORTED COMPLETED WITH 1 FILTERED' });
});

test('hooks that throw after a failure do not hide it', async () => {
  const throwing = (name) => ({ [name]: () => fail(new Error(name)) });
  const builder = job('test')
    .step('load', (step) => step.read(() => [1]).write(() => () => fail(new Error('the cause'))))
    .listener(throwing('afterChunkError'), throwing('afterStep'), throwing('afterJob'));
  const { execution } = await runJob(builder);
  expect(execution.exitDescription).toBe('the cause\nAnd then: afterStep\nAnd then: afterJob');
});

test.each(['finish', 'close', 'afterStep'])(
  'success comes after %s, and a restart writes nothing twice',
  async (at) => {
    const statuses = [];
    const once = failing(1);
    const look = async ({ executionId }) => {
      const { status, steps } = await app.operator.get(executionId);
      statuses.push([status, steps[0].status]);
      once();
    };
    const app = await start(
      job('test').step('load', (step) =>
        step.read(() => upTo(3)).write((run) => ({ write: toTable(run), [at]: () => look(run) })),
      ),
    );
    const failed = await app.run('test');
    const restarted = await app.restart(failed.id);
    expect([failed.status, restarted.status]).toEqual(['FAILED', 'COMPLETED']);
    expect(statuses).toEqual(Array(2).fill(['STARTED', 'STARTED']));
    expect(await app.written(restarted)).toEqual([1, 2, 3]);
  },
);

test('a reader and its writers are closed however the step ends, and finished only when it succeeds', async () => {
  const calls = [];
  const part = (name, open) => ({
    open,
    finish: () => calls.push(`finish ${name}`),
    close: () => calls.push(`close ${name}`),
  });
  const { execution } = await runStep((step) =>
    step
      .read(() => ({ ...part('reader', () => {}), read: () => [] }))
      .write(() => writeToAll({ ...part('a', failing(1)), write() {} }, { ...part('b', () => {}), write() {} })),
  );
  expect(execution.status).toBe('FAILED');
  expect(calls).toEqual(['close reader', 'close a', 'close b']);
});

test('log lines carry the execution and the step, however deep in a run they are written', async () => {
  const service = new Logger('Service');
  const log = (expected) => new Promise((resolve) => setTimeout(() => resolve(service.log(expected))));
  const app = await start(
    job('test')
      .listener({ beforeJob: (run) => log(`${run.executionId} undefined`) })
      .step('load', (step) =>
        step
          .partition(['x', 'y'])
          .read(() => upTo(2))
          .process((item, run) => log(`${run.executionId} ${run.stepName}`).then(() => item), { concurrency: 2 })
          .write((run) => () => log(`${run.executionId} ${run.stepName}`)),
      ),
  );
  const lines = [];
  const output = vi.spyOn(process.stdout, 'write').mockImplementation((line) => lines.push(JSON.parse(line)) > 0);
  const levels = { json: true, logLevels: ['log'] };
  app.module.useLogger(new BatchLogger(levels));
  onTestFinished(() => output.mockRestore());
  await Promise.all([app.run('test'), app.run('test')]);

  const own = lines.filter(({ context }) => context === 'Service');
  expect(own).toHaveLength(14);
  expect(own.map(({ executionId, step }) => `${executionId} ${step}`)).toEqual(own.map(({ message }) => message));
  expect(currentRun()).toBeUndefined();
});
