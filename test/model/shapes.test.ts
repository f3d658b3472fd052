import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { BadRecord, InvalidRecordError, mapWriter, readInTurn, RecordError, writeToAll } from '../../src/index.js';
import { fail, failing, gate, insert, runStep, toTable, upTo } from './harness.js';

const SKIP = { on: [RecordError], limit: 10 };
const bad = () => new InvalidRecordError('bad');
const sum = (numbers) => numbers.reduce((total, number) => total + number);
const tens = (number) => Math.floor(number / 10);

/** The items of each write. */
async function chunksOf(define, chunk = {}, onWrite = () => {}) {
  const chunks = [];
  const write = () => (items) => (chunks.push(items), onWrite());
  const { execution } = await runStep((step) => define(step).write(write).chunk(chunk));
  return Object.assign(chunks, execution.exitDescription && { problem: execution.exitDescription });
}

describe('processors', () => {
  test('are chained, and a filter ends the chain', async () => {
    const odd = (item) => (item % 2 ? item : null);
    expect(
      await chunksOf((step) =>
        step
          .read(() => upTo(3))
          .process(odd)
          .process(async (item) => `#${item}`),
      ),
    ).toEqual([['#1', '#3']]);
  });

  test('may give 0, false and the empty text', async () => {
    expect(await chunksOf((step) => step.read(() => [0, false, '']).process((item) => item))).toEqual([[0, false, '']]);
  });

  test('make many of one; a skip of any drops them all, and none is a filter', async () => {
    const { execution, written, rejects } = await runStep((step) =>
      step
        .read(() => [2, 0, 3, 1, 4])
        .flatMap((count) => upTo(count).map((part) => count * 10 + part))
        .process((item) => (item === 44 ? fail(bad()) : item))
        .write(
          (run) => (items) =>
            insert(
              run,
              items.map((item) => (item === 33 ? null : item)),
            ),
        )
        .skip(SKIP),
    );
    expect(written).toEqual([21, 22, 11]);
    expect(rejects).toMatchObject([
      { raw: '3', phase: 'write' },
      { raw: '4', phase: 'process' },
    ]);
    expect(execution.totals).toEqual({ records: 5, written: 2, filtered: 1, rejected: 2 });
    expect(execution.steps[0]).toMatchObject({ readCount: 5, writeCount: 3, filterCount: 1 });
  });

  test('see the whole chunk, and filter or reject single items of it', async () => {
    const { written, rejects } = await runStep((step) =>
      step
        .read(() => upTo(5))
        .processChunk((items) =>
          items.map((item) => (item === 2 ? null : item === 4 ? new BadRecord(bad()) : sum(items))),
        )
        .write(toTable)
        .chunk({ size: 3 })
        .skip(SKIP),
    );
    expect(written).toEqual([6, 6, 9]);
    expect(rejects).toMatchObject([{ raw: '4', phase: 'process' }]);
  });

  test.each([
    [(items) => items.slice(1), 'A chunk processor must return one result, or null, for each of its 3 items.'],
    [() => fail(bad()), 'The chunk from record 1, bad'],
  ])('over a chunk cannot drop items unnoticed, case %#', async (processor, exitDescription) => {
    const { execution } = await runStep((step) =>
      step
        .read(() => upTo(3))
        .processChunk(processor)
        .write(toTable)
        .skip(SKIP),
    );
    expect(execution).toMatchObject({ status: 'FAILED', exitDescription });
  });

  test('run N at a time, and keep the order although the first ends last', async () => {
    const lastIsDone = gate();
    let [running, most] = [0, 0];
    const process = async (item) => {
      most = Math.max(most, ++running);
      await (item === 1 ? lastIsDone.pass() : new Promise(setImmediate));
      if (item === 9) lastIsDone.open();
      running--;
      return item;
    };
    expect(await chunksOf((step) => step.read(() => upTo(9)).process(process, { concurrency: 3 }))).toEqual([upTo(9)]);
    expect(most).toBe(3);
  });
});

describe('groups', () => {
  test('stay whole across the borders of reads and chunks, and across a restart', async () => {
    const once = failing(1);
    const records = upTo(2500).map((number) => ({ key: Math.ceil(number / 700), number }));
    const { app, execution, written } = await runStep((step) =>
      step
        .read(() => records)
        .groupBy(({ key }) => key)
        .process((group) => (group[0].key === 3 && once(), group.length))
        .write(toTable)
        .chunk({ size: 2 }),
    );
    expect(written).toEqual([700, 700]);
    const restarted = await app.restart(execution.id);
    expect(await app.written(restarted)).toEqual([700, 700, 700, 400]);
    expect(restarted.totals).toEqual({ records: 2500, written: 2500, filtered: 0, rejected: 0 });
  });

  test('that are skipped give a reject for each of their records', async () => {
    const { written, rejects } = await runStep((step) =>
      step
        .read(() => [11, 21, 22, 31])
        .groupBy(tens)
        .process((group) => (group.length > 1 ? fail(bad()) : sum(group)))
        .write(toTable)
        .skip(SKIP),
    );
    expect([written, rejects.map(({ raw }) => raw)]).toEqual([
      [11, 31],
      ['21', '22'],
    ]);
  });

  test('report a key that comes again, after a restart too', async () => {
    const { app, execution } = await runStep((step) =>
      step
        .read(() => [11, 21, 31, 12])
        .groupBy(tens)
        .process(sum)
        .write(toTable)
        .chunk({ size: 1 }),
    );
    for (const { exitDescription } of [execution, await app.restart(execution.id)]) {
      expect(exitDescription).toContain('the key "1" comes again after other keys. Sort the input');
    }
  });

  test('report it among more keys than are remembered', async () => {
    const { problem } = await chunksOf((step) => step.read(() => [...upTo(20_000), 7]).groupBy((key) => key), {
      size: 10_000,
    });
    expect(problem).toContain('the key "7" follows "20000" out of order');
  });

  test.each([
    ['runs of a key', (step) => step.groupBy(tens, { ordered: false }), [[11, 12], [21], [13]]],
    ['batches', (step) => step.batch(3), [[11, 12, 21], [13]]],
    ['the whole input', (step) => step.collect({ max: 4 }), [[11, 12, 21, 13]]],
  ])('may be %s', async (_, gather, items) => {
    expect(await chunksOf((step) => gather(step.read(() => [11, 12, 21, 13])))).toEqual([items]);
  });

  test('have a cap', async () => {
    const { problem } = await chunksOf((step) => step.read(() => upTo(5)).collect({ max: 4 }));
    expect(problem).toBe('The input: more than 4 records would be held as one item. Raise "max".');
  });
});

test('readers are read in turn, and a restart opens only the one that it was in', async () => {
  const once = failing(1);
  let firstReads = 0;
  function* first() {
    firstReads++;
    yield* [1, 2, 3];
  }
  const { app, execution } = await runStep((step) =>
    step
      .read(() => readInTurn(first, [], [4, 5, 6]))
      .process((item) => (item === 6 && once(), item))
      .write(toTable)
      .chunk({ size: 2 }),
  );
  expect(await app.written(await app.restart(execution.id))).toEqual(upTo(6));
  expect(firstReads).toBe(1);
});

test('what cannot be taken back is delivered once, after the writes, and its refusals are taken back from them', async () => {
  const delivered = [];
  const deliver = (items, { position }) => {
    delivered.push(...items.map((item, index) => [item, ...Object.values(position(index))]));
    return [{ index: items.indexOf(-3), error: bad() }];
  };
  const { written, rejects } = await runStep((step) =>
    step
      .read(() => upTo(4))
      .write((run) =>
        writeToAll(
          mapWriter((item) => [item, -item], { deliver }),
          mapWriter((item) => [item === 2 ? null : item], toTable(run)),
        ),
      )
      .skip(SKIP),
  );
  expect(delivered.join(' ')).toBe('1,0,0 -1,0,1 3,2,0 -3,2,1 4,3,0 -4,3,1');
  expect([written, rejects.map(({ raw }) => raw)]).toEqual([
    [1, 4],
    ['2', '3'],
  ]);
});

test.each([
  ['from another realm', () => runInNewContext('(async function* () { yield 1; yield 2; })()')],
  [
    'plain thenables',
    () => {
      const values = [1, 2].values();
      return { [Symbol.asyncIterator]: () => ({ next: () => ({ then: (resolve) => void resolve(values.next()) }) }) };
    },
  ],
])("a source's promises may be %s", async (_, source) => {
  const { written } = await runStep((step) => step.read(source).write(toTable).chunk({ milliseconds: 60_000 }));
  expect(written).toEqual([1, 2]);
});

test('a retried processor gets back data named emit, and the collections and dates of another realm', async () => {
  const item = runInNewContext('({ emit: true, value: 1, map: new Map(), set: new Set(), date: new Date(0) })');
  const once = failing(1);
  const change = ({ map, set, date }) => {
    item.value += 10;
    map.set(item.value + map.size, 1);
    set.add(set.size);
    date.setTime(date.getTime() + 1);
    once();
    return [item.value, map.size, set.size, date.getTime()];
  };
  const { written } = await runStep((step) =>
    step
      .read(() => [{ item }])
      .flatMap((outer) => change(outer.item))
      .write(toTable)
      .retry({ on: [Error], limit: 1 }),
  );
  expect(written).toEqual([11, 1, 1, 1]);
});

describe('a chunk closes', () => {
  const sizes = (chunks) => chunks.map(({ length }) => length);

  test('at 1,000 items, or at the size that its writer asks for', async () => {
    expect(sizes(await chunksOf((step) => step.read(() => upTo(2001))))).toEqual([1000, 1000, 1]);
    const { execution } = await runStep((step) => step.read(() => upTo(5)).write(() => ({ write() {}, chunkSize: 2 })));
    expect(execution.steps[0].commitCount).toBe(3);
  });

  test('by bytes', async () => {
    const texts = [40, 40, 40, 200, 10].map((length) => 'x'.repeat(length));
    expect(sizes(await chunksOf((step) => step.read(() => texts), { bytes: 100 }))).toEqual([3, 1, 1]);
  });

  test.each([{}, { bytes: 1000 }])('by time, while its source is silent (%o)', async (more) => {
    const firstWrite = gate();
    async function* source() {
      yield 1;
      await firstWrite.pass();
      yield 2;
    }
    expect(await chunksOf((step) => step.read(source), { milliseconds: 20, ...more }, firstWrite.open)).toEqual([
      [1],
      [2],
    ]);
  });

  test.each([0, 1.5, NaN])('not at a size of %d', async (size) => {
    expect((await chunksOf((step) => step.read(() => [1]), { size })).problem).toContain(
      "load: the chunk's size must be",
    );
  });
});
