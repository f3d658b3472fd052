import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { entityManagerOf, job } from '../../src/index.js';
import { startJobs } from '../support/app.js';
import { describeEachServerDatabase, query } from '../support/databases.js';
import { until } from '../support/process.js';
import { describeWith } from '../support/servers.js';

const aborted = (signal) => (signal.aborted ? undefined : once(signal, 'abort'));
const waitForSignal = ({ signal }) => sleep(600_000, undefined, { signal });

test('a run that passes a time limit fails with that reason, and a restart loses and doubles nothing', async () => {
  let isSlow = true;
  const written = [];
  const copy = job('copy')
    .step('copy', (step) =>
      step
        .read(() => [1, 2, 3, 4])
        .process(async (number, run) => {
          // A library's own error for a cancelled call must not make a reject of the record.
          if (isSlow && number === 3) await waitForSignal(run).catch(() => Promise.reject(new Error('canceled')));
          return number;
        })
        .write(() => (items) => void written.push(...items))
        .skip({ on: [Error], limit: 10 })
        .chunk({ size: 2 })
        .timeLimit(0.5),
    )
    .on('FAILED')
    .end();
  const child = job('child').step('wait', (step) => step.tasklet((run) => (isSlow ? waitForSignal(run) : undefined)));
  const parent = job('parent', { timeLimitSeconds: 0.5 }).step('run', (step) => step.job('child'));
  const late = job('late', { timeLimitSeconds: 0.1 }).step('wait', (step) =>
    step.tasklet((run) => aborted(run.signal)),
  );
  const quick = job('quick', { timeLimitSeconds: 600 }).step('rest', (step) => step.tasklet(() => {}).timeLimit(600));
  const { run, restart, operator } = await startJobs([copy, child, parent, late, quick]);

  const [copied, waited, finishedLate, inTime] = await Promise.all(
    ['copy', 'parent', 'late', 'quick'].map((name) => run(name)),
  );
  const failure = (reason) => ({ status: 'FAILED', exitDescription: expect.stringContaining(reason) });
  const copyFailure = failure('The step "copy" passed its time limit of 0.5 s.');
  expect(copied).toMatchObject({ ...copyFailure, steps: [copyFailure], totals: { rejected: 0 } });
  expect(waited).toMatchObject(failure('The job parent passed its time limit of 0.5 s.'));
  expect((await operator.list({ job: 'child', status: ['STARTING', 'STARTED', 'STOPPING'] })).items).toEqual([]);
  expect(finishedLate).toMatchObject(failure('The job late passed its time limit'));
  expect(inTime.status).toBe('COMPLETED');

  isSlow = false;
  for (let execution of [copied, waited]) {
    // On a busy machine a restart may run out of time too.
    await until(async () => (execution = await restart(execution.id)).status === 'COMPLETED');
  }
  expect(written).toEqual([1, 2, 3, 4]);
});

test('the time counts on in the process that takes a run over', async () => {
  const waiting = job('waiting').step('wait', (step) => step.tasklet(waitForSignal).timeLimit(3600));
  const first = await startJobs([waiting]);
  const { id } = await first.launcher.launch('waiting');
  await until(async () => (await first.operator.get(id)).steps.length > 0);
  await first.close();
  const backdate = 'UPDATE chunkwise_step_execution SET started_at = started_at - 3600000';
  await query(`sqlite:${first.dataDir}/chunkwise.db`, backdate);
  const second = await startJobs([waiting], { dataDir: first.dataDir });
  expect((await second.operator.wait(id)).exitDescription).toBe('The step "wait" passed its time limit of 3600 s.');
});

test('a limit that is no time is refused', async () => {
  for (const seconds of [0, -1, NaN, Infinity, '5']) {
    expect(() => job('a').step('b', (step) => step.tasklet(() => {}).timeLimit(seconds))).toThrow(/step "b" is wrong/);
  }
  const wrong = job('a', { timeLimitSeconds: 0 }).step('b', (step) => step.tasklet(() => {}));
  expect(() => wrong.toDefinition()).toThrow(/A time limit must be a number of seconds above 0/);
});

describeEachServerDatabase('code that ignores its signal', ({ create }) => {
  test('fails all the same, frees its locks, and commits nothing when it wakes', async () => {
    const databaseUrl = await create();
    await query(databaseUrl, 'CREATE TABLE done (id int PRIMARY KEY, attempt int)');
    let wake;
    const hanging = new Promise((resolve) => (wake = resolve));
    let attempts = 0;
    const deaf = (seconds) =>
      job('deaf').step('hang', (step) =>
        step
          .tasklet(async (run) => {
            const attempt = ++attempts;
            await (await entityManagerOf(run)).query(`INSERT INTO done VALUES (1, ${attempt})`);
            if (attempt === 1) await hanging;
          })
          .timeLimit(seconds),
      );
    const hasty = await startJobs([deaf(1)], { databaseUrl, shutdownSeconds: 0.2 });
    const failed = await hasty.run('deaf');
    expect(failed).toMatchObject({
      status: 'FAILED',
      exitDescription: expect.stringMatching(/time limit.*not stopped/),
    });
    let execution = failed;
    await until(async () => (execution = await hasty.restart(execution.id)).status === 'COMPLETED');
    wake();
    await hasty.close();
    expect(await query(databaseUrl, 'SELECT attempt FROM done')).toEqual([{ attempt: attempts }]);
    expect(attempts).toBeGreaterThan(1);
  });
});

describeWith('TEST_REDIS_URL', 'partitions that go through the queue', (queueUrl) => {
  test("are signalled at their step's time limit", async () => {
    const spread = job('spread').step('wait', (step) => step.partition(['a', 'b']).tasklet(waitForSignal).timeLimit(1));
    const { run } = await startJobs([spread], { queueUrl, shutdownSeconds: 600 });
    const { status, exitDescription } = await run('spread');
    expect(status).toBe('FAILED');
    expect(exitDescription).toContain('The step "wait" passed its time limit of 1 s.');
  });

  test('are signalled at the time limit of a step in another branch', async () => {
    let markStarted;
    const started = new Promise((resolve) => (markStarted = resolve));
    const spread = (flow) =>
      flow.step('spread', (step) => step.partition(['a']).tasklet((run) => (markStarted(), waitForSignal(run))));
    // The limited step returns at its signal, so only its times show that it has passed the limit.
    const limited = (flow) =>
      flow
        .step('await', (step) => step.tasklet(() => started))
        .step('limited', (step) => step.tasklet((run) => aborted(run.signal)).timeLimit(0.2));
    const { run } = await startJobs([job('both').split('both', spread, limited)], { queueUrl, shutdownSeconds: 10 });
    const { status, exitDescription } = await run('both');
    expect([status, exitDescription]).toEqual([
      'FAILED',
      'spread:a: The step "limited" passed its time limit of 0.2 s.',
    ]);
  });
});
