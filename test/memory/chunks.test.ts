import { expect, test } from 'vitest';
import { BadRecord, InvalidRecordError, job, RecordError } from '../../src/index.js';
import { range } from '../sql/support.js';
import { startJobs } from '../support/app.js';

/** A reader that gives one entry `count` times, and reports `bytes` for each. */
function repeating(entry, count, bytes = 1) {
  const reader = {
    position: 0,
    checkpoint: () => reader.position,
    read(limit, budget) {
      const length = Math.min(limit, count - reader.position, Math.ceil(budget.bytes / bytes));
      reader.position += length;
      return { items: new Array(length).fill(entry), bytes: length * bytes };
    },
  };
  return reader;
}

async function run(build) {
  const app = await startJobs([job('test').step('load', build)]);
  return app.run('test');
}

async function chunkSizes(reader, chunk) {
  const sizes = [];
  const { status } = await run((step) =>
    step
      .read(() => reader)
      .write(() => (items) => void sizes.push(items.length))
      .chunk(chunk),
  );
  expect(status).toBe('COMPLETED');
  return sizes;
}

const WIDE_ROW = Object.fromEntries(range(510).map((number) => [`c${number}`, '']));

test('a chunk of wide rows closes at its limit of cells, which grows with its bytes', async () => {
  expect(await chunkSizes(repeating(WIDE_ROW, 1200, 2048), { size: 5000 })).toEqual([512, 512, 176]);
  expect(await chunkSizes(repeating(WIDE_ROW, 1200, 2048), { size: 5000, bytes: 2 ** 25 })).toEqual([1024, 176]);
});

test('a default chunk is sized by its cells, unless the step gives a size', async () => {
  const row = Object.fromEntries(range(96).map((number) => [`c${number}`, '']));
  expect(await chunkSizes(repeating(row, 1500, 2048), {})).toEqual([640, 640, 220]);
  expect(await chunkSizes(repeating(row, 1500, 2048), { size: 1000 })).toEqual([1000, 500]);
  expect(await chunkSizes(repeating({ id: 1 }, 1500), {})).toEqual([1000, 500]);
});

test('a chunk of a million bad rows meets the skip limit before most of them are read', async () => {
  const reader = repeating(new BadRecord(new InvalidRecordError('is bad')), 1_000_000);
  const { status, exitDescription } = await run((step) =>
    step
      .read(() => reader)
      .write(() => () => {})
      .chunk({ size: 1_000_000 })
      .skip({ on: [RecordError], limit: 100 }),
  );
  expect(status).toBe('FAILED');
  expect(exitDescription).toContain('skip limit of 100 allows. The last: record 101');
  expect(reader.position).toBeLessThan(10_000);
});

test.each([
  ['long', { text: 'x' }, 100_000],
  ['wide', WIDE_ROW, 1020],
])('a group of too many %s records is refused, and its advice lets it pass', async (_, row, bytes) => {
  const runGroups = (options?) =>
    run((step) =>
      step
        .read(() => repeating(row, 3000, bytes))
        .groupBy(() => 1, options)
        .write(() => () => {}),
    );
  expect((await runGroups()).exitDescription).toMatch(/more than 64 MiB of records .* give groupBy a "max"/);
  expect(await runGroups({ max: 3000 })).toMatchObject({ status: 'COMPLETED', totals: { written: 3000 } });
});

test('other work runs while a writer that never waits refuses every record', async () => {
  let hasOtherWorkRun = false;
  const { totals } = await run((step) =>
    step
      .read(() => range(10_000))
      .write(() => (items) => {
        if (items.length === 10_000) {
          setImmediate(() => {
            hasOtherWorkRun = true;
          });
        }
        if (!hasOtherWorkRun) {
          throw new RecordError('is refused');
        }
      })
      .chunk({ size: 10_000 })
      .skip({ on: [RecordError], limit: 10_000 }),
  );
  expect(totals.written).toBeGreaterThan(0);
});
