import { describe, expect, test } from 'vitest';
import { Interruption } from '../../src/core/interruption.js';
import { job } from '../../src/index.js';
import { fail, failing, gate, insert, runJob, start, stepsOf, toTable } from './harness.js';

const idle = (step) => step.tasklet(() => {});
const newJob = () => job('test');

describe('at start-up', () => {
  test.each([
    ['A flow has no steps.', () => newJob()],
    ['The name "a" is used more than once.', () => newJob().step('a', idle).step('a', idle)],
    [
      'The name "a" is used more than once.',
      () =>
        newJob()
          .step('a', idle)
          .flow('f', (flow) => flow.step('a', idle)),
    ],
    ['"a" leads to "b", which is not in the same flow.', () => newJob().step('a', idle).on('X').to('b')],
    ['"a" leads to "b", which is not in the same flow.', () => newJob().step('a', idle).on('X').stopAndRestart('b')],
    ['"a" has two transitions on "X".', () => newJob().step('a', idle).on('X').end().on('X').fail()],
    ['Nothing leads to "b".', () => newJob().step('a', idle).end().step('b', idle)],
    [
      '"d" is a dead end',
      () =>
        newJob()
          .step('a', idle)
          .decide('d', () => 'X'),
    ],
    ['"b" is a dead end', () => newJob().step('a', idle).on('X').end().step('b', idle).next('b')],
    ['runs "other", which is no job.', () => newJob().step('a', (step) => step.job('other'))],
    ['runs itself as a step.', () => newJob().step('a', (step) => step.job('test'))],
    ['Two jobs are named "test".', () => [newJob().step('a', idle), newJob().step('a', idle)]],
    ['"a:b" cannot name a step', () => newJob().step('a:b', idle)],
    ['The step "a" needs read() and write()', () => newJob().step('a', (step) => step.read(() => []))],
    [
      'startLimit in the step "a" must be a whole number from 1, not 0.',
      () => newJob().step('a', (step) => idle(step).startLimit(0)),
    ],
    ['loopLimit must be 1 or more.', () => job('test', { loopLimit: 0 }).step('a', idle)],
  ])('refuses: %s', async (message, define) => {
    await expect((async () => start(define()))()).rejects.toThrow(message);
  });
});

test('the branches of a split run at the same time, and keep the context keys of the other', async () => {
  const [left, right] = [gate(), gate()];
  const branch = (name, own, other) => (flow) =>
    flow.step(name, (step) =>
      step.tasklet(async ({ jobContext }) => {
        jobContext[name] = name.length;
        other.open();
        await own.pass();
      }),
    );
  const { written } = await runJob(
    newJob()
      .split('both', branch('left', left, right), branch('right', right, left))
      .step('sum', (step) => step.tasklet((run) => insert(run, [run.jobContext.left, run.jobContext.right]))),
  );
  expect(written).toEqual([4, 5]);
});

test('one sub-flow serves two jobs, and its exit code steers them', async () => {
  const check = (flow) => flow.step('check', idle).on('COMPLETED').end('CHECKED');
  const app = await start([
    job('ends').flow('checks', check).on('CHECKED').end('DONE').step('more', idle),
    job('goes-on').flow('checks', check).step('more', idle),
  ]);
  expect(await app.run('ends')).toMatchObject({ exitCode: 'DONE', steps: [{ name: 'check' }] });
  expect(stepsOf(await app.run('goes-on'))).toEqual(['check COMPLETED', 'more COMPLETED']);
});

test.each([
  ['has no transition for its answer', () => 'ODD', '"d" decided "ODD", for which it has no transition.'],
  ['throws', () => fail(new Error('no calendar')), 'no calendar'],
  ['loops for ever', () => 'AGAIN', 'A loop came to "a" more than 3 times, the loopLimit.'],
])('a job fails when its decider %s', async (_, decider, exitDescription) => {
  const builder = job('test', { loopLimit: 3 })
    .step('a', idle)
    .decide('d', decider)
    .on('AGAIN')
    .to('a')
    .on('DONE')
    .end();
  expect((await runJob(builder)).execution).toMatchObject({ status: 'FAILED', exitDescription });
});

test.each([
  ['a restart', new Error('failed')],
  ['a crash', new Interruption('shutdown')],
])('a loop goes on in the middle of its unfinished pass after %s', async (_, error) => {
  const once = failing(1, error);
  const { app, execution } = await runJob(
    newJob()
      .step('page', (step) =>
        step
          .read(({ jobContext: { page = 0 } }) => [page * 10 + 1, page * 10 + 2])
          .process((item) => (item === 12 && once(), item))
          .write(toTable)
          .chunk({ size: 1 }),
      )
      .step('turn', (step) => step.tasklet(({ jobContext }) => void (jobContext.page = (jobContext.page ?? 0) + 1)))
      .decide('more', ({ jobContext }) => (jobContext.page < 3 ? 'YES' : 'NO'))
      .on('YES')
      .to('page')
      .on('NO')
      .end(),
  );
  const ended = error instanceof Interruption ? execution : await app.restart(execution.id);
  expect(ended.status).toBe('COMPLETED');
  expect(await app.written(ended)).toEqual([1, 2, 11, 12, 21, 22]);
});

describe('a job as a step', () => {
  test('gets its files, needs no second slot, and restarts as the same instance', async () => {
    const once = failing(1, new Error('no disk'));
    const sizes = [];
    const app = await start(
      [
        job('parent', { files: { file: 'one' } }).step('run', (step) => step.job('child')),
        job('child', { files: { file: 'one' } }).step('a', (step) =>
          step.tasklet(({ files }) => (sizes.push(files.file.size), once())),
        ),
      ],
      { jobConcurrency: 1 },
    );
    const failed = await app.run('parent', { files: { file: { name: 'a.txt', content: 'four' } } });
    expect(failed.exitDescription).toMatch(/^child, execution \S+: no disk$/);
    expect((await app.restart(failed.id)).status).toBe('COMPLETED');
    const { items } = await app.operator.list({ job: 'child' });
    expect(items.map(({ status }) => status)).toEqual(['COMPLETED', 'FAILED']);
    expect(items[0].instanceId).toBe(items[1].instanceId);
    expect(sizes).toEqual([4, 4]);
  });

  test('is stopped with its parent', async () => {
    const begun = gate();
    const app = await start([
      job('parent').step('run', (step) => step.job('child')),
      job('child').step('a', (step) => step.tasklet(() => (void begun.pass(), 'continue'))),
    ]);
    const { id } = await app.launcher.launch('parent');
    await begun.reached;
    await app.operator.stop(id);
    expect(stepsOf(await app.operator.wait(id))).toEqual(['run STOPPED']);
    expect((await app.operator.list({ job: 'child' })).items).toMatchObject([{ status: 'STOPPED' }]);
  });
});
