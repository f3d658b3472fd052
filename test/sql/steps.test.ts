import { Column, Entity, PrimaryColumn } from 'typeorm';
import { expect, test } from 'vitest';
import { job, mapWriter, RecordError, TransientError, writeToAll, lookup } from '../../src/index.js';
import {
  entityWriter,
  keyRanges,
  queryReader,
  sqlTasklet,
  statementWriter,
  tableReader,
  tableWriter,
} from '../../src/sql.js';
import { readSettings } from '../../src/server/settings.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, describeEachServerDatabase } from '../support/databases.js';
import { startRelay } from '../support/relay.js';
import { completed, connect, range } from './support.js';

const OTHER = { dataSource: 'other' };
const SKIP = { on: [RecordError], limit: 100 };

@Entity('parent')
class Parent {
  @PrimaryColumn({ type: 'integer', name: 'id' }) number;
  @Column({ type: 'integer', name: 'n', nullable: true }) amount;
}

/** Its flush comes after those of the writers before it: where it fails, they have committed and the step has not. */
function failingAt(calls) {
  let count = 0;
  return {
    write() {},
    flush() {
      if (calls.includes(++count)) throw new TransientError('after the commit');
    },
  };
}

async function setUp(create, ...statements) {
  const db = await connect(await create());
  await db.sql(...statements);
  const start = (builder, url = db.url) => startJobs([builder], { dataSources: { other: url } });
  return {
    db,
    start,
    column: async (table, name) => (await db.rows(table, { orderBy: name })).map((row) => row[name]),
  };
}

describeEachDatabase('Steps on another database', ({ create }) => {
  test('writers share one transaction, and a replay with other borders writes and rejects the same', async () => {
    const { db, start, column } = await setUp(
      create,
      'CREATE TABLE parent (id integer PRIMARY KEY, n integer)',
      'CREATE TABLE child (id integer, friend integer, FOREIGN KEY (id) REFERENCES parent (id), FOREIGN KEY (friend) REFERENCES parent (id))',
    );
    // Record 2 is refused, for a friend who is added at the first fault: tried again, it would be taken.
    const items = [
      ...range(12).map((number) => ({ number, friend: number === 2 ? 99 : number })),
      { number: 5, friend: 5 },
    ];
    const sizes = [10, 3, 20, 4];
    const crash = failingAt([1, 3, 4]);
    const app = await start(
      job('j').step('s', (step) =>
        step
          .read(() => items)
          .write(() =>
            writeToAll(
              entityWriter(Parent, OTHER),
              mapWriter(
                ({ number, friend }) => [
                  { id: number, friend: number },
                  { id: number, friend },
                ],
                tableWriter('child', OTHER),
              ),
              crash,
            ),
          )
          .chunk({ size: () => sizes.shift() ?? 4 })
          .skip(SKIP)
          .listener({ afterChunkError: () => sizes.length === 3 && db.sql('INSERT INTO parent VALUES (99, 0)') }),
      ),
    );
    const execution = completed(await app.run('j'));
    expect(execution.totals).toEqual({ records: 13, written: 11, filtered: 0, rejected: 2 });
    const written = range(12).filter((id) => id !== 2);
    expect(await column('parent', 'id')).toEqual([...written, 99]);
    expect(await column('child', 'id')).toEqual(written.flatMap((id) => [id, id]));
    expect((await db.rows('chunkwise_commit')).map(({ state }) => JSON.parse(state))).toMatchObject([
      { latest: [], earlier: [] },
      { latest: [], earlier: [] },
    ]);
  });

  test.each([false, true])(
    'a step that flags what it reads loses no row at a replay (grouped: %s)',
    async (grouped) => {
      const { start, column } = await setUp(
        create,
        'CREATE TABLE todo (id integer PRIMARY KEY, done integer)',
        `INSERT INTO todo VALUES ${range(20).map((id) => `(${id}, 0)`)}`,
      );
      const crash = failingAt([2, 4]);
      const app = await start(
        job('j').step('s', (step) => {
          const reading = step.read(() => tableReader('todo', { ...OTHER, where: 'done = 0' }));
          return (grouped ? reading.batch(2).flatMap((rows) => rows) : reading)
            .write(() => writeToAll(statementWriter('UPDATE todo SET done = done + 1 WHERE id = :id', OTHER), crash))
            .chunk({ size: grouped ? 2 : 3 });
        }),
      );
      completed(await app.run('j'));
      expect(await column('todo', 'done')).toEqual(range(20).map(() => 1));
    },
  );

  test('a tasklet runs once, and all or nothing; partitions and a look-up read what it made', async () => {
    const { db, start, column } = await setUp(
      create,
      'CREATE TABLE source (id integer)',
      'CREATE TABLE target (id integer, name varchar(9))',
    );
    const fill = sqlTasklet(
      [`INSERT INTO source VALUES ${range(49).map((id) => `(${id})`)}`, 'INSERT INTO source VALUES (:last)'],
      { ...OTHER, parameters: () => ({ last: 50 }) },
    );
    let [rounds, loads] = [0, 0];
    const names = lookup(() => (loads++, queryReader(`SELECT 1 AS id, 'one' AS name`, OTHER)), { key: ({ id }) => id });
    const app = await start(
      job('j')
        .step('fill', (step) =>
          step.tasklet(async (run) => {
            await fill(run);
            if (rounds++ === 0) throw new TransientError('after the commit');
          }),
        )
        .step('copy', (step) =>
          step
            .partition((run) => keyRanges(run, 'source', { ...OTHER, column: 'id', count: 3 }))
            .read(({ partition }) => tableReader('source', { ...OTHER, range: partition }))
            .process(({ id }, run) => ({ id, name: names.get(run, String(id))?.name }))
            .write(() => tableWriter('target', OTHER))
            .chunk({ size: 5 })
            .listener(names),
        )
        .step('broken', (step) => step.tasklet(sqlTasklet(['DELETE FROM target', 'DELETE FROM nowhere'], OTHER))),
    );
    expect(await app.run('j')).toMatchObject({ status: 'FAILED', exitDescription: expect.stringContaining('nowhere') });
    expect([rounds, loads]).toEqual([2, 3]);
    expect(await column('target', 'id')).toEqual(range(50));
    expect(await db.rows('target', { where: 'name IS NOT NULL' })).toEqual([{ id: 1, name: 'one' }]);
  });

  test('a wrapper that hides flush fails the step, and nothing counts as written', async () => {
    const { db, start } = await setUp(create, 'CREATE TABLE target (id integer)');
    const app = await start(
      job('j').step('s', (step) =>
        step.read(() => [{ id: 1 }]).write(() => ({ ...tableWriter('target', OTHER), flush: undefined })),
      ),
    );
    expect(await app.run('j')).toMatchObject({
      status: 'FAILED',
      exitDescription: expect.stringContaining('flush()'),
      totals: { written: 0 },
    });
    expect(await db.rows('target')).toEqual([]);
  });
});

describeEachServerDatabase('Faults of the connection', ({ create }) => {
  test.each([
    ['a page', 'onRequest', /LIMIT 100/, 'id'],
    ['a cursor', 'onAnswer', /row-2500/, undefined],
    ['a bulk write', 'onRequest', /row-2500/, 'id'],
    ['the answer to a commit', 'onAnswer', /COMMIT/, 'id'],
  ])('a connection dropped in %s loses and doubles nothing', async (_, hook, pattern, orderBy) => {
    const { db, start, column } = await setUp(
      create,
      'CREATE TABLE source (id integer, body text)',
      'CREATE TABLE target (id integer, body text)',
    );
    await db.write(
      tableWriter('source'),
      range(3000).map((id) => ({ id, body: `row-${id}`.padEnd(200) })),
    );
    const relay = await startRelay(db.url);
    let [cuts, isArmed] = [0, false];
    const cut = () => (isArmed && cuts === 0 ? (cuts++, 'cut') : undefined);
    const isCommit = pattern.source === 'COMMIT';
    relay[hook] = (piece, link) =>
      (isCommit ? link.commits : pattern.test(piece.toString('latin1'))) ? cut() : undefined;
    if (isCommit)
      relay.onRequest = (piece, link) => void (link.commits = /COMMIT(?!TED)/.test(piece.toString('latin1')));
    const builder = job('j').step('s', (step) =>
      step
        .read(() => tableReader('source', { ...OTHER, orderBy }))
        .write(() => tableWriter('target', OTHER))
        .chunk({ size: 500 })
        .listener({ beforeStep: () => (isArmed ||= !orderBy), afterChunk: () => (isArmed = true) }),
    );
    const app = await start(builder, Object.assign(new URL(db.url), { port: relay.port }).href);
    expect(completed(await app.run('j')).totals.written).toBe(3000);
    await app.close();
    await relay.close();
    expect(cuts).toBe(1);
    expect(await column('target', 'id')).toEqual(range(3000));
  });

  test("a deadlock in the repository's database is retried from the checkpoint", async () => {
    const { db, column } = await setUp(
      create,
      'CREATE TABLE account (id integer PRIMARY KEY, n integer)',
      'INSERT INTO account VALUES (1, 0), (2, 0)',
    );
    const add = 'UPDATE account SET n = n + 1 WHERE id = :id';
    let arrivals = 0;
    let open;
    const bothHaveOne = new Promise((resolve) => (open = resolve));
    const meet = () => (++arrivals === 2 && open(), bothHaveOne);
    const builder = job('j')
      .step('s', (step) =>
        step
          .partition([1, 2])
          .read(({ partition }) => [{ id: partition }])
          .write(() =>
            writeToAll(
              statementWriter(add),
              meet,
              mapWriter(({ id }) => [{ id: 3 - id }], statementWriter(add)),
            ),
          ),
      )
      .step('double', (step) => step.tasklet(sqlTasklet('UPDATE account SET n = n * 2')));
    completed(await (await startJobs([builder], { databaseUrl: db.url })).run('j'));
    expect(arrivals).toBe(3);
    expect(await column('account', 'n')).toEqual([4, 4]);
  });
});

test('DATA_SOURCES names databases, and no message shows a password', () => {
  const read = (text) => readSettings({ DATA_SOURCES: text }).batch.dataSources;
  expect(read('a=postgres://u:p,w@localhost/db?sslmode=disable, b-2=sqlite:b.db')).toEqual({
    a: 'postgres://u:p,w@localhost/db?sslmode=disable',
    'b-2': 'sqlite:b.db',
  });
  for (const text of [
    'postgres://u:hidden@localhost/db',
    'a=oracle://u:hidden@localhost',
    'a=sqlite:hidden,a=sqlite:b',
  ]) {
    expect(() => read(text)).toThrow(/^The setting DATA_SOURCES is wrong: (?!.*hidden)/);
  }
});
