import pg from 'pg';
import { expect, test } from 'vitest';
import { runCopy } from '../../src/database/dialects/postgres/protocol.js';
import { entityManagerOf, job, RecordError, writeToAll } from '../../src/index.js';
import { tableWriter } from '../../src/sql.js';
import { startJobs } from '../support/app.js';
import { serverDatabases } from '../support/databases.js';
import { describeWith } from '../support/servers.js';
import { completed, connect, range } from './support.js';

describeWith('TEST_POSTGRES_URL', 'COPY into PostgreSQL', (serverUrl) => {
  async function withTable() {
    const db = await connect(await serverDatabases('postgres', serverUrl).create());
    await db.sql('CREATE TABLE t (id int PRIMARY KEY, n bigint CHECK (n <> 13), note text)');
    return db;
  }

  test('a refused row costs two rollbacks, in whatever order the server comes upon them', async () => {
    const db = await withTable();
    const bad = { 700: { id: 1 }, 705: { n: 13 }, 1900: { id: 2 }, 1901: { id: 3 }, 4000: { n: 13 } };
    const items = range(4000).map((id) => ({ id, n: 0, note: 'one\ntwo', ...bad[id] }));
    const load = job('load').step('load', (step) =>
      step
        .read(() => items)
        .write(() => tableWriter('t'))
        .skip({ on: [RecordError], limit: 5 }),
    );
    const app = await startJobs([load], { databaseUrl: db.url });
    const execution = completed(await app.run('load'));
    const rejects = (await app.operator.rejects(execution.id, { limit: 10 })).items;
    await app.close();
    expect(rejects.map(({ raw }) => JSON.parse(raw))).toEqual(Object.keys(bad).map((id) => items[id - 1]));
    expect(await db.rows('t')).toEqual(items.filter((_, index) => !bad[index + 1]));
    expect(execution.steps[0].rollbackCount).toBeLessThanOrEqual(10);
  });

  test('savepoints hold for a writer that keeps the entity manager from one call to the next', async () => {
    const db = await withTable();
    await db.sql('CREATE TABLE seen (id int)');
    const items = range(500).map((id) => ({ id, n: id % 100 === 0 ? 13 : 0 }));
    let manager;
    const note = async (rows, context) => {
      // The first bad rows are singled out before it has the manager.
      if (rows[0].id < 200) return;
      manager ??= await entityManagerOf(context);
      await manager.query('INSERT INTO seen SELECT unnest($1::int[])', [rows.map(({ id }) => id)]);
    };
    const load = job('load').step('load', (step) =>
      step
        .read(() => items)
        .write(() => writeToAll(note, tableWriter('t')))
        .skip({ on: [RecordError], limit: 5 }),
    );
    const app = await startJobs([load], { databaseUrl: db.url });
    completed(await app.run('load'));
    await app.close();
    const good = items.filter(({ n }) => n === 0).map(({ id }) => ({ id }));
    expect(await db.sql('SELECT id FROM t ORDER BY id')).toEqual(good);
    expect(await db.sql('SELECT id FROM seen WHERE id > 300 ORDER BY id')).toEqual(good.filter(({ id }) => id > 300));
  });

  test('numbers and letters come back as they were, on both sides of each fast path', async () => {
    const db = await withTable();
    const numbers = [0, 9, 10, -1, 999_999_999, 1e9, 2 ** 31 - 1, 2 ** 31, 2 ** 53 - 1];
    const notes = [
      '\x7f\x80',
      '\u07ff',
      'é\u0800',
      'ü\\',
      'ü😀',
      'é'.repeat(64),
      'é'.repeat(65),
      '€'.repeat(50_000),
      null,
    ];
    const items = numbers.map((n, id) => ({ id, n, note: notes[id] }));
    await db.write(tableWriter('t'), items);
    expect(await db.rows('t')).toEqual(items);
  });

  test('a default that is first needed late in a chunk is given, and the rows keep their order', async () => {
    const db = await connect(await serverDatabases('postgres', serverUrl).create());
    await db.sql(`CREATE TABLE t (place serial PRIMARY KEY, id int, note text DEFAULT 'none')`);
    const items = range(13_000).map((id) => (id === 8500 ? { id } : { id, note: `n${id}` }));
    await db.write(tableWriter('t'), items);
    expect(await db.rows('t')).toEqual(items.map(({ id, note = 'none' }) => ({ place: id, id, note })));
  });

  test('a COPY that the driver gives up while it waits for a lock leaves its connection usable', async () => {
    const db = await withTable();
    const [locker, client] = [new pg.Client(db.url), new pg.Client({ connectionString: db.url, query_timeout: 300 })];
    await Promise.all([locker.connect(), client.connect()]);
    await locker.query('BEGIN; LOCK TABLE t');
    await expect(runCopy(client, 'COPY t FROM STDIN', [Buffer.from('1\t0\tx\n')])).rejects.toThrow('timeout');
    await locker.end();
    const { rows } = await client.query({ text: 'SELECT count(*)::int FROM t', query_timeout: 10_000 });
    await client.end();
    expect(rows).toEqual([{ count: 0 }]);
  });

  test('the connection can be used again after a refused statement, and after a value that cannot be sent', async () => {
    const db = await withTable();
    const items = range(20_000).map((id) => ({ id, n: 0, note: 'x' }));
    function* spoiltPieces() {
      yield Buffer.from('0\t0\tx\n');
      throw new Error('no text');
    }
    const writer = tableWriter('t');
    await writer.open(undefined, db.run);
    await db.database.transaction(async (transaction) => {
      const write = (rows) => writer.write(rows, { transaction });
      const client = await (await transaction.runner()).connect();
      const spoilt = () => runCopy(client, 'COPY t FROM STDIN', spoiltPieces());
      await expect(transaction.savepoint(spoilt)).rejects.toThrow('no text');
      const dropped = async () => (await (await transaction.runner()).query('DROP TABLE t'), write(items));
      await expect(transaction.savepoint(dropped)).rejects.toThrow('does not exist');
      await write(items);
    });
    expect(await db.sql('SELECT count(*)::int FROM t')).toEqual([{ count: 20_000 }]);
  });
});
