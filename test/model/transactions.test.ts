import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../src/database/database.js';
import { ConstraintError, entityManagerOf, InvalidRecordError, job, RecordError } from '../../src/index.js';
import { TransientError, writeToAll, writeToOneOf } from '../../src/index.js';
import { LeasedStore } from '../../src/repository/leased-store.js';
import { describeEachDatabase } from '../support/databases.js';
import { fail, failing, gate, insert, runStep, start, toTable, upTo } from './harness.js';

class Flaky extends Error {}
const SKIP = { on: [RecordError], limit: 10 };
const into = (run, name) => (amounts) => insert(run, amounts, name);
/** The database refuses the row of one item. */
const breaking = (bad, run, name?) => (amounts) =>
  insert(
    run,
    amounts.map((amount) => (amount === bad ? null : amount)),
    name,
  );

describeEachDatabase('the transaction of a chunk', (databases) => {
  const options = { databaseUrl: '' };
  beforeAll(async () => void (options.databaseUrl = await databases.create()));

  test('commits rows, rejects, counters, contexts and the checkpoint together or not at all', async () => {
    const flush = failing(1);
    const seen = [];
    const { app, execution, written, rejects } = await runStep(
      (step) =>
        step
          .read(() => upTo(6))
          .process((item, { jobContext, stepContext }) => {
            jobContext.last = item;
            stepContext.sum = (stepContext.sum ?? 0) + item;
            return item;
          })
          .write((run) => ({ write: breaking(5, run), flush: () => run.totals.records === 3 && flush() }))
          .chunk({ size: 3 })
          .skip(SKIP)
          .listener({ afterStep: (_, run) => void seen.push({ ...run.jobContext, ...run.stepContext }) }),
      options,
    );
    expect([written, rejects]).toEqual([[1, 2, 3], []]);
    expect(execution.totals).toEqual({ records: 3, written: 3, filtered: 0, rejected: 0 });
    expect(execution.steps).toMatchObject([{ status: 'FAILED', readCount: 3, writeSkipCount: 0, commitCount: 1 }]);

    const restarted = await app.restart(execution.id);
    expect(await app.written(restarted)).toEqual([1, 2, 3, 4, 6]);
    expect(await app.rejects(restarted)).toMatchObject([{ phase: 'write', kind: 'ConstraintError', raw: '5' }]);
    expect(seen).toEqual([
      { last: 3, sum: 6 },
      { last: 6, sum: 21 },
    ]);
  });

  test('finds one bad row among 1,024 in 21 writes, and processes each record once', async () => {
    const process = vi.fn((item) => item);
    let writes = 0;
    const { execution, written } = await runStep(
      (step) =>
        step
          .read(() => upTo(1024))
          .process(process)
          .write((run) => (items) => (writes++, breaking(700, run)(items)))
          .chunk({ size: 1024 })
          .skip({ on: [ConstraintError], limit: 1 }),
      options,
    );
    expect(written).toEqual(upTo(1024).filter((item) => item !== 700));
    expect([writes, process.mock.calls.length]).toEqual([21, 1024]);
    expect(execution.steps[0]).toMatchObject({ commitCount: 1, rollbackCount: 11 });
  });

  test.each([
    ['process', false],
    ['write', false],
    ['process', true],
    ['write', true],
  ])('adds 10 once beside a skip in %s (processorTransactional: %s)', async (phase, isTransactional) => {
    const { app, execution } = await runStep((start) => {
      const step = start
        .read(() => upTo(5).map((amount) => ({ amount })))
        .process(async (item, run) => {
          item.amount += 10;
          if (isTransactional) await insert(run, [item.amount], 'audit');
          return phase === 'process' && item.amount === 13 ? fail(new InvalidRecordError('bad')) : item;
        })
        .write((run) => (items) => breaking(13, run)(items.map(({ amount }) => amount)))
        .skip(SKIP);
      return isTransactional ? step.processorTransactional() : step;
    }, options);
    expect(await app.written(execution, 'load')).toEqual([11, 12, 14, 15]);
    expect(await app.written(execution, 'audit')).toEqual(isTransactional ? [11, 12, 14, 15] : []);
    expect(await app.rejects(execution)).toMatchObject([{ phase }]);
  });

  test("takes back a transactional processor's failed try, and keeps it for an error that causes no rollback", async () => {
    const flake = failing(2, new Flaky());
    const { app, execution } = await runStep(
      (step) =>
        step
          .read(() => upTo(3))
          .process(async (item, run) => {
            await insert(run, [item], 'audit');
            if (item === 1) flake();
            return item === 2 ? fail(new InvalidRecordError('bad')) : item;
          })
          .processorTransactional()
          .write(toTable)
          .retry({ on: [Flaky], limit: 2 })
          .skip(SKIP)
          .noRollback(InvalidRecordError),
      options,
    );
    expect(await app.written(execution, 'audit')).toEqual([1, 2, 3]);
    expect(await app.written(execution, 'load')).toEqual([1, 3]);
  });

  test('has several writers write a record all or none', async () => {
    const { app, execution } = await runStep(
      (step) =>
        step
          .read(() => upTo(5))
          .write((run) => {
            const parity = { odd: breaking(3, run, 'odd'), even: into(run, 'even') };
            return writeToAll(
              into(run, 'all'),
              writeToOneOf(parity, (item) => (item % 2 ? 'odd' : 'even')),
            );
          })
          .skip(SKIP),
      options,
    );
    const written = await Promise.all(['all', 'odd', 'even'].map((name) => app.written(execution, name)));
    expect(written).toEqual([
      [1, 2, 4, 5],
      [1, 5],
      [2, 4],
    ]);
  });

  test('holds what the write and skip hooks write, once', async () => {
    const flush = failing(1, new Flaky());
    const { app, execution } = await runStep(
      (step) =>
        step
          .read(() => upTo(3))
          .write((run) => ({ write: breaking(2, run), flush }))
          .skip(SKIP)
          .retry({ on: [Flaky], limit: 1 })
          .listener({
            beforeWrite: (items, run) => insert(run, [items.length], 'hooks'),
            afterWrite: (items, run) => insert(run, [items.length], 'hooks'),
            onSkipInWrite: (_, item, run) => insert(run, [-item], 'hooks'),
          }),
      options,
    );
    expect(await app.written(execution, 'hooks')).toEqual([3, 2, -2]);
    expect(await app.written(execution, 'load')).toEqual([1, 3]);
  });

  test('is not open while records are read and processed', async () => {
    const { execution } = await runStep(
      (step) =>
        step
          .read(() => [1])
          .process((_, run) => entityManagerOf(run))
          .write(toTable),
      options,
    );
    expect(execution.exitDescription).toMatch(/^record 1, No transaction is open here.*processorTransactional/);
  });

  test('does not skip a missing table', async () => {
    const write = (run) => async () => (await entityManagerOf(run)).query('INSERT INTO nowhere VALUES (1)');
    const { execution, rejects } = await runStep(
      (step) =>
        step
          .read(() => upTo(3))
          .write(write)
          .skip({ on: [Error], limit: 10 }),
      options,
    );
    expect(execution).toMatchObject({ status: 'FAILED', exitDescription: expect.stringContaining('nowhere') });
    expect(rejects).toEqual([]);
  });

  test.each([0, 2])('is not made twice when the answer to its commit is lost (retry limit %i)', async (limit) => {
    const lose = failing(1, new TransientError('The connection was lost.'));
    const { commit } = LeasedStore.prototype;
    const spy = vi.spyOn(LeasedStore.prototype, 'commit').mockImplementation(async function (work) {
      let changes;
      await commit.call(this, async (transaction) => (changes = await work(transaction)));
      if (changes.steps?.[0]?.checkpoint.position === 4) lose();
    });
    onTestFinished(() => spy.mockRestore());
    const { execution, written } = await runStep(
      (step) =>
        step
          .read(() => upTo(6))
          .write(toTable)
          .chunk({ size: 2 })
          .retry({ on: [TransientError], limit }),
      options,
    );
    expect(written).toEqual(upTo(6));
    expect(execution.steps).toMatchObject([{ status: 'COMPLETED', writeCount: 6, commitCount: 3 }]);
  });

  test('is refused once another process has taken the run over', async () => {
    const frozen = gate();
    const closed = gate();
    const define = (process, close?) =>
      job('taken').step('load', (step) =>
        step
          .read(() => upTo(6))
          .process(process)
          .write((run) => ({ write: toTable(run), close }))
          .chunk({ size: 2 }),
      );
    const first = await start(
      define(async (item) => (item === 3 && (await frozen.pass()), item), closed.open),
      options,
    );
    const { id } = await first.launcher.launch('taken');
    await frozen.reached;
    await first.module.get(Database).write((manager) => manager.query('UPDATE chunkwise_work SET lease_until = 0'));

    const taken = gate();
    const second = await start(
      define(async (item) => (item === 3 && (await taken.pass()), item * 10)),
      options,
    );
    await taken.reached;
    frozen.open();
    await closed.pass();
    expect(await second.operator.get(id)).toMatchObject({ status: 'STARTED', totals: { records: 2 } });
    taken.open();
    const execution = await second.operator.wait(id);
    expect(await second.written(execution)).toEqual([1, 2, 30, 40, 50, 60]);
    expect(execution.steps).toMatchObject([{ status: 'COMPLETED', writeCount: 6 }]);
  });
});

test('says where to look for a bad record that no rule skips', async () => {
  const { execution } = await runStep((step) =>
    step
      .read(() => [1, 2, 3, 4])
      .write(
        (run) => (items) =>
          insert(
            run,
            items.map((item) => (item === 4 ? null : item)),
          ),
      )
      .chunk({ size: 2 }),
  );
  expect(execution.exitDescription).toMatch(/^A record from record 3 to record 4, NOT NULL/);
});
