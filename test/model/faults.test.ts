import { createHook } from 'node:async_hooks';
import { readFile } from 'node:fs/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BadRecord, FatalError, InvalidRecordError, RecordError, TransientError } from '../../src/index.js';
import { jsonLinesWriter } from '../../src/files.js';
import { fail, failing, insert, runStep, toTable, upTo } from './harness.js';

class Flaky extends Error {}
class Unknown extends RecordError {}
const bad = (message = 'bad') => new InvalidRecordError(message);
const refusing = (item, error) => (run) => async (items) => {
  await insert(run, items);
  if (items.includes(item)) throw error;
};

/** Record 2 is bad in read, 3 in process and 4 in write. */
const badInEachPhase = (step) =>
  step
    .read(() => [1, new BadRecord(bad('unreadable')), 3, 4, 5])
    .process((item) => (item === 3 ? fail(new Unknown([{ field: 'city', message: 'is unknown' }])) : item))
    .write(refusing(4, bad('refused')))
    .chunk({ size: 1 });

describe('skip rules', () => {
  test('a reject has its step, phase, kind, errors and item', async () => {
    const { execution, written, rejects } = await runStep((step) =>
      badInEachPhase(step).skip({ on: [RecordError], limit: 3 }),
    );
    expect(written).toEqual([1, 5]);
    expect(execution.totals).toEqual({ records: 5, written: 2, filtered: 0, rejected: 3 });
    expect(rejects).toEqual([
      { step: 'load', phase: 'read', kind: 'InvalidRecordError', errors: [{ field: null, message: 'unreadable' }] },
      { step: 'load', phase: 'process', kind: 'Unknown', errors: [{ field: 'city', message: 'is unknown' }], raw: '3' },
      expect.objectContaining({ phase: 'write', errors: [{ field: null, message: 'refused' }], raw: '4' }),
    ]);
  });

  test.each([
    [{ phases: ['process', 'write'] }, 'record 2, unreadable'],
    [{ phases: ['read', 'write'] }, 'record 3, city: is unknown'],
    [{ phases: ['read', 'process'] }, 'record 4, refused'],
    [{ except: [Unknown] }, 'record 3, city: is unknown'],
    [{ limit: 2 }, 'More records are bad than the skip limit of 2 allows. The last: record 4, refused'],
    [{ limit: () => undefined }, 'load: the skip limit must be a whole number from 0, not undefined.'],
  ])('%o fails the step with "%s"', async (rule, exitDescription) => {
    const { execution } = await runStep((step) => badInEachPhase(step).skip({ on: [RecordError], limit: 9, ...rule }));
    expect(execution).toMatchObject({ status: 'FAILED', exitDescription });
  });

  test('a policy function is told the phase and the skips so far', async () => {
    const asked = new Set();
    const on = (error, { phase, count }) => asked.add(`${error.message} ${phase} ${count}`) && phase !== 'write';
    const { written } = await runStep((step) => badInEachPhase(step).skip({ on, limit: Infinity }));
    expect([...asked]).toEqual(['unreadable read 0', 'city: is unknown process 1', 'refused write 2']);
    expect(written).toEqual([1]);
  });

  test('rejects go to the first route that fits, in the transaction of their chunk', async () => {
    const route = (name) => (run) => (rejects) =>
      insert(
        run,
        rejects.map(({ raw = 0 }) => Number(raw)),
        name,
      );
    const { app, execution, rejects } = await runStep((step) =>
      badInEachPhase(step)
        .skip({ on: [RecordError], limit: 3 })
        .routeRejects([Unknown], route('unknown'))
        .routeRejects([RecordError], route('others')),
    );
    expect(await app.written(execution, 'unknown')).toEqual([3]);
    expect(await app.written(execution, 'others')).toEqual([0, 4]);
    expect(rejects).toHaveLength(3);
  });

  test('rejects can be routed to a file', async () => {
    const { app, execution } = await runStep((step) =>
      badInEachPhase(step)
        .skip({ on: [RecordError], limit: 3 })
        .routeRejects([Unknown], () => jsonLinesWriter({ name: 'unknown.jsonl' })),
    );
    const { path } = await app.operator.file(execution.id, 'unknown.jsonl');
    expect(JSON.parse(await readFile(path, 'utf8'))).toMatchObject({ kind: 'Unknown', raw: '3' });
  });

  test('JSON.parse is skipped only by a rule that names SyntaxError', async () => {
    const parsing = (on) =>
      runStep((step) =>
        step
          .read(() => ['1', '{', '3'])
          .process((text) => JSON.parse(text))
          .write(toTable)
          .skip({ on, limit: 1 }),
      );
    expect((await parsing([Error])).execution.status).toBe('FAILED');
    expect((await parsing([SyntaxError])).written).toEqual([1, 3]);
  });
});

describe.each([
  ['a full disk', Object.assign(new Error('no space left'), { code: 'ENOSPC' })],
  ['a lost connection', new Error('request failed', { cause: Object.assign(new Error(), { code: 'ECONNRESET' }) })],
  ['a TypeError', new TypeError('x is not a function')],
  ['a ReferenceError', new ReferenceError('x is not defined')],
  ['a FatalError', new FatalError('the login was refused')],
])('%s', (_, error) => {
  test('is skipped by no rule, in process or in write', async () => {
    for (const phase of ['process', 'write']) {
      const { execution, rejects } = await runStep((step) =>
        step
          .read(() => upTo(3))
          .process((item) => (phase === 'process' && item === 2 ? fail(error) : item))
          .write(refusing(2, error))
          .skip({ on: [Error], limit: 9 })
          .skip({ on: () => true, limit: 9 })
          .noRollback(Error),
      );
      expect(execution).toMatchObject({ status: 'FAILED', exitDescription: expect.stringContaining(error.message) });
      expect([execution.totals.records, rejects]).toEqual([0, []]);
    }
  });
});

describe('retries', () => {
  test('the back-off grows by its factor up to its maximum', async () => {
    const timers = vi.spyOn(globalThis, 'setTimeout');
    onTestFinished(() => timers.mockRestore());
    const flake = failing(4, new Flaky());
    const backoff = { milliseconds: 3, factor: 3, max: 31 };
    const { execution } = await runStep((step) => step.tasklet(flake).retry({ on: [Flaky], limit: 4, backoff }));
    expect(execution.steps[0]).toMatchObject({ status: 'COMPLETED', commitCount: 1, rollbackCount: 4 });
    expect(timers.mock.calls.map(([, wait]) => wait).filter((wait) => wait > 0 && wait < 100)).toEqual([3, 9, 27, 31]);
  });

  test('a retried processor gets its item as it was before the failed try', async () => {
    const flake = failing(2, new Flaky());
    const { written } = await runStep((step) =>
      step
        .read(() => [{ pay: { amount: 1 } }])
        .process(({ pay }) => ((pay.amount += 10), flake(), pay.amount))
        .write(toTable)
        .retry({ on: [Flaky], limit: 2 }),
    );
    expect(written).toEqual([11]);
  });

  test('a rule for other phases does not retry', async () => {
    const process = vi.fn(() => fail(new Flaky()));
    await runStep((step) =>
      step
        .read(() => [1])
        .process(process)
        .write(toTable)
        .retry({ on: [Flaky], limit: 2, phases: ['write'] }),
    );
    expect(process).toHaveBeenCalledTimes(1);
  });

  test('a generator that throws is made again, and read on from where it was', async () => {
    const flake = failing(1, new Flaky());
    async function* numbers() {
      yield* [1, 2, 3];
      flake();
      yield 4;
    }
    const { written } = await runStep((step) =>
      step
        .read(numbers)
        .write(toTable)
        .chunk({ size: 2 })
        .retry({ on: [Flaky], limit: 1 }),
    );
    expect(written).toEqual([1, 2, 3, 4]);
  });

  test('a TransientError needs no rule: the step goes back to its checkpoint', async () => {
    const outage = failing(1, new TransientError('deadlock'));
    const { execution, written } = await runStep((step) =>
      step
        .read(() => upTo(4))
        .write((run) => (items) => insert(run, items).then(() => items.includes(3) && outage()))
        .chunk({ size: 2 }),
    );
    expect(execution.steps).toMatchObject([{ status: 'COMPLETED', readCount: 4, commitCount: 2, rollbackCount: 1 }]);
    expect(written).toEqual([1, 2, 3, 4]);
  });
});

test('noRollback keeps what the writer wrote, and warns', async () => {
  const { execution, written } = await runStep((step) =>
    step
      .read(() => upTo(3))
      .write(refusing(2, new Flaky('no mail was sent')))
      .noRollback(Flaky),
  );
  expect(written).toEqual([1, 2, 3]);
  expect(execution.steps[0]).toMatchObject({ status: 'COMPLETED', writeCount: 3, rollbackCount: 0 });
  expect(execution.warnings).toEqual(['load: the writer threw an error that causes no rollback: no mail was sent']);
});

test('an error that fails the step ends the processing of its chunk at once', async () => {
  const process = vi.fn((item) => (item === 2 ? fail(new Error('the service is down')) : item));
  await runStep((step) =>
    step
      .read(() => upTo(100))
      .process(process)
      .write(toTable),
  );
  expect(process).toHaveBeenCalledTimes(2);
});

test('a processor that returns nothing fails the step, and filters nothing', async () => {
  const { execution } = await runStep((step) =>
    step
      .read(() => [1])
      .process(() => undefined)
      .write(toTable),
  );
  expect(execution.exitDescription).toBe('record 1, a processor returned nothing. Null filters an item.');
});

test('synchronous processors make no promise for each record, with skip and retry rules too', async () => {
  const records = 50_000;
  let promises = 0;
  const hook = createHook({ init: (_, type) => void (promises += Number(type === 'PROMISE')) });
  const { execution } = await runStep((step) =>
    step
      .read(() => upTo(records))
      .process((item) => ({ item }))
      .flatMap((item) => [item, item])
      .processChunk((items) => items)
      .write(() => () => {})
      .chunk({ size: records })
      .skip({ on: [RecordError], limit: 1 })
      .retry({ on: [Flaky], limit: 1 })
      .listener({ beforeStep: () => hook.enable(), afterStep: () => void hook.disable() }),
  );
  expect(execution.totals.written).toBe(records);
  expect(promises).toBeLessThan(records / 10);
});
