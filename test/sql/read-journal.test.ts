import { expect, test } from 'vitest';
import { job, mapWriter, readInTurn, TransientError, writeToAll } from '../../src/index.js';
import { queryReader, statementWriter, tableReader, tableWriter } from '../../src/sql.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, query, sqliteDatabases } from '../support/databases.js';
import { completed, connect, range } from './support.js';

const OTHER = { dataSource: 'other' };
const todo = (where = 'done = 0', parameters = {}) => tableReader('todo', { ...OTHER, where, parameters });
const part = (side) => todo('done = 0 AND side = :side', { side });
const FLAG = 'UPDATE todo SET done = done + 1 WHERE id = :id';

describeEachDatabase('a step that takes rows out of its input in another database', ({ create }) => {
  /** The flushes with these numbers fail after the other database has committed. */
  async function launch(read, statement, crashes, body = 'short') {
    const db = await connect(await create());
    await db.sql('CREATE TABLE todo (id integer PRIMARY KEY, side integer, done integer, body text)');
    const rows = range(20).map((id) => ({ id, side: id % 2, done: 0, body: `${id} é ${body}` }));
    await db.write(tableWriter('todo'), rows);
    const databaseUrl = await sqliteDatabases.create();
    await query(databaseUrl, 'CREATE TABLE copy (id integer, body text)');
    let flushes = 0;
    const crash = {
      write() {},
      flush() {
        if (crashes.includes(++flushes)) throw new TransientError('between the commits');
      },
    };
    const copy = () => mapWriter(({ id, body }) => [{ id, body }], tableWriter('copy'));
    const sizes = [12, 2, 5];
    const builder = job('j').step('s', (step) =>
      read(step)
        .write(() => writeToAll(statementWriter(statement, OTHER), copy(), crash))
        .chunk({ size: () => sizes.shift() ?? 3 }),
    );
    const app = await startJobs([builder], { databaseUrl, dataSources: { other: db.url } });
    return { db, databaseUrl, rows, execution: await app.run('j') };
  }

  async function run(...settings) {
    const { db, databaseUrl, rows, execution } = await launch(...settings);
    completed(execution);
    expect(await db.rows('todo', { where: 'done <> 1' })).toEqual([]);
    expect(await db.rows('chunkwise_commit')).toHaveLength(1);
    const copied = await query(databaseUrl, 'SELECT id, body FROM copy ORDER BY id');
    return { execution, copied, expected: rows.map(({ id, body }) => ({ id, body })) };
  }

  const inPairs = (step) =>
    step
      .read(() => todo())
      .batch(2)
      .flatMap((rows) => rows);
  test.each([
    ['flags', (step) => step.read(() => todo()), FLAG, [1, 2, 4], undefined],
    ['deletes wide', (step) => step.read(() => todo()), 'DELETE FROM todo WHERE id = :id', [1], 'x'.repeat(60_000)],
    ['groups and flags', inPairs, FLAG, [1, 3, 5], undefined],
    ['reads in turn and flags', (step) => step.read(() => readInTurn(part(0), part(1))), FLAG, [1, 3, 4], undefined],
  ])('%s rows, and gives them all to its totals and its other targets', async (_, read, statement, crashes, body) => {
    const { execution, copied, expected } = await run(read, statement, crashes, body);
    expect(execution).toMatchObject({ totals: { records: 20, written: 20 }, warnings: [] });
    expect(copied).toEqual(expected);
  });

  test('without a key, a replay is refused if its rows have left the input, and goes on if they have not', async () => {
    const read = (sql) => (step) => step.read(() => queryReader(sql, OTHER));
    const { execution } = await launch(read('SELECT * FROM todo WHERE done = 0'), FLAG, [1]);
    expect(execution).toMatchObject({
      status: 'FAILED',
      exitDescription: expect.stringContaining('no longer has the rows'),
    });
    const { copied, expected } = await run(read('SELECT id, body FROM todo ORDER BY id'), FLAG, [1, 3]);
    expect(copied).toEqual(expected);
  });

  test('warns of rows that a replay cannot read again', async () => {
    const read = (step) => step.read(() => tableReader('todo', { ...OTHER, where: 'done = 0', readAhead: true }));
    const { execution } = await run(read, FLAG, [1]);
    expect(execution.warnings).toEqual([expect.stringMatching(/^s: \d+ records .* did not come again/)]);
  });
});
