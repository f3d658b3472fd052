import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { job } from '../../src/index.js';
import { failing, insert, runJob, runStep, toTable, upTo } from './harness.js';

const circular = { self: {} };
circular.self = circular;

describe('state is plain JSON of limited size', () => {
  test.each([
    ['jobContext', new Date(), 'jobContext.value is not plain JSON (Date).'],
    ['jobContext', [1, undefined], 'jobContext.value[1] is not plain JSON (undefined).'],
    ['jobContext', circular, 'jobContext.value.self contains itself'],
    ['jobContext', 'x'.repeat(1 << 20), 'over the limit of 1048576'],
    ['stepContext', NaN, 'context.value is not plain JSON (NaN).'],
    ['stepContext', 1n, 'context.value is not plain JSON (bigint).'],
    ['stepContext', 'x'.repeat(1 << 20), 'over the limit of 1048576'],
  ])('%s, case %#', async (context, value, message) => {
    const { execution, written } = await runStep((step) =>
      step.tasklet((run) => ((run[context].value = value), insert(run, [1]))),
    );
    expect(execution).toMatchObject({ status: 'FAILED', exitDescription: expect.stringContaining(message) });
    expect(written).toEqual([]);
  });

  test("a reader's checkpoint", async () => {
    const { execution } = await runStep((step) =>
      step.read(() => ({ read: () => [1], checkpoint: () => new Map() })).write(toTable),
    );
    expect(execution.exitDescription).toContain('The checkpoint of load.reader is not plain JSON (Map).');
  });
});

test('each round of a tasklet commits with its contexts, and a failed round leaves neither changed', async () => {
  const once = failing(1);
  const { app, execution } = await runJob(
    job('test')
      .listener({ beforeJob: ({ jobContext }) => (jobContext.rounds ??= []) })
      .step('count', (step) =>
        step.tasklet(({ jobContext, stepContext }) => {
          stepContext.round = (stepContext.round ?? 0) + 1;
          jobContext.rounds.push(stepContext.round);
          if (stepContext.round === 2) once();
          return stepContext.round < 3 ? 'continue' : undefined;
        }),
      )
      .step('tell', (step) =>
        step.tasklet((run) => insert(run, [...run.jobContext.rounds, run.stepContext.round ?? 0])),
      ),
  );
  expect(await app.written(await app.restart(execution.id))).toEqual([1, 2, 3, 0]);
});

describe('a restart', () => {
  /** Fails once at item 5, in the third chunk, and restarts. */
  async function restarted(read) {
    const once = failing(1);
    const { app, execution } = await runStep((step) =>
      step
        .read(read)
        .process((item) => (item === 5 && once(), item))
        .write(toTable)
        .chunk({ size: 2 }),
    );
    const ended = await app.restart(execution.id);
    return { ...ended, written: await app.written(ended) };
  }

  test('seeks, with a reader that keeps its state in one object and reads ahead', async () => {
    const opened = [];
    const { written } = await restarted(() => {
      const state = { at: 0 };
      return {
        readAhead: true,
        open: (saved) => void opened.push(Object.assign(state, saved).at),
        read: (limit) => upTo(6).slice(state.at, (state.at += limit)),
        checkpoint: () => state,
      };
    });
    expect([opened, written]).toEqual([[0, 4], upTo(6)]);
  });

  test('passes over what a stream had given', async () => {
    expect((await restarted(() => Readable.from(upTo(6)))).written).toEqual(upTo(6));
  });

  test('refuses an input that has become shorter than what was committed', async () => {
    const lengths = [6, 3];
    const { exitDescription } = await restarted(() => upTo(lengths.shift()));
    expect(exitDescription).toContain('load had read 4 records, but reading again stopped at 3.');
  });

  test.each([
    [
      'generator',
      (function* () {
        yield* [5, 6];
      })(),
    ],
    ['stream', Readable.from([5, 6])],
  ])('does not take a spent %s for an empty input', async (_, shared) => {
    expect(await restarted(() => shared)).toMatchObject({
      status: 'FAILED',
      exitDescription: expect.stringContaining('cannot be read again'),
    });
  });
});

test.each([
  ['read', (step) => step.read(() => undefined).write(toTable)],
  ['write', (step) => step.read(() => [1]).write(() => undefined)],
])('a factory in %s() that returns nothing is named', async (method, define) => {
  expect((await runStep(define)).execution.exitDescription).toContain(`${method}() takes a function that returns a`);
});
