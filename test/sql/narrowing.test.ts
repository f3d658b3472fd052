import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ConstraintError, job, RecordError } from '../../src/index.js';
import { tableWriter } from '../../src/sql.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase } from '../support/databases.js';
import { completed, connect, range } from './support.js';

const SKIP = { on: [RecordError], limit: 1000 };

test('whichever record a writer blames, the good ones are written once and in order', async () => {
  let sample;
  const written = [];
  const write = (items, { transaction, position }) => {
    const mark = written.length;
    transaction.onRollback(() => void (written.length = mark));
    written.push(...items);
    if (!items.some((item) => sample.bad.includes(item))) return;
    const record = position(sample.blame % items.length).record + sample.error;
    throw Object.assign(new ConstraintError('bad'), { record });
  };
  const app = await startJobs([
    job('j').step('s', (step) =>
      step
        .read(() => range(300))
        .flatMap((n) => [n, -n])
        .write(() => write)
        .chunk({ size: 200 })
        .skip(SKIP),
    ),
  ]);
  const samples = fc.record({
    bad: fc.uniqueArray(fc.integer({ min: 1, max: 300 })),
    blame: fc.nat(),
    error: fc.constantFrom(0, 0, 1, -500),
  });
  for (sample of fc.sample(samples, { seed: 3, numRuns: 15 })) {
    written.length = 0;
    expect(completed(await app.run('j')).totals.rejected).toBe(sample.bad.length);
    expect(written).toEqual(range(300).flatMap((n) => (sample.bad.includes(n) ? [] : [n, -n])));
  }
});

describeEachDatabase('Bad rows in a large chunk', ({ kind, create }) => {
  if (kind === 'postgres')
    test('fail an upsert without a skip rule by the name of their column', async () => {
      const db = await connect(await create());
      await db.sql(
        'CREATE DOMAIN small AS integer CHECK (VALUE < 9)',
        'CREATE TABLE target (id integer PRIMARY KEY, n small)',
      );
      let badValue;
      const builder = job('j').step('s', (step) =>
        step
          .read(() => range(5000).map((id) => ({ id, n: id === 4500 ? badValue : 1 })))
          .write(() => tableWriter('target', { mode: 'upsert' })),
      );
      const app = await startJobs([builder], { databaseUrl: db.url });
      for (badValue of ['many', 10]) {
        expect((await app.run('j')).exitDescription).toMatch(/, n: /);
      }
      expect(await db.rows('target')).toEqual([]);
    });

  test('are found where the database points, and the first of two rows with a key stays', async () => {
    const db = await connect(await create());
    await db.sql('CREATE TABLE target (id integer PRIMARY KEY, n integer)');
    const items = range(3000).map((n) => ({ id: n % 300 === 0 ? n - 1 : n, n }));
    const builder = job('j').step('s', (step) =>
      step
        .read(() => items)
        .write(() => tableWriter('target'))
        .skip(SKIP),
    );
    const { steps } = completed(await (await startJobs([builder], { databaseUrl: db.url })).run('j'));
    expect(await db.rows('target')).toEqual(items.filter(({ id, n }) => id === n));
    // MySQL does not say which row repeats a key, so there the chunk is halved.
    // PostgreSQL is asked about all the others after the first.
    if (kind !== 'mysql') expect(steps[0].rollbackCount).toBe(kind === 'postgres' ? 2 : 20);
  });

  test('a value that cannot be encoded ends the write, and leaves the connection fit for use', async () => {
    const db = await connect(await create());
    await db.sql('CREATE TABLE target (n integer)');
    const items = [...range(30_000).map((n) => ({ n })), { n: { big: 1n } }];
    await expect(db.write(tableWriter('target'), items)).rejects.toThrow(TypeError);
    await db.write(tableWriter('target'), [{ n: 1 }]);
    expect(await db.rows('target')).toEqual([{ n: 1 }]);
  });
});
