import { expect, test, vi } from 'vitest';
import { job } from '../../src/index.js';
import { csvReader } from '../../src/files.js';
import { failing, gate, insert, runJob, runStep, start, stepsOf, toTable, upTo } from './harness.js';

test('no more partitions run at once than the concurrency, each with its own stream key and context', async () => {
  const full = gate();
  const keys = new Set();
  let [running, most] = [0, 0];
  const { execution, written } = await runStep((step) =>
    step.partition(upTo(7), { concurrency: 3 }).tasklet(async (run) => {
      most = Math.max(most, ++running);
      if (running === 3) full.open();
      await full.pass();
      keys.add(run.streamKey);
      await insert(run, [(run.stepContext.value ??= run.partition)]);
      running--;
    }),
  );
  expect([most, keys.size, written.sort()]).toEqual([3, 7, upTo(7)]);
  expect(execution.steps.map(({ partitionOf }) => partitionOf)).toEqual([null, ...Array(7).fill('load')]);
});

test("the user's function is asked once, and a restart goes on in the unfinished ranges only", async () => {
  const ranges = vi.fn(async () => [{ from: 0 }, { from: 10 }, { from: 20 }]);
  const once = failing(1, new Error('no luck'));
  const { app, execution } = await runStep((step) =>
    step
      .partition(ranges)
      .read(({ partition }) => upTo(3).map((item) => partition.from + item))
      .process((item) => (item === 13 && once(), item))
      .write(toTable)
      .chunk({ size: 2 }),
  );
  expect(execution.exitDescription).toBe('load:1: record 3, no luck');
  const restarted = await app.restart(execution.id);
  expect(restarted.steps).toMatchObject([{ name: 'load' }, { name: 'load:1', status: 'COMPLETED', readCount: 1 }]);
  expect(await app.written(restarted, 'load:1')).toEqual([11, 12, 13]);
  expect(restarted.totals.written).toBe(9);
  expect(ranges).toHaveBeenCalledTimes(1);
});

test('each file is a partition, two of the same name too', async () => {
  const builder = job('test', { files: { file: 'many' } }).step('load', (step) =>
    step
      .partitionByFile(({ files }) => files.file)
      .read(({ partition }) => csvReader(partition))
      .process(({ n }) => Number(n))
      .write(toTable),
  );
  const file = [
    ['a.csv', 1],
    ['b.csv', 2],
    ['b.csv', 3],
  ].map(([name, n]) => ({ name, content: `n,m\n${n},0\n` }));
  const { execution, written } = await runJob(builder, {}, { files: { file } });
  expect(execution.steps.map(({ name }) => name)).toEqual(['load', 'load:a.csv', 'load:b.csv', 'load:b.csv']);
  expect(written.sort()).toEqual([1, 2, 3]);
});

test('a stop ends the running partitions at their checkpoints and starts no others', async () => {
  const held = gate();
  const app = await start(
    job('test').step('load', (step) =>
      step
        .partition([10, 20], { concurrency: 1 })
        .read(({ partition }) => [partition + 1, partition + 2])
        .process((item) => held.pass().then(() => item))
        .write(toTable)
        .chunk({ size: 1 }),
    ),
  );
  const { id } = await app.launcher.launch('test');
  await held.reached;
  await app.operator.stop(id);
  held.open();
  const stopped = await app.operator.wait(id);
  expect(stepsOf(stopped)).toEqual(['load STOPPED', 'load:10 STOPPED', 'load:20 STOPPED']);
  expect(await app.written(stopped)).toEqual([11]);
  expect(await app.written(await app.restart(id))).toEqual([11, 12, 21, 22]);
});

test.each([
  [[], 'COMPLETED', ''],
  [[new Date()], 'FAILED', 'Partition 0 of load is not plain JSON (Date).'],
  [upTo(10_001), 'FAILED', 'load has 10001 partitions, over the limit of 10000.'],
])('partition values, case %#', async (values, status, message) => {
  const { execution } = await runStep((step) => step.partition(values).tasklet(() => {}));
  expect(execution).toMatchObject({ status, exitDescription: expect.stringContaining(message), steps: [{ status }] });
});

test('forEach takes the values of an earlier step in turn, halts at a failure, and restarts there', async () => {
  const once = failing(1);
  const { app, execution, written } = await runJob(
    job('test')
      .step('find', (step) => step.tasklet(({ jobContext }) => void (jobContext.days = [3, 1, 2])))
      .step('day', (step) =>
        step
          .forEach(({ jobContext }) => jobContext.days)
          .tasklet((run) => (run.partition === 1 && once(), insert(run, [run.partition]))),
      ),
  );
  expect(stepsOf(execution)).toEqual([
    'find COMPLETED',
    'day FAILED',
    'day:3 COMPLETED',
    'day:1 FAILED',
    'day:2 STOPPED',
  ]);
  expect(written).toEqual([3]);
  expect(await app.written(await app.restart(execution.id))).toEqual([3, 1, 2]);
});
